package peer;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonArray;
import com.hazelcast.internal.json.JsonValue;
import com.hazelcast.nio.serialization.genericrecord.GenericRecord;
import com.hazelcast.nio.serialization.genericrecord.GenericRecordBuilder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Map commands whose keys and values are {@link Scalars}. */
public final class Maps {
    private Maps() {
    }

    public static JsonValue put(HazelcastInstance hazelcast, String name, JsonValue key, JsonValue value) {
        return Scalars.encode(hazelcast.getMap(name).put(Scalars.decode(key), Scalars.decode(value)));
    }

    public static JsonValue get(HazelcastInstance hazelcast, String name, JsonValue key) {
        return Scalars.encode(hazelcast.getMap(name).get(Scalars.decode(key)));
    }

    /** The value as Java prints it, whatever its type. */
    public static String show(HazelcastInstance hazelcast, String name, JsonValue key) {
        return String.valueOf(hazelcast.getMap(name).get(Scalars.decode(key)));
    }

    /** Stores a Compact record of a type that no Rust client has met. */
    public static void putRecord(HazelcastInstance hazelcast, String name, int key, String typeName) {
        hazelcast.getMap(name).set(key, GenericRecordBuilder.compact(typeName).setInt32("id", key).build());
    }

    public static void putNestedRecord(HazelcastInstance hazelcast, String name, int key, String typeName) {
        GenericRecord inner = GenericRecordBuilder.compact(typeName + "Inner").setInt32("id", key).build();
        GenericRecord outer = GenericRecordBuilder.compact(typeName).setGenericRecord("inner", inner).build();
        hazelcast.getMap(name).set(key, outer);
    }

    public static void destroy(HazelcastInstance hazelcast, String name) {
        hazelcast.getMap(name).destroy();
    }

    public static int size(HazelcastInstance hazelcast, String name) {
        return hazelcast.getMap(name).size();
    }

    /** Takes a list of {@code [key, value]} pairs. */
    public static void putAll(HazelcastInstance hazelcast, String name, JsonArray pairs) {
        Map<Object, Object> entries = new HashMap<>();
        for (JsonValue pair : pairs) {
            entries.put(Scalars.decode(pair.asArray().get(0)), Scalars.decode(pair.asArray().get(1)));
        }
        hazelcast.getMap(name).putAll(entries);
    }

    /** Returns a value or null for each key, in order. Java's own getAll cannot look up a byte[] in its result. */
    public static List<JsonValue> getAll(HazelcastInstance hazelcast, String name, JsonArray keys) {
        return keys.values().stream().map(key -> get(hazelcast, name, key)).toList();
    }
}
