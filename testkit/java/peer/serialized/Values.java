package peer.serialized;

import static java.util.Map.entry;

import com.hazelcast.config.SerializationConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.serialization.SerializationService;
import com.hazelcast.internal.serialization.impl.DefaultSerializationServiceBuilder;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.URI;
import java.nio.ByteOrder;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Currency;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.GregorianCalendar;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.Set;
import java.util.Stack;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** Named values that Java writes with its own serialization. */
public final class Values {
    private static final List<String> ABC = List.of("a", "b", "c");
    private static final Map<String, Integer> PAIRS = Map.of("a", 1, "b", 2);
    private static final Instant AT = Instant.parse("2024-02-29T10:15:30.123456789Z");

    private Values() {
    }

    /** The bytes of each value, in hex, under the {@link #service settings} of the given name. */
    public static Map<String, String> bytes(HazelcastInstance unused, String settings) throws IOException {
        SerializationService service = service(settings);
        Map<String, String> bytes = new HashMap<>();
        all().forEach((name, value) -> bytes.put(name, HexFormat.of().formatHex(service.toData(value).toByteArray())));
        return bytes;
    }

    public static void put(HazelcastInstance hazelcast, String map, String key, String value) throws IOException {
        hazelcast.getMap(map).set(all().get(key), all().get(value));
    }

