package peer.bench;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.config.NearCacheConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.Json;
import com.hazelcast.internal.json.JsonObject;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import peer.Peer;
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
        nearCache.getEvictionConfig().setSize((int) MapWorkloads.KEYS * 2);
        config.addNearCacheConfig(nearCache);
        HazelcastInstance client = HazelcastClient.newHazelcastClient(config);
        try {
            Rounds rounds = prepare(client, workload);
            System.out.println("ready");
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                System.out.println(rounds.run(Long.parseLong(line)));
            }
        } finally {
            client.shutdown();
        }
    }

    private static Rounds prepare(HazelcastInstance client, JsonObject workload) {
        String operation = workload.get("operation").asString();
        return switch (operation) {
            case "get", "nearCacheHit" -> MapWorkloads.get(client, workload);
            case "cpIncrement" -> CpWorkloads.increment(client, workload);
            case "cpLock" -> CpWorkloads.lock(client, workload);
            case "set" -> MapWorkloads.set(client, workload);
            case "putAll" -> BatchWorkloads.putAll(client, workload);
            case "getAll" -> BatchWorkloads.getAll(client, workload);
            case "query" -> QueryWorkloads.query(client, workload);
            case "stream" -> QueryWorkloads.stream(client, workload);
            case "compactEncode" -> CompactWorkloads.encode(client);
            case "compactDecode" -> CompactWorkloads.decode(client);
            default -> throw new IllegalArgumentException("there is no operation " + operation);
        };
    }
}
