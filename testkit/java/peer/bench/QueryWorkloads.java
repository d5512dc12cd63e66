package peer.bench;

import com.hazelcast.client.impl.proxy.ClientMapProxy;
import com.hazelcast.config.IndexType;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonObject;
import com.hazelcast.map.IMap;
import com.hazelcast.query.Predicates;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongFunction;
import peer.formats.Employee;

/** The workloads that read many entries. Java's results are lazy, so each step goes through them. */
final class QueryWorkloads {
    private static final int BATCH_SIZE = 256;

    private QueryWorkloads() {
    }

    static Rounds query(HazelcastInstance client, JsonObject workload) {
        long size = workload.get("batch").asLong();
        Employee ada = Employee.ADA;
        IMap<Long, Employee> map = filled(client, workload, MapWorkloads.KEYS, id -> new Employee(id, ada.name(),
                ada.email(), ada.age(), ada.salary(), ada.active(), ada.level(), ada.rating(), ada.hired(),
                ada.deskId()));
        map.addIndex(IndexType.SORTED, "id");
        Rounds steps = Rounds.blocking(number -> {
            long first = number * size % MapWorkloads.KEYS;
            long count = 0;
            for (Employee found : map.values(Predicates.between("id", first, first + size - 1))) {
                count += found.id() >= first ? 1 : 0;
            }
            expect(size, count);
        });
        return millis -> steps.run(millis) * size;
    }

    static Rounds stream(HazelcastInstance client, JsonObject workload) {
        long size = workload.get("batch").asLong();
        String value = MapWorkloads.value(workload);
        IMap<Long, String> map = filled(client, workload, size, key -> value);
        Rounds steps = Rounds.blocking(number -> {
            long count = 0;
            // IMap's own iterator fetches only keys, and then gets each value. This one is Java's fastest.
            for (Map.Entry<Long, String> entry : ((ClientMapProxy<Long, String>) map).iterable(BATCH_SIZE, true)) {
                count += entry.getKey() != null && entry.getValue() != null ? 1 : 0;
            }
            expect(size, count);
        });
        return millis -> steps.run(millis) * size;
    }

    private static <V> IMap<Long, V> filled(HazelcastInstance client, JsonObject workload, long size,
            LongFunction<V> value) {
        IMap<Long, V> map = client.getMap(workload.get("name").asString());
        for (long first = 0; first < size; first += MapWorkloads.KEYS) {
            Map<Long, V> part = new HashMap<>();
            for (long key = first; key < first + MapWorkloads.KEYS; key++) {
                part.put(key, value.apply(key));
            }
            map.setAll(part);
        }
        return map;
    }

    private static void expect(long expected, long count) {
        if (count != expected) {
            throw new IllegalStateException("expected " + expected + " entries, found " + count);
        }
    }
}
