package peer;

import com.hazelcast.aggregation.Aggregator;
import com.hazelcast.aggregation.Aggregators;
import com.hazelcast.config.BitmapIndexOptions;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.serialization.impl.DefaultSerializationServiceBuilder;
import com.hazelcast.map.IMap;
import com.hazelcast.map.impl.MapService;
import com.hazelcast.map.impl.proxy.MapProxyImpl;
import com.hazelcast.projection.Projection;
import com.hazelcast.projection.Projections;
import com.hazelcast.query.PagingPredicate;
import com.hazelcast.query.Predicate;
import com.hazelcast.query.Predicates;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Java's own predicates, aggregators and projections by name, with their bytes and their results. */
public final class Queries {
    private Queries() {
    }

    public static String predicateBytes(HazelcastInstance hazelcast, String name) {
        return hex(predicate(name));
    }

    public static String aggregatorBytes(HazelcastInstance hazelcast, String method, String path)
            throws ReflectiveOperationException {
        return hex(aggregator(method, path));
    }

    /** Takes paths with commas between them, or null for the identity. */
    public static String projectionBytes(HazelcastInstance hazelcast, String paths) {
        return hex(projection(paths));
    }

    public static List<Object> keys(HazelcastInstance hazelcast, String map, String predicate) {
        return hazelcast.getMap(map).keySet(predicate(predicate)).stream().sorted().toList();
    }

    public static Object aggregate(HazelcastInstance hazelcast, String name, String method, String path,
            String predicate) throws ReflectiveOperationException {
        IMap<Object, Object> map = hazelcast.getMap(name);
        Aggregator<Map.Entry<Object, Object>, Object> aggregator = aggregator(method, path);
        Object result = predicate == null ? map.aggregate(aggregator) : map.aggregate(aggregator, predicate(predicate));
        if (result instanceof Collection<?> values) {
            return values.stream().sorted().toList();
        } else if (result instanceof Map.Entry<?, ?> entry) {
            return entry.getKey();
        }
        return result instanceof BigDecimal || result instanceof BigInteger ? result.toString() : result;
    }

    public static Collection<Object> project(HazelcastInstance hazelcast, String map, String paths, String predicate) {
        return hazelcast.getMap(map).project(projection(paths), predicate(predicate));
    }

    /** Every page of values, in order. */
    public static List<Object> pages(HazelcastInstance hazelcast, String map, int size) {
        PagingPredicate<Object, Object> paging = Predicates.pagingPredicate(size);
        List<Object> pages = new ArrayList<>();
        for (Collection<Object> page = hazelcast.getMap(map).values(paging); !page.isEmpty(); paging.nextPage(),
                page = hazelcast.getMap(map).values(paging)) {
            pages.add(page);
        }
        return pages;
    }

    /** On a member: the name, type, attributes and bitmap options of each index. */
    public static List<String> indexes(HazelcastInstance member, String map) {
        MapService service = ((MapProxyImpl<?, ?>) member.getMap(map)).getService();
        var indexes = service.getMapServiceContext().getMapContainer(map).getIndexDefinitions();
        return indexes.values().stream().map(index -> {
            BitmapIndexOptions bitmap = index.getBitmapIndexOptions();
            return String.join(" ", index.getName(), index.getType().name(), index.getAttributes().toString(),
                    bitmap.getUniqueKey(), bitmap.getUniqueKeyTransformation().name());
        }).sorted().toList();
    }

    /** On a member: how many queries an index has served. */
    public static long indexedQueries(HazelcastInstance member, String map) {
        return member.getMap(map).getLocalMapStats().getIndexedQueryCount();
    }

    private static Predicate<Object, Object> predicate(String name) {
        return switch (name) {
            case "true" -> Predicates.alwaysTrue();
            case "false" -> Predicates.alwaysFalse();
            case "eq" -> Predicates.equal("this.age", 30);
            case "ne" -> Predicates.notEqual("name", "Name 7");
            case "null" -> Predicates.equal("desk", null);
            case "lt" -> Predicates.lessThan("age", 30);
            case "le" -> Predicates.lessEqual("salary", 1010.5);
            case "gt" -> Predicates.greaterThan("__key", 90L);
            case "ge" -> Predicates.greaterEqual("bonus", new BigDecimal("9.5"));
            case "between" -> Predicates.between("age", 25, 35);
            case "in" -> Predicates.in("age", 21, 22, 99);
            case "any" -> Predicates.equal("tags[any]", "t1");
            case "like" -> Predicates.like("name", "Name 1_");
            case "ilike" -> Predicates.ilike("name", "nAME 2%");
            case "regex" -> Predicates.regex("name", ".*[05]");
            case "sql" -> Predicates.sql("active AND age > 40");
            case "instanceOf" -> Predicates.instanceOf(Long.class);
            case "and" -> Predicates.and(predicate("between"), predicate("regex"), Predicates.equal("active", true));
            case "or" -> Predicates.or(predicate("in"), predicate("and"), predicate("like"));
            case "not" -> Predicates.not(predicate("or"));
            case "partition" -> Predicates.partitionPredicate(7L, predicate("true"));
            case "partitions" ->
                    Predicates.multiPartitionPredicate(new HashSet<>(Arrays.asList(9L, 3L, 50L)), predicate("lt"));
            default -> throw new IllegalArgumentException("there is no predicate " + name);
        };
    }

    @SuppressWarnings("unchecked")
    private static Aggregator<Map.Entry<Object, Object>, Object> aggregator(String method, String path)
            throws ReflectiveOperationException {
        Object aggregator = path == null
                ? Aggregators.class.getMethod(method).invoke(null)
                : Aggregators.class.getMethod(method, String.class).invoke(null, path);
        return (Aggregator<Map.Entry<Object, Object>, Object>) aggregator;
    }

    @SuppressWarnings("unchecked")
    private static Projection<Map.Entry<Object, Object>, Object> projection(String paths) {
        Object projection = Projections.identity();
        if (paths != null) {
            projection = paths.contains(",")
                    ? Projections.multiAttribute(paths.split(","))
                    : Projections.singleAttribute(paths);
        }
        return (Projection<Map.Entry<Object, Object>, Object>) projection;
    }

    private static String hex(Object object) {
        return HexFormat.of().formatHex(new DefaultSerializationServiceBuilder().build().toData(object).toByteArray());
    }
}
