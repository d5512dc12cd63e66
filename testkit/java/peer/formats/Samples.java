package peer.formats;

import com.hazelcast.core.HazelcastJsonValue;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;

/** A value of every type, by name. Rust builds each of them too, except for the untyped ones. */
final class Samples {
    static final BigDecimal DECIMAL = new BigDecimal("-12.500");
    static final LocalTime TIME = LocalTime.of(23, 59, 58, 123_456_789);
    static final LocalDate DATE = LocalDate.of(2024, 2, 29);
    static final LocalDateTime LOCAL = DATE.atTime(TIME);
    static final OffsetDateTime MOMENT = LOCAL.atOffset(ZoneOffset.ofHoursMinutes(-3, -30));

    private static final float ODD_FLOAT_NAN = Float.intBitsToFloat(0xffc0_0001);
    private static final double ODD_DOUBLE_NAN = Double.longBitsToDouble(0xfff8_0000_0000_0001L);

    private Samples() {
    }

    static Map<String, Object> all() {
        Map<String, Object> samples = new LinkedHashMap<>();
        addScalars(samples);
        addArrays(samples);
        addCollections(samples);
        addUntyped(samples);
        Compacts.addTo(samples);
        samples.put("json", new HazelcastJsonValue("{\"age\":36,\"name\":\"Adá\"}"));
        samples.put("portable", Portables.everyType());
        samples.put("portable raw", new Portables.Order(5, "rush"));
        samples.put("portable list", new ArrayList<>(List.of(Portables.tag("a"), Portables.tag("b"))));
        samples.put("identified", new Streams.Raise(3, null, new long[] {1, 2},
                new Streams.Raise(4, "why", null, Portables.tag("a"))));
        samples.put("identified compact", new Streams.Raise(3, null, null, Employee.ADA));
        samples.put("stream serializer", Duration.ofSeconds(90));
        samples.put("byte array serializer", InetAddress.getLoopbackAddress());
        samples.put("global serializer", new Streams.Word("tea"));
        return samples;
    }

    private static void addScalars(Map<String, Object> samples) {
        samples.put("boolean", true);
        samples.put("byte", Byte.MIN_VALUE);
        samples.put("char", '€');
        samples.put("surrogate", '\ud83d');
        samples.put("short", Short.MIN_VALUE);
        samples.put("int", Integer.MIN_VALUE);
        samples.put("long", Long.MIN_VALUE);
        samples.put("float", -0.0f);
        samples.put("double", Math.PI);
        samples.put("float NaN", ODD_FLOAT_NAN);
        samples.put("double NaN", ODD_DOUBLE_NAN);
        samples.put("string", "a\0é€😀");
        samples.put("uuid", new UUID(0x8102_0304_0506_0708L, 0xf90a_0b0c_0d0e_0f10L));
        samples.put("big zero", BigInteger.ZERO);
        samples.put("big positive", BigInteger.ONE.shiftLeft(71));
        samples.put("big negative", BigInteger.ONE.shiftLeft(71).negate());
        samples.put("decimal", DECIMAL);
        samples.put("decimal exponent", new BigDecimal("1E+5"));
        samples.put("date", new Date(-1));
        samples.put("local date", DATE);
        samples.put("local time", TIME);
        samples.put("local date time", LOCAL);
        samples.put("offset date time", MOMENT);
        samples.put("first local date", LocalDate.MIN);
        samples.put("last offset date time", OffsetDateTime.MAX);
        samples.put("last date", new Date(Long.MAX_VALUE));
        samples.put("class", String.class);
    }

    private static void addArrays(Map<String, Object> samples) {
        samples.put("booleans", new boolean[] {true, false});
        samples.put("bytes", new byte[] {-1, 0, 1});
        samples.put("chars", new char[] {'a', '€'});
        samples.put("shorts", new short[] {-1, 2});
        samples.put("ints", new int[0]);
        samples.put("longs", new long[] {-1, 2});
        samples.put("floats", new float[] {1.5f, ODD_FLOAT_NAN});
        samples.put("doubles", new double[] {1.5, ODD_DOUBLE_NAN});
        samples.put("strings", new String[] {"a", ""});
        samples.put("strings with null", new String[] {"a", null});
        samples.put("objects", new Object[] {"a", 1, null});
    }

    private static void addCollections(Map<String, Object> samples) {
        Set<Long> longs = new HashSet<>();
        for (long i = 0; i < 13; i++) {
            longs.add(i * 7 - 40);
        }
        Map<String, Integer> ages = new HashMap<>();
        List.of("grace", "ada", "alan", "édith").forEach(name -> ages.put(name, name.length()));
        samples.put("array list", new ArrayList<>(Arrays.asList("a", null)));
        samples.put("linked list", new LinkedList<>(List.of(1, 2)));
        samples.put("array deque", new ArrayDeque<>(List.of(1, 2)));
        samples.put("hash set", longs);
        samples.put("tree set", new TreeSet<>(List.of(2, 1)));
        samples.put("hash map", ages);
        samples.put("tree map", new TreeMap<>(Map.of(1, "a", 2, "b")));
    }

    private static void addUntyped(Map<String, Object> samples) {
        List<Integer> one = List.of(1);
        Map<Integer, String> pair = Map.of(1, "a");
        samples.put("untyped collections", new Object[] {new CopyOnWriteArrayList<>(one), new LinkedHashSet<>(one),
            new CopyOnWriteArraySet<>(one), new ConcurrentSkipListSet<>(one), new LinkedBlockingQueue<>(one),
            new ArrayBlockingQueue<>(1, false, one), new PriorityBlockingQueue<>(one), new LinkedTransferQueue<>(one),
            new PriorityQueue<>(one), new DelayQueue<>(), new SynchronousQueue<>(), Optional.of(1), Optional.empty(),
            new AbstractMap.SimpleEntry<>(1, "a"), new AbstractMap.SimpleImmutableEntry<>(1, "a"),
            new ConcurrentSkipListMap<>(pair), new ConcurrentHashMap<>(pair), new LinkedHashMap<>(pair)});
        samples.put("untyped serializable", TimeUnit.DAYS);
        Set<Integer> reversed = new TreeSet<>(Collections.reverseOrder());
        reversed.addAll(List.of(1, 2));
        samples.put("untyped nested serializables", new Object[] {TimeUnit.DAYS, Instant.EPOCH, URI.create("a:b"),
            BitSet.valueOf(new long[] {5}), new Integer[] {1, 1}, Collections.singletonList("x".repeat(70_000)),
            new java.sql.Timestamp(1), ByteBuffer.wrap(new byte[] {1}), reversed, "end"});
    }
}
