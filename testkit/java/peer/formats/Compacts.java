package peer.formats;

import static peer.formats.Samples.DATE;
import static peer.formats.Samples.DECIMAL;
import static peer.formats.Samples.LOCAL;
import static peer.formats.Samples.MOMENT;
import static peer.formats.Samples.TIME;

import com.hazelcast.nio.serialization.genericrecord.GenericRecord;
import com.hazelcast.nio.serialization.genericrecord.GenericRecordBuilder;
import com.hazelcast.partition.PartitionAware;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.Map;

/** Compact samples. The records have no serializer, so Java derives their schemas. */
public final class Compacts {
    /** The data lengths on both sides of each step in the width of offsets. */
    private static final int[] DATA_LENGTHS = {254, 255, 65_534, 65_535};

    private Compacts() {
    }

    /** Is written as a string. */
    public enum Mood { CALM, VERY_BUSY }

    /** Holds its own type. */
    public record Node(int id, Node next, Node[] children) {
    }

    /** Every kind that is neither nullable nor an array. */
    public record Plain(boolean flag, byte tiny, short small, int medium, long large, float single, double twice,
            char letter, String text, BigDecimal decimal, LocalTime time, LocalDate date, LocalDateTime local,
            OffsetDateTime moment, Mood mood, Node node) {
    }

    /** The nullable kinds. */
    public record Nullable(Boolean flag, Byte tiny, Short small, Integer medium, Long large, Float single,
            Double twice, String text, int[] numbers) {
    }

    /** The arrays of fixed-size items. */
    public record Packed(boolean[] flags, byte[] bytes, short[] shorts, int[] ints, long[] longs, float[] floats,
            double[] doubles) {
    }

    /** The arrays whose items may be null. */
    public record Sparse(Boolean[] flags, Byte[] bytes, Short[] shorts, Integer[] ints, Long[] longs, Float[] floats,
            Double[] doubles, String[] texts, BigDecimal[] decimals, LocalTime[] times, LocalDate[] dates,
            LocalDateTime[] locals, OffsetDateTime[] moments, Mood[] moods) {
    }

    /** Lives in its customer's partition. */
    public record OrderKey(long order, String customer) implements PartitionAware<String> {
        @Override
        public String getPartitionKey() {
            return customer;
        }
    }

    static void addTo(Map<String, Object> samples) {
        Node leaf = new Node(2, null, new Node[0]);
        samples.put("compact explicit", Employee.ADA);
        samples.put("compact plain", new Plain(true, (byte) -1, (short) -2, -3, -4, 0.5f, Double.NaN, '\uffee', "té",
                DECIMAL, TIME, DATE, LOCAL, MOMENT, Mood.VERY_BUSY, new Node(1, leaf, new Node[] {leaf, leaf})));
        samples.put("compact nullable", new Nullable(true, (byte) 1, (short) 2, 3, 4L, 5f, 6d, "", new int[0]));
        samples.put("compact nulls", new Nullable(null, null, null, null, null, null, null, null, null));
        samples.put("compact packed", new Packed(
                new boolean[] {true, false, false, true, true, false, false, false, true}, new byte[] {-1, 1},
                new short[] {2}, new int[] {3}, new long[] {4}, new float[] {5}, new double[] {6}));
        samples.put("compact sparse", new Sparse(new Boolean[] {true, null}, new Byte[] {1, null},
                new Short[] {2, null}, new Integer[] {3, null}, new Long[] {4L, null}, new Float[] {5f, null},
                new Double[] {6d, null}, new String[] {"a", null}, new BigDecimal[] {DECIMAL, null},
                new LocalTime[] {TIME, null}, new LocalDate[] {DATE, null}, new LocalDateTime[] {LOCAL, null},
                new OffsetDateTime[] {MOMENT, null}, new Mood[] {Mood.CALM, null}));
        samples.put("compact partition key", new OrderKey(1, "ada"));
        samples.put("compact empty", GenericRecordBuilder.compact("empty").build());
        samples.put("compact names", GenericRecordBuilder.compact("nämes").setInt32("\uffee", 1).setInt32("😀", 2)
                .setFloat32("Z", 3).setString("\uffee!", "a").setString("😀!", "b").build());
        GenericRecordBuilder flags = GenericRecordBuilder.compact("flags").setInt8("z", (byte) 1);
        for (int i = 0; i < 11; i++) {
            flags.setBoolean("flag" + i, i % 3 == 0);
        }
        samples.put("compact flags", flags.build());
        for (int length : DATA_LENGTHS) {
            String text = "x".repeat(length - Integer.BYTES);
            samples.put("compact of " + length, GenericRecordBuilder.compact("wide").setString("a", text)
                    .setString("b", null).build());
            samples.put("compact array of " + length, GenericRecordBuilder.compact("wide")
                    .setArrayOfString("a", new String[] {text, null}).build());
        }
        GenericRecord inner = GenericRecordBuilder.compact("java inner").setDate("day", LocalDate.MAX).build();
        GenericRecord item = GenericRecordBuilder.compact("java item").setInt32("n", 1).build();
        samples.put("untyped compact", GenericRecordBuilder.compact("java outer").setGenericRecord("inner", inner)
                .setArrayOfGenericRecord("items", new GenericRecord[] {null, item}).build());
    }
}
