package peer.bench;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.config.InMemoryFormat;
import com.hazelcast.config.NearCacheConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.Json;
import com.hazelcast.internal.json.JsonObject;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import peer.Peer;
import peer.QueryCaches;
import peer.formats.Employee;

/** The Java client as a contender in bench/. Takes an address and a workload, and serves rounds. */
public final class Worker {
    private Worker() {
    }

    public static void main(String[] arguments) throws IOException {
        JsonObject workload = Json.parse(arguments[1]).asObject();
        ClientConfig config = Peer.config("dev", List.of(arguments[0])).setProperty("hazelcast.logging.type", "none");
        config.getSerializationConfig().getCompactSerializationConfig().addSerializer(new Employee.Serializer());
        NearCacheConfig nearCache = new NearCacheConfig("near-cache-*");
        // At its default size, which is the number of keys, the cache would evict.
        nearCache.getEvictionConfig().setSize(workload.get("keys").asInt() * 2 + 1);
        if (workload.get("operation").asString().equals("nearCacheRead")) {
            nearCache.setInMemoryFormat(InMemoryFormat.OBJECT);
        }
        config.addNearCacheConfig(nearCache);
        QueryCaches.configure(config);
        HazelcastInstance client = HazelcastClient.newHazelcastClient(config);
        try {
            Rounds rounds = prepare(client, workload);
            System.out.println("ready");
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                long[] numbers = Arrays.stream(line.split(" ")).mapToLong(Long::parseLong).toArray();
                LongStream result = numbers.length == 1
                        ? LongStream.of(rounds.run(numbers[0]))
                        : LongStream.of(rounds.paced(numbers[0], numbers[1]));
                System.out.println(result.mapToObj(Long::toString).collect(Collectors.joining(" ")));
            }
        } finally {
            client.shutdown();
        }
    }

    private static Rounds prepare(HazelcastInstance client, JsonObject workload) {
        String operation = workload.get("operation").asString();
        return switch (operation) {
            case "get", "firstCall" -> new MapWorkloads(client, workload).get();
            case "set" -> new MapWorkloads(client, workload).set();
            case "putAll" -> new MapWorkloads(client, workload).putAll();
            case "getAll" -> new MapWorkloads(client, workload).getAll();
            case "query" -> new MapWorkloads(client, workload).query();
            case "stream" -> new MapWorkloads(client, workload).stream();
            case "events" -> new MapWorkloads(client, workload).events();
            case "nearCacheRead" -> new MapWorkloads(client, workload).nearCacheRead();
            case "queryCacheRead" -> new MapWorkloads(client, workload).queryCacheRead();
            case "queryCacheLoad" -> new MapWorkloads(client, workload).queryCacheLoad();
            case "compactEncode" -> CompactWorkloads.encode(client, workload.get("batch").asInt());
            case "compactDecode" -> CompactWorkloads.decode(client, workload.get("batch").asInt());
            case "cpIncrement" -> CpWorkloads.increment(client, workload);
            case "cpLock" -> CpWorkloads.lock(client, workload);
            case "sqlRows" -> SqlWorkloads.rows(client, workload);
            default -> throw new IllegalArgumentException("there is no operation " + operation);
        };
    }
}
