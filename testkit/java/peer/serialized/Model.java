package peer.serialized;

import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Classes as a Java service has them, which Hazelcast leaves to Java's own serialization. */
@SuppressWarnings("serial")
final class Model {
    private Model() {
    }

    enum Status {
        OPEN,
        PAID {
            @Override
            public String toString() {
                return "a constant with a class of its own";
            }
        }
    }

    record Card(String last4) implements Serializable { }

    record Cash() implements Serializable { }

    record Line(String item, int quantity) implements Serializable { }

    static class Entity implements Serializable {
        long id = 7;
        String note = "inherited";
    }

    static class Customer implements Serializable {
        String name = "Ada";
        List<Order> orders = new ArrayList<>();
    }

    static class Order extends Entity {
        String note = "own";
        Status status = Status.PAID;
        UUID reference = new UUID(1, 2);
        BigDecimal total = new BigDecimal("12.50");
        Instant placed = Instant.parse("2024-02-29T10:15:30.123456789Z");
        LocalDate due = LocalDate.of(2024, 3, 1);
        Duration timeout = Duration.ofMillis(1500);
        List<Line> lines = List.of(new Line("tea", 2));
        List<Object> payments = List.of(new Card("1234"), new Cash());
        Map<String, Integer> stock = new HashMap<>(Map.of("tea", 3));
        byte[] signature = {-1, 1};
        String[] tags = {"a", null};
        Integer discount;
        Customer customer = new Customer();
        transient String cache = "not written";

        Order() {
            customer.orders.add(this);
        }
    }

    /** Has a field of each type. */
    static class Node implements Serializable {
        boolean flag;
        byte tiny;
        char letter;
        short small;
        int number;
        long large;
        float single;
        double precise;
        Object left;
        Object right;
    }

    /** Hides a field of its superclass. */
    static class Branch extends Node {
        Object left;
    }

    /** Writes more than its fields. */
    static class Annotated extends Branch {
        String label;
        transient byte[] padding = {};
        transient Object extra;

        private void writeObject(ObjectOutputStream out) throws IOException {
            out.defaultWriteObject();
            out.writeInt(padding.length);
            out.write(padding);
            out.writeLong(-2);
            out.writeObject(extra);
        }

        private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
            in.defaultReadObject();
            padding = new byte[in.readInt()];
            in.readFully(padding);
            in.readLong();
            extra = in.readObject();
        }
    }

    /** Declares fields, but writes them in its own way. */
    static class Manual implements Serializable {
        int count = 3;
        String name = "manual";

        private void writeObject(ObjectOutputStream out) throws IOException {
            out.writeInt(count);
            out.writeUTF(name);
        }

        private void readObject(ObjectInputStream in) throws IOException {
            count = in.readInt();
            name = in.readUTF();
        }
    }

    /** Writes all of itself. */
    public static class External implements Externalizable {
        String text = "é\0😀";
        Object inner = List.of(1);

        public External() {
        }

        @Override
        public void writeExternal(ObjectOutput out) throws IOException {
            out.writeUTF(text);
            out.writeObject(inner);
            out.writeBoolean(true);
        }

        @Override
        public void readExternal(ObjectInput in) throws IOException, ClassNotFoundException {
            text = in.readUTF();
            inner = in.readObject();
            in.readBoolean();
        }
    }

    static class Tags extends ArrayList<String> {
        String owner = "Ada";
    }

    static class Handler implements InvocationHandler, Serializable {
        @Override
        public Object invoke(Object proxy, Method method, Object[] arguments) {
            return null;
        }
    }
}
