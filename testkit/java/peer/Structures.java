package peer;

import com.hazelcast.config.Config;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.IFunction;
import com.hazelcast.internal.json.JsonArray;
import com.hazelcast.internal.json.JsonValue;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.IdentifiedDataSerializable;
import com.hazelcast.topic.ITopic;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;

/** Commands for the structures other than maps. Items are strings unless they are {@link Scalars}. */
public final class Structures {
    private static final int FACTORY = 730;
    private static final int BOUND = 2;
    private static final int RING_CAPACITY = 4;
    private static final int HOUR = 3600;
    private static final Map<String, BlockingQueue<String>> HEARD = new ConcurrentHashMap<>();

    private Structures() {
    }

    public static void configure(Config config) {
        config.getQueueConfig("bounded-*").setMaxSize(BOUND);
        config.getListConfig("bounded-*").setMaxSize(BOUND);
        config.getSetConfig("bounded-*").setMaxSize(BOUND);
        config.getRingbufferConfig("small-*").setCapacity(RING_CAPACITY);
        config.getRingbufferConfig("lasting-*").setCapacity(RING_CAPACITY).setTimeToLiveSeconds(HOUR);
        config.getRingbufferConfig("brief-*").setCapacity(1).setTimeToLiveSeconds(1);
        config.getSerializationConfig().addDataSerializableFactory(FACTORY, id -> new StartsWith());
    }

    public static boolean add(HazelcastInstance hazelcast, String kind, String name, String item) {
        return collection(hazelcast, kind, name).add(item);
    }

    public static List<String> items(HazelcastInstance hazelcast, String kind, String name) {
        return List.copyOf(collection(hazelcast, kind, name));
    }

    public static boolean multiMapPut(HazelcastInstance hazelcast, String name, String key, String value) {
        return hazelcast.getMultiMap(name).put(key, value);
    }

    public static List<String> multiMapGet(HazelcastInstance hazelcast, String name, String key) {
        return hazelcast.<String, String>getMultiMap(name).get(key).stream().sorted().toList();
    }

    public static boolean multiMapTryLock(HazelcastInstance hazelcast, String name, String key) {
        return hazelcast.getMultiMap(name).tryLock(key);
    }

    public static Object replicatedPut(HazelcastInstance hazelcast, String name, String key, String value) {
        return hazelcast.getReplicatedMap(name).put(key, value);
    }

    public static long ringAdd(HazelcastInstance hazelcast, String name, String item) {
        return hazelcast.getRingbuffer(name).add(item);
    }

    public static Object ringRead(HazelcastInstance hazelcast, String name, long sequence) throws InterruptedException {
        return hazelcast.getRingbuffer(name).readOne(sequence);
    }

    public static void publish(HazelcastInstance hazelcast, boolean reliable, String name, String message) {
        topic(hazelcast, reliable, name).publish(message);
    }

    public static void listen(HazelcastInstance hazelcast, boolean reliable, String name) {
        BlockingQueue<String> heard = HEARD.computeIfAbsent(name, key -> new LinkedBlockingQueue<>());
        topic(hazelcast, reliable, name).addMessageListener(message -> heard.add(message.getMessageObject()));
    }

    public static List<String> heard(HazelcastInstance hazelcast, String name) {
        return List.copyOf(HEARD.get(name));
    }

    public static List<Long> newIds(HazelcastInstance hazelcast, String name, int count) {
        return Stream.generate(hazelcast.getFlakeIdGenerator(name)::newId).limit(count).toList();
    }

    public static long counterAdd(HazelcastInstance hazelcast, String name, long delta) {
        return hazelcast.getPNCounter(name).addAndGet(delta);
    }

    public static long counterValue(HazelcastInstance hazelcast, String name) {
        return hazelcast.getPNCounter(name).get();
    }

    public static long estimateWith(HazelcastInstance hazelcast, String name, JsonArray items) {
        for (JsonValue item : items) {
            hazelcast.getCardinalityEstimator(name).add(Scalars.decode(item));
        }
        return hazelcast.getCardinalityEstimator(name).estimate();
    }

    private static Collection<String> collection(HazelcastInstance hazelcast, String kind, String name) {
        return switch (kind) {
            case "queue" -> hazelcast.getQueue(name);
            case "list" -> hazelcast.getList(name);
            case "set" -> hazelcast.getSet(name);
            default -> throw new IllegalArgumentException(kind + " is not a collection");
        };
    }

    private static ITopic<String> topic(HazelcastInstance hazelcast, boolean reliable, String name) {
        return reliable ? hazelcast.getReliableTopic(name) : hazelcast.getTopic(name);
    }

    private static final class StartsWith implements IFunction<String, Boolean>, IdentifiedDataSerializable {
        private static final long serialVersionUID = 1;
        private String prefix;

        @Override
        public Boolean apply(String item) {
            return item.startsWith(prefix);
        }

        @Override
        public int getFactoryId() {
            return FACTORY;
        }

        @Override
        public int getClassId() {
            return 1;
        }

        @Override
        public void writeData(ObjectDataOutput out) throws IOException {
            out.writeString(prefix);
        }

        @Override
        public void readData(ObjectDataInput in) throws IOException {
            prefix = in.readString();
        }
    }
}
