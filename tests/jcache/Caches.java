package peer;

import com.hazelcast.cache.HazelcastCachingProvider;
import com.hazelcast.cache.ICache;
import com.hazelcast.client.cache.impl.HazelcastClientCachingProvider;
import com.hazelcast.config.CacheConfig;
import com.hazelcast.config.Config;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.IdentifiedDataSerializable;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.integration.CacheLoader;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.MutableEntry;
import javax.cache.spi.CachingProvider;

/** JCache as a Java program uses it. A cache is named as {@code name} or {@code uri|loader|name}. */
public final class Caches {
    private static final int FACTORY = 740;
    private static final CachingProvider PROVIDER = new HazelcastClientCachingProvider();
    private static final Map<String, ClassLoader> LOADERS = new ConcurrentHashMap<>();
    private static final List<String> CREATED = new CopyOnWriteArrayList<>();

    private Caches() {
    }

    public static void configure(Config config) {
        config.getSerializationConfig().addDataSerializableFactory(FACTORY, id -> new Append());
    }

    public static String create(HazelcastInstance client, String path) {
        return manager(client, path).createCache(name(path), new MutableConfiguration<>())
                .unwrap(ICache.class).getPrefixedName();
    }

    /** Creates a cache of strings whose entries expire. */
    public static void createExpiring(HazelcastInstance client, String path, long millis) {
        manager(client, path).createCache(name(path), new MutableConfiguration<String, String>()
                .setTypes(String.class, String.class)
                .setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(new Duration(TimeUnit.MILLISECONDS, millis))));
    }

    public static boolean exists(HazelcastInstance client, String path) {
        return cache(client, path) != null;
    }

    public static void destroy(HazelcastInstance client, String path) {
        cache(client, path).unwrap(ICache.class).destroy();
    }

    public static void put(HazelcastInstance client, String path, String key, String value) {
        cache(client, path).put(key, value);
    }

    public static String get(HazelcastInstance client, String path, String key) {
        return cache(client, path).get(key);
    }

    public static String getTyped(HazelcastInstance client, String path, String key) {
        return manager(client, path).getCache(name(path), String.class, String.class).get(key);
    }

    public static Map<String, String> entries(HazelcastInstance client, String path) {
        Map<String, String> entries = new TreeMap<>();
        cache(client, path).forEach(entry -> entries.put(entry.getKey(), entry.getValue()));
        return entries;
    }

    @SuppressWarnings("unchecked")
    public static boolean sameConfig(HazelcastInstance client, String path, String otherPath) {
        CacheConfig<?, ?> config = cache(client, path).getConfiguration(CacheConfig.class);
        CacheConfig<?, ?> other = cache(client, otherPath).getConfiguration(CacheConfig.class);
        return new CacheConfig<>(config).setName("any").equals(new CacheConfig<>(other).setName("any"));
    }

    public static void listen(HazelcastInstance client, String path) {
        Factory<CacheEntryCreatedListener<String, String>> listeners =
                () -> events -> events.forEach(event -> CREATED.add(event.getKey() + "=" + event.getValue()));
        cache(client, path).registerCacheEntryListener(
                new MutableCacheEntryListenerConfiguration<>(listeners, null, false, true));
    }

    public static List<String> created(HazelcastInstance client) {
        return CREATED;
    }

    private static Cache<String, String> cache(HazelcastInstance client, String path) {
        return manager(client, path).getCache(name(path));
    }

    private static String name(String path) {
        return path.substring(path.lastIndexOf('|') + 1);
    }

    private static CacheManager manager(HazelcastInstance client, String path) {
        String[] parts = (path.contains("|") ? path : "||" + path).split("\\|");
        URI uri = parts[0].isEmpty() ? null : URI.create(parts[0]);
        ClassLoader loader = parts[1].isEmpty() ? null : LOADERS.computeIfAbsent(parts[1], NamedLoader::new);
        return PROVIDER.getCacheManager(uri, loader, HazelcastCachingProvider.propertiesByInstanceItself(client));
    }

    private static final class NamedLoader extends ClassLoader {
        NamedLoader(String name) {
            super(name, Caches.class.getClassLoader());
        }

        @Override
        public String toString() {
            return getName();
        }
    }

    /** Loads each key's upper case. */
    public static final class Upper implements CacheLoader<String, String>, Factory<Upper> {
        private static final long serialVersionUID = 1;

        @Override
        public Upper create() {
            return this;
        }

        @Override
        public String load(String key) {
            return key.toUpperCase(Locale.ROOT);
        }

        @Override
        public Map<String, String> loadAll(Iterable<? extends String> keys) {
            Map<String, String> values = new TreeMap<>();
            keys.forEach(key -> values.put(key, load(key)));
            return values;
        }
    }

    /** Appends its arguments to the value, and gives the new length. */
    private static final class Append implements EntryProcessor<String, String, Integer>, IdentifiedDataSerializable {
        @Override
        public Integer process(MutableEntry<String, String> entry, Object... arguments) {
            for (Object argument : arguments) {
                entry.setValue(entry.getValue() + argument);
            }
            return entry.getValue().length();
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
        public void writeData(ObjectDataOutput out) {
        }

        @Override
        public void readData(ObjectDataInput in) {
        }
    }
}
