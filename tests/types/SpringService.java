import com.hazelcast.client.HazelcastClient;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.spring.cache.HazelcastCacheManager;
import java.io.Serializable;
import java.util.List;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import peer.Peer;

/** A Spring application that calls each of its cached methods, and prints what they give. */
public final class SpringService {
    private SpringService() {
    }

    public static void main(String[] arguments) {
        ClassLoader loader = SpringService.class.getClassLoader();
        HazelcastInstance hazelcast = HazelcastClient.newHazelcastClient(
                Peer.config("dev", List.of(arguments[0])).setClassLoader(loader));
        try (var context = new AnnotationConfigApplicationContext()) {
            context.setClassLoader(loader);
            context.register(Caching.class);
            context.registerBean(CacheManager.class, () -> new HazelcastCacheManager(hazelcast));
            context.registerBean(Catalog.class, Database::new);
            context.refresh();
            Catalog catalog = context.getBean(Catalog.class);
            System.out.println(catalog.product(1));
            System.out.println(catalog.product(2));
            System.out.println(catalog.product(0));
            System.out.println(catalog.supplier("acme"));
            System.out.println(catalog.price("tea", 3));
            System.out.println(catalog.stock("tea", 3));
        } finally {
            hazelcast.shutdown();
        }
    }

    /** Turns the caches on. */
    @EnableCaching
    public static class Caching {
    }

    /** Stored as zero-config Compact. */
    public record Product(long id, String name) {
    }

    /** Stored by Java's own serialization. */
    public record Supplier(String name, int rating) implements Serializable {
    }

    /** The methods that Spring caches. */
    public interface Catalog {
        Product product(long id);

        Supplier supplier(String name);

        int price(String item, int shop);

        int stock(String item, int shop);
    }

    /** Gives the values that no cache has. */
    public static final class Database implements Catalog {
        @Override
        @Cacheable("products")
        public Product product(long id) {
            return id == 0 ? null : new Product(id, "from Java");
        }

        @Override
        @Cacheable("suppliers")
        public Supplier supplier(String name) {
            return new Supplier(name, 5);
        }

        @Override
        @Cacheable("prices")
        public int price(String item, int shop) {
            return 4;
        }

        @Override
        @Cacheable(cacheNames = "stock", key = "#p0 + ':' + #p1")
        public int stock(String item, int shop) {
            return 12;
        }
    }
}
