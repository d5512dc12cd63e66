package peer;

import com.hazelcast.config.MapConfig;
import com.hazelcast.config.MapStoreConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonValue;
import com.hazelcast.map.MapLoaderLifecycleSupport;
import com.hazelcast.map.MapStore;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** A map store in the member's memory, with commands to look into it. Keys and values are {@link Scalars}. */
public final class Store implements MapStore<Object, Object>, MapLoaderLifecycleSupport {
    private static final Map<String, Map<Object, Object>> TABLES = new ConcurrentHashMap<>();

    private Map<Object, Object> table;

    /** Gives a new map a store, which writes behind if there is a delay. */
    public static void attach(HazelcastInstance member, String map, int delaySeconds) {
        MapStoreConfig store = new MapStoreConfig()
                .setEnabled(true).setClassName(Store.class.getName()).setWriteDelaySeconds(delaySeconds);
        member.getConfig().addMapConfig(new MapConfig(map).setMapStoreConfig(store).setPerEntryStatsEnabled(true));
    }

    public static JsonValue get(HazelcastInstance member, String map, JsonValue key) {
        return Scalars.encode(table(map).get(Scalars.decode(key)));
    }

    public static void put(HazelcastInstance member, String map, JsonValue key, JsonValue value) {
        table(map).put(Scalars.decode(key), Scalars.decode(value));
    }

    private static Map<Object, Object> table(String map) {
        return TABLES.computeIfAbsent(map, name -> new ConcurrentHashMap<>());
    }

    @Override
    public void init(HazelcastInstance member, Properties properties, String map) {
        table = table(map);
    }

    @Override
    public void destroy() {
    }

    @Override
    public Object load(Object key) {
        return table.get(key);
    }

    @Override
    public Map<Object, Object> loadAll(Collection<Object> keys) {
        return keys.stream().filter(table::containsKey).collect(Collectors.toMap(key -> key, table::get));
    }

    @Override
    public Iterable<Object> loadAllKeys() {
        return List.copyOf(table.keySet());
    }

    @Override
    public void store(Object key, Object value) {
        table.put(key, value);
    }

    @Override
    public void storeAll(Map<Object, Object> entries) {
        table.putAll(entries);
    }

    @Override
    public void delete(Object key) {
        table.remove(key);
    }

    @Override
    public void deleteAll(Collection<Object> keys) {
        keys.forEach(table::remove);
    }
}
