package peer;

import com.hazelcast.config.Config;
import com.hazelcast.map.EntryProcessor;
import com.hazelcast.map.MapInterceptor;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.IdentifiedDataSerializable;
import java.io.IOException;
import java.util.Map;

/** Member-side code for maps of longs. Each class has one long field. */
public final class Processors {
    private static final int FACTORY = 700;
    private static final int ADD = 1;
    private static final int SCALE = 2;

    private Processors() {
    }

    public static void configure(Config config) {
        config.getSerializationConfig().addDataSerializableFactory(FACTORY, id -> id == ADD ? new Add() : new Scale());
    }

    private abstract static class WithOperand implements IdentifiedDataSerializable {
        private long operand;

        long operand() {
            return operand;
        }

        @Override
        public int getFactoryId() {
            return FACTORY;
        }

        @Override
        public void writeData(ObjectDataOutput out) throws IOException {
            out.writeLong(operand);
        }

        @Override
        public void readData(ObjectDataInput in) throws IOException {
            operand = in.readLong();
        }
    }

    /** Adds to the value and returns the sum, or returns null if there is no value. */
    private static final class Add extends WithOperand implements EntryProcessor<Object, Long, Long> {
        private static final long serialVersionUID = 1;

        @Override
        public int getClassId() {
            return ADD;
        }

        @Override
        public Long process(Map.Entry<Object, Long> entry) {
            if (entry.getValue() == null) {
                return null;
            }
            entry.setValue(Math.addExact(entry.getValue(), operand()));
            return entry.getValue();
        }
    }

    /** Multiplies what gets return. */
    private static final class Scale extends WithOperand implements MapInterceptor {
        private static final long serialVersionUID = 1;

        @Override
        public int getClassId() {
            return SCALE;
        }

        @Override
        public Object interceptGet(Object value) {
            return value == null ? null : (Long) value * operand();
        }

        @Override
        public void afterGet(Object value) {
        }

        @Override
        public Object interceptPut(Object oldValue, Object newValue) {
            return null;
        }

        @Override
        public void afterPut(Object value) {
        }

        @Override
        public Object interceptRemove(Object removedValue) {
            return null;
        }

        @Override
        public void afterRemove(Object value) {
        }
    }
}
