package peer;

import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.config.InMemoryFormat;
import com.hazelcast.config.QueryCacheConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.QueryCache;
import com.hazelcast.map.impl.MapService;
import com.hazelcast.map.impl.querycache.publisher.PublisherRegistry;
import com.hazelcast.query.Predicates;
import java.lang.management.ManagementFactory;
import java.util.List;

/** Java's query cache, and a member's side of any client's. */
public final class QueryCaches {
    private QueryCaches() {
    }

    /** Lifts the limit of 10,000 entries for the caches that are named after an in-memory format. */
    public static void configure(ClientConfig config) {
        for (InMemoryFormat format : List.of(InMemoryFormat.BINARY, InMemoryFormat.OBJECT)) {
            QueryCacheConfig cache = new QueryCacheConfig(format.name()).setInMemoryFormat(format);
            cache.getEvictionConfig().setSize(Integer.MAX_VALUE);
            config.addQueryCacheConfig("*", cache);
        }
    }

    /** The entries of a cache from Long to Long as sorted pairs. The first call makes the cache. */
    public static List<List<Long>> entries(HazelcastInstance client, String map, String sql) {
        QueryCache<Long, Long> cache = client.<Long, Long>getMap(map).getQueryCache("cache", Predicates.sql(sql), true);
        return cache.keySet().stream().sorted().filter(key -> cache.get(key) != null)
                .map(key -> List.of(key, cache.get(key))).toList();
    }

    /** Loads a whole map, and returns the entries, the milliseconds and the bytes of heap that it took. */
    public static List<Long> measure(HazelcastInstance client, String map, String format) {
        long before = usedHeap();
        long start = System.nanoTime();
        QueryCache<Object, Object> cache = client.getMap(map).getQueryCache(format, Predicates.alwaysTrue(), true);
        long millis = (System.nanoTime() - start) / 1_000_000;
        List<Long> result = List.of((long) cache.size(), millis, usedHeap() - before);
        cache.destroy();
        return result;
    }

    /** How many publishers the member has for the map, and how many listeners on their behalf. */
    public static List<Integer> held(HazelcastInstance member, String map) {
        MapService service = Listeners.engine(member).getService(MapService.SERVICE_NAME);
        PublisherRegistry publishers = service.getMapServiceContext().getQueryCacheContext().getPublisherContext()
                .getMapPublisherRegistry().getOrNull(map);
        return List.of(publishers == null ? 0 : publishers.getAll().size(), Listeners.onMap(member, map));
    }

    private static long usedHeap() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
