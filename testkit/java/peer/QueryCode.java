package peer;

import com.hazelcast.aggregation.Aggregator;
import com.hazelcast.config.Config;
import com.hazelcast.config.InMemoryFormat;
import com.hazelcast.config.MapConfig;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.IdentifiedDataSerializable;
import com.hazelcast.projection.Projection;
import com.hazelcast.query.Predicate;
import java.io.IOException;
import java.util.Comparator;
import java.util.Map;

/** Member-side code for queries on maps of longs, and the maps that queries and streams are tested on. */
public final class QueryCode {
    private static final int FACTORY = 710;
    private static final int MULTIPLE_OF = 1;
    private static final int PRODUCT = 2;
    private static final int TIMES = 3;
    private static final int DESCENDING = 4;
    private static final int JOURNAL_CAPACITY = 271 * 10;

    private QueryCode() {
    }

    public static void configure(Config config) {
        config.getSerializationConfig().addDataSerializableFactory(FACTORY, id -> switch (id) {
            case MULTIPLE_OF -> new MultipleOf();
            case PRODUCT -> new Product();
            case TIMES -> new Times();
            default -> new Descending();
        });
        MapConfig journaled = new MapConfig("journaled-*");
        journaled.getEventJournalConfig().setEnabled(true).setCapacity(JOURNAL_CAPACITY);
        config.addMapConfig(journaled);
        config.addMapConfig(new MapConfig("objects-*").setInMemoryFormat(InMemoryFormat.OBJECT));
    }

    /** Each class has one long field. */
    private abstract static class Code implements IdentifiedDataSerializable {
        private final int classId;
        private long number;

        Code(int classId) {
            this.classId = classId;
        }

        long number() {
            return number;
        }

        void multiply(long factor) {
            number *= factor;
        }

        @Override
        public int getFactoryId() {
            return FACTORY;
        }

        @Override
        public int getClassId() {
            return classId;
        }

        @Override
        public void writeData(ObjectDataOutput out) throws IOException {
            out.writeLong(number);
        }

        @Override
        public void readData(ObjectDataInput in) throws IOException {
            number = in.readLong();
        }
    }

    @SuppressWarnings("serial")
    private static final class MultipleOf extends Code implements Predicate<Object, Long> {
        MultipleOf() {
            super(MULTIPLE_OF);
        }

        @Override
        public boolean apply(Map.Entry<Object, Long> entry) {
            return entry.getValue() % number() == 0;
        }
    }

    @SuppressWarnings("serial")
    private static final class Product extends Code implements Aggregator<Map.Entry<Object, Long>, Long> {
        Product() {
            super(PRODUCT);
        }

        @Override
        public void accumulate(Map.Entry<Object, Long> entry) {
            multiply(entry.getValue());
        }

        @Override
        @SuppressWarnings("rawtypes")
        public void combine(Aggregator other) {
            multiply(((Product) other).number());
        }

        @Override
        public Long aggregate() {
            return number();
        }
    }

    @SuppressWarnings("serial")
    private static final class Times extends Code implements Projection<Map.Entry<Object, Long>, Long> {
        Times() {
            super(TIMES);
        }

        @Override
        public Long transform(Map.Entry<Object, Long> entry) {
            return entry.getValue() * number();
        }
    }

    /** Orders by the value divided by the number, so that neighbours tie. */
    private static final class Descending extends Code implements Comparator<Map.Entry<Object, Long>> {
        Descending() {
            super(DESCENDING);
        }

        @Override
        public int compare(Map.Entry<Object, Long> left, Map.Entry<Object, Long> right) {
            return Long.compare(right.getValue() / number(), left.getValue() / number());
        }
    }
}
