package peer.formats;

import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.config.SerializationConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.serialization.Data;
import com.hazelcast.query.Predicates;
import com.hazelcast.spi.impl.SerializationServiceSupport;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Commands that exchange the {@link Samples} through maps. */
public final class Formats {
    private static final Map<String, Object> SAMPLES = Samples.all();

    private Formats() {
    }

    @SuppressWarnings({"deprecation", "removal"})
    public static void configure(ClientConfig config) {
        SerializationConfig serialization = config.getSerializationConfig();
        serialization.getCompactSerializationConfig().addSerializer(new Employee.Serializer());
        serialization.addPortableFactory(Portables.Order.FACTORY, id -> id == 1 ? new Portables.Order() : null);
        serialization.addDataSerializableFactory(Streams.Raise.FACTORY, id -> new Streams.Raise());
        Streams.addSerializers(serialization);
    }

    public static Set<String> names(HazelcastInstance hazelcast) {
        return SAMPLES.keySet();
    }

    public static String bytes(HazelcastInstance hazelcast, String name) {
        return HexFormat.of().formatHex(serialize(hazelcast, SAMPLES.get(name)).toByteArray());
    }

    /** Stores a sample under itself. */
    public static void put(HazelcastInstance hazelcast, String map, String name) {
        hazelcast.getMap(map).set(SAMPLES.get(name), SAMPLES.get(name));
    }

    /** Whether the map holds, under a sample, what Java reads as equal to it or as having its bytes. */
    public static boolean holds(HazelcastInstance hazelcast, String map, String name) {
        Object sample = SAMPLES.get(name);
        Object found = hazelcast.getMap(map).get(sample);
        return sample.equals(found) || serialize(hazelcast, sample).equals(serialize(hazelcast, found));
    }

    /** The keys, sorted, of the entries that the members find for a condition in SQL's syntax. */
    public static List<String> query(HazelcastInstance hazelcast, String map, String condition) {
        return hazelcast.<String, Object>getMap(map).keySet(Predicates.sql(condition)).stream().sorted().toList();
    }

    private static Data serialize(HazelcastInstance hazelcast, Object object) {
        return ((SerializationServiceSupport) hazelcast).getSerializationService().toData(object);
    }

    /** Sets up a client of little-endian members. */
    public static final class LittleEndian {
        private LittleEndian() {
        }

        public static void configure(ClientConfig config) {
            config.getSerializationConfig().setByteOrder(ByteOrder.LITTLE_ENDIAN);
        }
    }
}
