package peer.serialized;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonArray;
import com.hazelcast.partition.PartitionAware;
import com.hazelcast.spi.impl.SerializationServiceSupport;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import peer.Peer;

/** Where a Java client with a partitioning strategy puts things. */
public final class Strategies {
    private Strategies() {
    }

    /** Lives in its customer's partition. */
    public record Key(String customer) implements PartitionAware<String> {
        @Override
        public String getPartitionKey() {
            return customer;
        }
    }

    /** Runs in the partition of its key. */
    public record Task(String key) implements Callable<String>, PartitionAware<String>, Serializable {
        @Override
        public String getPartitionKey() {
            return key;
        }

        @Override
        public String call() {
            return key;
        }
    }

    /** What one text gives: the bytes of the keys made of it, and the partition of its task. */
    private static List<Object> place(HazelcastInstance client, String name, String text) {
        List<String> bytes = new ArrayList<>();
        for (Object key : List.of(text, new Key(text), new String[] {text})) {
            client.getMap(name).set(key, text);
            bytes.add(HexFormat.of().formatHex(
                    ((SerializationServiceSupport) client).getSerializationService().toData(key).toByteArray()));
        }
        client.getQueue(name + text).add(text);
        return List.of(bytes, client.getDurableExecutorService(name).submit(new Task(text)).getTaskId() >> 32);
    }

    /** Fills a map and queues of the strategy's name through a new client, and tells where each text went. */
    public static List<List<Object>> fill(HazelcastInstance hazelcast, String address, String name, JsonArray texts) {
        ClientConfig config = Peer.config(hazelcast.getConfig().getClusterName(), List.of(address))
                .setProperty("hazelcast.partitioning.strategy.class", "com.hazelcast.partition.strategy." + name);
        HazelcastInstance client = HazelcastClient.newHazelcastClient(config);
        try {
            return texts.values().stream().map(text -> place(client, name, text.asString())).toList();
        } finally {
            client.shutdown();
        }
    }
}
