package peer.serialized;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.serialization.SerializationService;
import com.hazelcast.internal.serialization.impl.HeapData;
import java.io.ObjectStreamClass;
import java.io.ObjectStreamField;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;

/** Random graphs of objects, and what the JVM finds in them. */
public final class Graphs {
    private static final HexFormat HEX = HexFormat.of();
    private static final int DEPTH = 6;

    private final Random random;
    private final List<Object> made = new ArrayList<>();

    private Graphs(long seed) {
        random = new Random(seed);
    }

    /** The bytes, in hex, of the graph of a seed. */
    public static String bytes(HazelcastInstance unused, String settings, long seed) {
        return HEX.formatHex(Values.service(settings).toData(new Graphs(seed).node(DEPTH)).toByteArray());
    }

    /** Reads bytes, and lists all that is in them, depth first. */
    public static List<String> describe(HazelcastInstance unused, String settings, String hex)
            throws ReflectiveOperationException {
        SerializationService service = Values.service(settings);
        Description description = new Description(Values.service("default"));
        description.add(service.toObject(new HeapData(HEX.parseHex(hex))));
        return description.lines;
    }

    private Object any(int depth) {
        return switch (random.nextInt(depth <= 0 ? 2 : 9)) {
            case 0 -> scalar();
            case 1 -> made.isEmpty() || random.nextInt(4) == 0 ? null : made.get(random.nextInt(made.size()));
            case 2, 3 -> list(depth - 1);
            case 4 -> map(depth - 1);
            case 5 -> external(depth - 1);
            default -> node(depth - 1);
        };
    }

    private <T> T keep(T object) {
        made.add(object);
        return object;
    }

    private Object node(int depth) {
        Model.Node node = keep(List.of(new Model.Node(), new Model.Branch(), new Model.Annotated())
                .get(random.nextInt(3)));
        node.flag = random.nextBoolean();
        node.tiny = (byte) random.nextInt();
        node.letter = (char) random.nextInt();
        node.small = (short) random.nextInt();
        node.number = random.nextInt();
        node.large = random.nextLong();
        node.single = Float.intBitsToFloat(random.nextInt());
        node.precise = Double.longBitsToDouble(random.nextLong());
        node.left = any(depth);
        node.right = any(depth);
        if (node instanceof Model.Branch branch) {
            branch.left = any(depth);
        }
        if (node instanceof Model.Annotated annotated) {
            annotated.label = text();
            // Around the size at which Java starts another block.
            annotated.padding = randomBytes(random.nextBoolean() ? 3 : 1010 + random.nextInt(20));
            annotated.extra = any(depth);
        }
        return node;
    }

    private Object external(int depth) {
        Model.External external = keep(new Model.External());
        external.text = text();
        external.inner = any(depth);
        return external;
    }

    private Object list(int depth) {
        Object[] items = new Object[random.nextInt(4)];
        int kind = random.nextInt(7);
        if (kind == 0) {
            // Java cannot read a cycle through an immutable list.
            Arrays.setAll(items, index -> scalar());
            return keep(List.of(items));
        }
        List<Object> list = switch (kind) {
            case 1 -> new LinkedList<>(Arrays.asList(items));
            case 2 -> new Vector<>(Arrays.asList(items));
            case 3 -> new ArrayList<>(Arrays.asList(items));
            default -> Arrays.asList(items);
        };
        Object shown = keep(switch (kind) {
            case 1 -> Collections.unmodifiableCollection(list);
            case 4 -> items;
            default -> list;
        });
        list.replaceAll(item -> any(depth));
        return shown;
    }

    private Object map(int depth) {
        Map<String, Object> map = keep(List.<Map<String, Object>>of(
                new HashMap<>(), new TreeMap<>(), new ConcurrentHashMap<>()).get(random.nextInt(3)));
        for (int i = random.nextInt(4); i > 0; i--) {
            Object value = any(depth);
            map.put("k" + random.nextInt(100), value == null ? scalar() : value);
        }
        return map;
    }

