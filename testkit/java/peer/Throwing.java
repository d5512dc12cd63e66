package peer;

import com.hazelcast.config.MapConfig;
import com.hazelcast.config.MapStoreConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.MapLoader;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** A map loader whose every load throws an exception with a cause. */
public final class Throwing implements MapLoader<Object, Object> {
    public static void addLoader(HazelcastInstance member, String map) {
        MapStoreConfig loader = new MapStoreConfig().setEnabled(true).setClassName(Throwing.class.getName());
        member.getConfig().addMapConfig(new MapConfig(map).setMapStoreConfig(loader));
    }

    @Override
    public Object load(Object key) {
        throw new IllegalStateException("cannot load " + key, new ArithmeticException("the root"));
    }

    @Override
    public Map<Object, Object> loadAll(Collection<Object> keys) {
        return Map.of();
    }

    @Override
    public Iterable<Object> loadAllKeys() {
        return List.of();
    }
}
