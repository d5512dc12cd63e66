package peer.bench;

import com.hazelcast.client.impl.proxy.ClientMapProxy;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonObject;
import com.hazelcast.map.IMap;
import com.hazelcast.map.QueryCache;
import com.hazelcast.map.listener.EntryUpdatedListener;
import com.hazelcast.query.Predicates;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import peer.formats.Employee;

/**
 * The workloads on a map, which the harness has filled. A lone call is blocking, which is Java's faster way.
 * Java's collections deserialize lazily, so each step goes through its result.
 */
final class MapWorkloads {
    private static final int FETCH_SIZE = 256;

    private final IMap<Long, Object> map;
    private final Object value;
    private final long keys;
    private final int batch;
    private final int inFlight;

    MapWorkloads(HazelcastInstance client, JsonObject workload) {
        map = client.getMap(workload.get("name").asString());
        value = workload.get("compact").asBoolean() ? Employee.ADA : "v".repeat(workload.get("valueSize").asInt());
        keys = workload.get("keys").asLong();
        batch = workload.get("batch").asInt();
        inFlight = workload.get("inFlight").asInt();
    }

    Rounds get() {
        map.get(0L);
        return inFlight == 1
                ? Rounds.blocking(number -> Objects.requireNonNull(map.get(number % keys)))
                : Rounds.async(inFlight, number -> map.getAsync(number % keys));
    }

    Rounds set() {
        return inFlight == 1
                ? Rounds.blocking(number -> map.set(number % keys, value))
                : Rounds.async(inFlight, number -> map.setAsync(number % keys, value));
    }

    Rounds putAll() {
        Map<Long, Object> entries = entries();
        return Rounds.blocking(number -> map.putAll(entries));
    }

    Rounds getAll() {
        Map<Long, Object> entries = entries();
        return Rounds.blocking(number -> expectBatch(map.getAll(entries.keySet()).values()));
    }

    Rounds query() {
        return Rounds.blocking(number -> {
            long first = number * batch % keys;
            expectBatch(map.values(Predicates.between("id", first, first + batch - 1)));
        });
    }

    /** IMap's own iterator fetches only keys, and then gets each value. This one is Java's fastest. */
    Rounds stream() {
        return Rounds.blocking(number -> expectBatch(((ClientMapProxy<Long, Object>) map).iterable(FETCH_SIZE, true)));
    }

    Rounds events() {
        Map<Long, Object> entries = entries();
        map.putAll(entries);
        Semaphore heard = new Semaphore(0);
        EntryUpdatedListener<Long, Object> listener = event -> {
            Objects.requireNonNull(event.getKey());
            Objects.requireNonNull(event.getValue());
            Objects.requireNonNull(event.getOldValue());
            heard.release();
        };
        map.addEntryListener(listener, true);
        return Rounds.blocking(number -> {
            map.putAll(entries);
            heard.acquireUninterruptibly(batch);
        });
    }

    Rounds nearCacheRead() {
        return Rounds.threads(inFlight, thread -> Rounds.blocking(number -> {
            long first = (long) thread * batch;
            for (long key = first; key < first + batch; key++) {
                Objects.requireNonNull(map.get(key));
            }
        }));
    }

    Rounds queryCacheRead() {
        QueryCache<Long, Object> cache = queryCache();
        return Rounds.blocking(number -> {
            for (long key = 0; key < batch; key++) {
                Objects.requireNonNull(cache.get(key));
            }
        });
    }

    Rounds queryCacheLoad() {
        return Rounds.blocking(number -> {
            QueryCache<Long, Object> cache = queryCache();
            if (cache.size() != batch) {
                throw new IllegalStateException("expected " + batch + " entries, found " + cache.size());
            }
            cache.destroy();
        });
    }

    /** It keeps deserialized values, as this client's does. */
    private QueryCache<Long, Object> queryCache() {
        return map.getQueryCache("OBJECT", Predicates.alwaysTrue(), true);
    }

    private Map<Long, Object> entries() {
        Map<Long, Object> entries = new HashMap<>();
        for (long key = 0; key < batch; key++) {
            entries.put(key, value);
        }
        return entries;
    }

    private void expectBatch(Iterable<?> found) {
        long count = 0;
        for (Object item : found) {
            if (item instanceof Map.Entry<?, ?> entry) {
                Objects.requireNonNull(entry.getKey());
                Objects.requireNonNull(entry.getValue());
            }
            count++;
        }
        if (count != batch) {
            throw new IllegalStateException("expected " + batch + " entries, found " + count);
        }
    }
}