    private Object scalar() {
        LocalTime time = LocalTime.of(random.nextInt(24), often(60), often(60), often(1_000_000_000));
        LocalDate date = LocalDate.ofEpochDay(random.nextInt());
        ZoneOffset offset = ZoneOffset.ofTotalSeconds((random.nextInt(145) - 72) * (random.nextBoolean() ? 900 : 7));
        List<Object> all = List.of(text(), random.nextBoolean(), (byte) random.nextInt(), (char) random.nextInt(),
                (short) random.nextInt(), random.nextInt(), random.nextLong(), random.nextFloat(), random.nextDouble(),
                new UUID(random.nextLong(), random.nextLong()), new BigInteger(randomBytes(1 + often(20))),
                BigDecimal.valueOf(random.nextLong(), random.nextInt()), new Date(random.nextLong()),
                date, time, date.atTime(time), OffsetDateTime.of(date, time, offset), Model.Node.class,
                Instant.ofEpochSecond(random.nextInt(), often(1_000_000_000)), Model.Status.values()[often(2)],
                randomBytes(often(9)), random.ints(3).toArray(), random.longs(3).toArray(),
                random.doubles(3).toArray(), text().toCharArray(), new boolean[] {true, false},
                new short[] {(short) random.nextInt()}, new float[] {random.nextFloat()});
        return keep(all.get(random.nextInt(all.size())));
    }

    /** A number that is often zero. */
    private int often(int bound) {
        return random.nextBoolean() ? 0 : random.nextInt(bound);
    }

    private byte[] randomBytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    private String text() {
        int[] starts = {0, 0x41, 0x80, 0x800, 0xfff0, 0x1f600};
        int[] points = random.ints(random.nextInt(6), 0, starts.length).map(i -> starts[i] + often(15)).toArray();
        return new String(points, 0, points.length);
    }

    /** A scalar is given as the bytes that Hazelcast's own serializer makes of it. */
    private static final class Description {
        private final SerializationService service;
        private final List<String> lines = new ArrayList<>();
        private final Map<Object, Integer> seen = new IdentityHashMap<>();

        Description(SerializationService service) {
            this.service = service;
        }

        void add(Object value) throws ReflectiveOperationException {
            if (value == null) {
                lines.add("null");
            } else if (value instanceof Enum<?> constant) {
                lines.add(constant.getDeclaringClass().getName() + "." + constant.name());
            } else if (value instanceof Instant instant) {
                add(instant.atOffset(ZoneOffset.UTC));
            } else if (!(value instanceof Collection || value instanceof Map || value instanceof Object[]
                    || value instanceof Model.Node || value instanceof Model.External)) {
                lines.add(HEX.formatHex(service.toData(value).toByteArray()));
            } else if (seen.putIfAbsent(value, seen.size()) != null) {
                lines.add("#" + seen.get(value));
            } else {
                addContents(value instanceof Object[] items ? Arrays.asList(items) : value);
            }
        }

        private void addContents(Object value) throws ReflectiveOperationException {
            if (value instanceof Collection<?> items) {
                lines.add("list of " + items.size());
                for (Object item : items) {
                    add(item);
                }
            } else if (value instanceof Map<?, ?> map) {
                lines.add("map of " + map.size());
                for (Map.Entry<?, ?> entry : new TreeMap<>(map).entrySet()) {
                    lines.add(entry.getKey().toString());
                    add(entry.getValue());
                }
            } else if (value instanceof Model.External external) {
                lines.add(value.getClass().getName());
                add(external.text);
                add(external.inner);
            } else {
                lines.add(value.getClass().getName());
                addFields(value, value.getClass());
                if (value instanceof Model.Annotated annotated) {
                    add(annotated.padding);
                    add(annotated.extra);
                }
            }
        }

        private void addFields(Object object, Class<?> type) throws ReflectiveOperationException {
            if (type != Model.Node.class) {
                addFields(object, type.getSuperclass());
            }
            for (ObjectStreamField field : ObjectStreamClass.lookup(type).getFields()) {
                boolean hidden = object.getClass() != type && type == Model.Node.class
                        && field.getName().equals("left");
                lines.add((hidden ? type.getName() + "." : "") + field.getName());
                add(type.getDeclaredField(field.getName()).get(object));
            }
        }
    }
}