    static SerializationService service(String settings) {
        SerializationConfig config = new SerializationConfig()
                .setEnableCompression(settings.equals("compressed"))
                .setEnableSharedObject(!settings.equals("unshared"))
                .setByteOrder(settings.equals("little-endian") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        return new DefaultSerializationServiceBuilder().setConfig(config).build();
    }

    private static Map<String, Object> all() throws IOException {
        Map<String, Object> all = new HashMap<>();
        Stream.of(collections(), scalars(), times(), objects()).forEach(all::putAll);
        return all;
    }

    private static Map<String, Object> collections() {
        return Map.ofEntries(
                entry("list", ABC),
                entry("array list", new ArrayList<>(ABC)),
                entry("lists", lists()),
                entry("sets", sets()),
                entry("maps", maps()),
                entry("empty lists", List.of(List.of(), Set.of(), Collections.emptyList(), Collections.emptySet(),
                        Collections.emptySortedSet(), new ArrayList<>(), EnumSet.noneOf(Model.Status.class))),
                entry("empty maps", List.of(Map.of(), Collections.emptyMap(), Collections.emptySortedMap(),
                        new ConcurrentHashMap<>(), new Properties())),
                entry("singletons", List.of(Collections.singleton("a"), Collections.singletonList("a"), List.of("a"))),
                entry("singleton map", Collections.singletonMap("a", null)),
                entry("copies", Collections.nCopies(3, 7L)),
                entry("with null", Stream.of("a", null).toList()),
                entry("entry", List.of(new AbstractMap.SimpleEntry<>("a", 1))),
                entry("enum set", EnumSet.allOf(Model.Status.class)),
                entry("enum map", new EnumMap<>(Map.of(Model.Status.PAID, 1))),
                entry("integers", new Integer[] {1, 2}),
                entry("grid", new int[][] {{1}, {2, 3}}),
                entry("nested", new HashMap<>(Map.of("k", List.of(Map.of(1, Set.of(Model.Status.OPEN)))))));
    }

    private static List<Object> lists() {
        Stack<String> stack = new Stack<>();
        stack.addAll(ABC);
        ArrayBlockingQueue<String> ring = new ArrayBlockingQueue<>(4, false, List.of("x", "x", "a"));
        ring.removeIf("x"::equals);
        ring.poll();
        ring.addAll(ABC);
        return List.of(ABC, List.copyOf(ABC), ABC.stream().toList(), Arrays.asList("a", "b", "c"), stack, ring,
                new ArrayList<>(ABC), new LinkedList<>(ABC), new ArrayDeque<>(ABC), new Vector<>(ABC),
                new CopyOnWriteArrayList<>(ABC), new PriorityQueue<>(ABC), new PriorityBlockingQueue<>(ABC),
                new ConcurrentLinkedQueue<>(ABC), new ConcurrentLinkedDeque<>(ABC), new LinkedBlockingQueue<>(ABC),
                new LinkedBlockingDeque<>(ABC), new LinkedTransferQueue<>(ABC), new String[] {"a", "b", "c"},
                Collections.unmodifiableList(new ArrayList<>(ABC)), Collections.unmodifiableCollection(ABC),
                Collections.synchronizedList(new LinkedList<>(ABC)), Collections.checkedList(ABC, String.class),
                Collections.asLifoQueue(new ArrayDeque<>(ABC)), new AtomicReference<>(ABC));
    }

    private static List<Object> sets() {
        Set<String> fromMap = Collections.newSetFromMap(new HashMap<>());
        Set<String> keys = ConcurrentHashMap.newKeySet();
        TreeSet<String> reversed = new TreeSet<>(Collections.reverseOrder());
        List.of(fromMap, keys, reversed).forEach(set -> set.addAll(ABC));
        return List.of(Set.copyOf(ABC), new HashSet<>(ABC), new LinkedHashSet<>(ABC), new TreeSet<>(ABC), reversed,
                fromMap, keys, new CopyOnWriteArraySet<>(ABC), new ConcurrentSkipListSet<>(ABC),
                Collections.unmodifiableSet(new HashSet<>(ABC)), Collections.unmodifiableNavigableSet(reversed),
                Collections.synchronizedSortedSet(reversed));
    }

    private static List<Object> maps() {
        Properties properties = new Properties();
        properties.putAll(PAIRS);
        return List.of(PAIRS, new HashMap<>(PAIRS), new LinkedHashMap<>(PAIRS), new TreeMap<>(PAIRS), properties,
                new Hashtable<>(PAIRS), new IdentityHashMap<>(PAIRS), new ConcurrentHashMap<>(PAIRS),
                new ConcurrentSkipListMap<>(PAIRS), Collections.unmodifiableMap(new HashMap<>(PAIRS)),
                Collections.unmodifiableSortedMap(new TreeMap<>(PAIRS)), Collections.synchronizedMap(PAIRS),
                Collections.checkedMap(PAIRS, String.class, Integer.class));
    }

    private static Map<String, Object> scalars() throws IOException {
        LongAdder adder = new LongAdder();
        adder.add(3);
        byte[] loopback = new byte[16];
        loopback[15] = 1;
        return Map.ofEntries(
                entry("enum", Model.Status.PAID),
                entry("boxes", List.of(true, (byte) -1, 'é', (short) 2, 3, 4L, 0.5f, 0.25)),
                entry("big", List.of(new BigInteger("-18446744073709551616"), new BigDecimal("-1.50"))),
                entry("atomics", List.of(new AtomicBoolean(true), new AtomicInteger(1), new AtomicLong(2), adder)),
                entry("strings", List.of("", "é\0😀", "x".repeat(70_000))),
                entry("half a pair", List.of("a\ud83d")),
                entry("addresses", List.of(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}),
                        InetAddress.getByAddress(loopback))),
                entry("texts", List.of(new StringBuilder("a😀"), new StringBuffer("b"), new File("c"),
                        URI.create("http://localhost/a?b#c"), URI.create("http://localhost:1/a?b#c").toURL(),
                        Currency.getInstance("EUR"), Locale.forLanguageTag("sr-Latn-RS"), Locale.ROOT,
                        TimeZone.getTimeZone("Asia/Tokyo"), ZoneId.of("Europe/Paris"), ZoneOffset.ofHours(2),
                        YearMonth.of(2024, 2), MonthDay.of(2, 29), Period.of(1, 0, 3), Period.ofDays(-2),
                        OffsetTime.of(LocalTime.of(1, 2, 3), ZoneOffset.ofHoursMinutes(5, 30)))));
    }

    /** The values of {@code java.sql} are those of a JVM whose zone is the given one. */
    private static Map<String, Object> times() {
        ZonedDateTime zoned = AT.atZone(ZoneId.of("Europe/Paris"));
        return Map.ofEntries(
                entry("instant", AT),
                entry("whole instant", Instant.ofEpochMilli(-1500)),
                entry("last instant", Instant.MAX),
                entry("duration", Duration.ofMillis(1500)),
                entry("negative duration", Duration.ofMillis(-1500)),
                entry("zoned", zoned),
                entry("year", Year.of(2024)),
                entry("calendar", GregorianCalendar.from(zoned)),
                entry("times", List.of(zoned.toLocalDate(), LocalTime.of(10, 0), zoned.toLocalDateTime(),
                        zoned.toOffsetDateTime(), new Date(-1500))),
                entry("sql timestamp", Timestamp.from(AT)),
                entry("early sql timestamp", new Timestamp(-1500)),
                entry("sql date in Paris", new java.sql.Date(millis("2024-02-29T00:00+01:00"))),
                entry("sql date in Hawaii", new java.sql.Date(millis("2024-02-29T00:00-10:00"))),
                entry("sql time in Paris", new Time(millis("1970-01-01T10:15:30+01:00"))));
    }

    private static long millis(String time) {
        return ZonedDateTime.parse(time).toInstant().toEpochMilli();
    }

    private static Map<String, Object> objects() {
        Model.Tags tags = new Model.Tags();
        tags.addAll(ABC);
        Model.Node chain = new Model.Node();
        for (int i = 0; i < 200; i++) {
            Model.Node next = new Model.Node();
            next.left = chain;
            chain = next;
        }
        List<Object> doubling = List.of("leaf");
        for (int i = 0; i < 60; i++) {
            doubling = List.of(doubling, doubling);
        }
        List<Object> loop = new Vector<>();
        loop.add(loop);
        Model.Line line = new Model.Line("tea", 2);
        return Map.ofEntries(
                entry("order", new Model.Order()),
                entry("line", line),
                entry("lines", List.of(line, line)),
                entry("array list of lines", new ArrayList<>(List.of(line, line))),
                entry("manual", List.of(new Model.Annotated(), new Model.Manual(), new Model.Annotated(), "end")),
                entry("external", new Model.External()),
                entry("externals", new Object[] {new Model.External(), new Model.External(), "end"}),
                entry("tags", tags),
                entry("proxy", Proxy.newProxyInstance(
                        Values.class.getClassLoader(), new Class<?>[] {Runnable.class}, new Model.Handler())),
                entry("chain", chain),
                entry("doubling", doubling),
                entry("many copies", Collections.nCopies(Integer.MAX_VALUE, "a")),
                entry("loop", loop));
    }
}
