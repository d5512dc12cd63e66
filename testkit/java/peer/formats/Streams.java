package peer.formats;

import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.config.GlobalSerializerConfig;
import com.hazelcast.config.SerializationConfig;
import com.hazelcast.config.SerializerConfig;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.ByteArraySerializer;
import com.hazelcast.nio.serialization.IdentifiedDataSerializable;
import com.hazelcast.nio.serialization.StreamSerializer;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.time.Duration;

/** Samples whose layout is their own: an identified class, and types with custom serializers. */
public final class Streams {
    private Streams() {
    }

    static void addSerializers(SerializationConfig config) {
        config.addSerializerConfig(
                new SerializerConfig().setTypeClass(Duration.class).setImplementation(new Seconds()));
        config.addSerializerConfig(
                new SerializerConfig().setTypeClass(Inet4Address.class).setImplementation(new Octets()));
    }

    /** Sets up a client with a global serializer, which takes the place of Compact for plain classes. */
    public static void configure(ClientConfig config) {
        config.getSerializationConfig()
                .setGlobalSerializerConfig(new GlobalSerializerConfig().setImplementation(new Global()));
    }

    /** Holds a nullable string, a nullable array and any object. */
    public static final class Raise implements IdentifiedDataSerializable {
        static final int FACTORY = 3;

        private int percent;
        private String reason;
        private long[] staff;
        private Object detail;

        Raise() {
        }

        Raise(int percent, String reason, long[] staff, Object detail) {
            this.percent = percent;
            this.reason = reason;
            this.staff = staff;
            this.detail = detail;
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
        public void writeData(ObjectDataOutput out) throws IOException {
            out.writeInt(percent);
            out.writeString(reason);
            out.writeLongArray(staff);
            out.writeObject(detail);
        }

        @Override
        public void readData(ObjectDataInput in) throws IOException {
            percent = in.readInt();
            reason = in.readString();
            staff = in.readLongArray();
            detail = in.readObject();
        }
    }

    record Word(String text) {
    }

    private static final class Seconds implements StreamSerializer<Duration> {
        @Override
        public int getTypeId() {
            return 10;
        }

        @Override
        public void write(ObjectDataOutput out, Duration duration) throws IOException {
            out.writeLong(duration.toSeconds());
        }

        @Override
        public Duration read(ObjectDataInput in) throws IOException {
            return Duration.ofSeconds(in.readLong());
        }
    }

    private static final class Octets implements ByteArraySerializer<InetAddress> {
        @Override
        public int getTypeId() {
            return 11;
        }

        @Override
        public byte[] write(InetAddress address) {
            return address.getAddress();
        }

        @Override
        public InetAddress read(byte[] bytes) throws IOException {
            return InetAddress.getByAddress(bytes);
        }
    }

    private static final class Global implements StreamSerializer<Word> {
        @Override
        public int getTypeId() {
            return 12;
        }

        @Override
        public void write(ObjectDataOutput out, Word word) throws IOException {
            out.writeString(word.text());
        }

        @Override
        public Word read(ObjectDataInput in) throws IOException {
            return new Word(in.readString());
        }
    }
}
