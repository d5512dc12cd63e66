package peer.formats;

import com.hazelcast.nio.serialization.compact.CompactReader;
import com.hazelcast.nio.serialization.compact.CompactSerializer;
import com.hazelcast.nio.serialization.compact.CompactWriter;

/** A record of ten fields with an explicit Compact serializer. */
public record Employee(long id, String name, String email, int age, double salary, boolean active, short level,
        float rating, long hired, Long deskId) {

    public static final Employee ADA =
            new Employee(7, "Ada Lovelace", "ada@example.com", 36, 91_000.5, true, (short) 4, 4.5f, 1_700_000_000, 12L);

    /** Writes the fields in the order of the record. */
    public static final class Serializer implements CompactSerializer<Employee> {
        @Override
        public Employee read(CompactReader in) {
            return new Employee(in.readInt64("id"), in.readString("name"), in.readString("email"), in.readInt32("age"),
                    in.readFloat64("salary"), in.readBoolean("active"), in.readInt16("level"),
                    in.readFloat32("rating"), in.readInt64("hired"), in.readNullableInt64("deskId"));
        }

        @Override
        public void write(CompactWriter out, Employee employee) {
            out.writeInt64("id", employee.id);
            out.writeString("name", employee.name);
            out.writeString("email", employee.email);
            out.writeInt32("age", employee.age);
            out.writeFloat64("salary", employee.salary);
            out.writeBoolean("active", employee.active);
            out.writeInt16("level", employee.level);
            out.writeFloat32("rating", employee.rating);
            out.writeInt64("hired", employee.hired);
            out.writeNullableInt64("deskId", employee.deskId);
        }

        @Override
        public String getTypeName() {
            return "employee";
        }

        @Override
        public Class<Employee> getCompactClass() {
            return Employee.class;
        }
    }
}
