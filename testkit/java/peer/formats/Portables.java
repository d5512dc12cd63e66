package peer.formats;

import static peer.formats.Samples.DATE;
import static peer.formats.Samples.DECIMAL;
import static peer.formats.Samples.LOCAL;
import static peer.formats.Samples.MOMENT;
import static peer.formats.Samples.TIME;

import com.hazelcast.nio.serialization.Portable;
import com.hazelcast.nio.serialization.PortableReader;
import com.hazelcast.nio.serialization.PortableWriter;
import com.hazelcast.nio.serialization.VersionedPortable;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;

/** Portable samples, of two factories that share a class id. */
@SuppressWarnings({"deprecation", "removal"})
public final class Portables {
    private Portables() {
    }

    /** Has a version of its own, and raw data. */
    public static final class Order implements VersionedPortable {
        static final int FACTORY = 1;

        private long id;
        private String note;

        Order() {
        }

        Order(long id, String note) {
            this.id = id;
            this.note = note;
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
        public int getClassVersion() {
            return 2;
        }

        @Override
        public void writePortable(PortableWriter out) throws IOException {
            out.writeLong("id", id);
            out.getRawDataOutput().writeString(note);
        }

        @Override
        public void readPortable(PortableReader in) throws IOException {
            id = in.readLong("id");
            note = in.getRawDataInput().readString();
        }
    }

    /** Has no factory, so Java reads it as a generic record. */
    record Unregistered(int classId, Fields fields) implements Portable {
        @Override
        public int getFactoryId() {
            return 2;
        }

        @Override
        public int getClassId() {
            return classId;
        }

        @Override
        public void writePortable(PortableWriter out) throws IOException {
            fields.write(out);
        }

        @Override
        public void readPortable(PortableReader in) {
            throw new UnsupportedOperationException();
        }
    }

    interface Fields {
        void write(PortableWriter out) throws IOException;
    }

    static Portable tag(String label) {
        return new Unregistered(1, out -> out.writeString("label", label));
    }

    static Portable everyType() {
        return new Unregistered(2, out -> {
            out.writeBoolean("flag", true);
            out.writeByte("tiny", (byte) -1);
            out.writeChar("letter", 'é');
            out.writeShort("small", (short) -2);
            out.writeInt("medium", -3);
            out.writeLong("large", -4);
            out.writeFloat("single", 0.5f);
            out.writeDouble("twice", 0.25);
            out.writeString("text", "té");
            out.writeDecimal("decimal", DECIMAL);
            out.writeTime("time", TIME);
            out.writeDate("date", DATE);
            out.writeTimestamp("local", LOCAL);
            out.writeTimestampWithTimezone("moment", MOMENT);
            out.writePortable("tag", tag("a"));
            writeArrays(out);
            out.writeNullPortable("noTag", 2, 1);
            out.writeString("noText", null);
            out.writeDate("noDate", null);
            out.writeIntArray("noInts", null);
            out.writeTimeArray("noTimes", null);
        });
    }

    private static void writeArrays(PortableWriter out) throws IOException {
        out.writeBooleanArray("flags", new boolean[] {true, false});
        out.writeByteArray("bytes", new byte[] {-1, 1});
        out.writeCharArray("letters", new char[] {'a'});
        out.writeShortArray("shorts", new short[] {2});
        out.writeIntArray("ints", new int[] {3});
        out.writeLongArray("longs", new long[] {4});
        out.writeFloatArray("floats", new float[] {5});
        out.writeDoubleArray("doubles", new double[0]);
        out.writeStringArray("texts", new String[] {"a", null});
        out.writeDecimalArray("decimals", new BigDecimal[] {DECIMAL, DECIMAL});
        out.writeTimeArray("times", new LocalTime[] {TIME});
        out.writeDateArray("dates", new LocalDate[] {DATE});
        out.writeTimestampArray("locals", new LocalDateTime[] {LOCAL});
        out.writeTimestampWithTimezoneArray("moments", new OffsetDateTime[] {MOMENT});
        out.writePortableArray("tags", new Portable[] {tag("b"), tag("c")});
    }
}
