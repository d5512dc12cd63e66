import com.hazelcast.client.impl.protocol.ClientMessage;
import com.hazelcast.client.impl.protocol.ClientMessageWriter;
import com.hazelcast.client.impl.protocol.codec.SqlFetchCodec;
import com.hazelcast.client.impl.protocol.codec.builtin.ErrorsCodec;
import com.hazelcast.client.impl.protocol.exception.ErrorHolder;
import com.hazelcast.core.HazelcastJsonValue;
import com.hazelcast.internal.serialization.impl.HeapData;
import com.hazelcast.sql.SqlColumnType;
import com.hazelcast.sql.impl.client.SqlPage;
import com.hazelcast.sql.impl.expression.RowValue;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Prints messages that the official compatibility files lack, as a member encodes them. */
public final class EncodeMessages {
    private static final int ROWS = 19;
    private static final OffsetDateTime MOMENT =
            OffsetDateTime.parse("+123456-02-29T23:58:57.000000001-03:30");

    private EncodeMessages() {}

    /** Prints SQL pages with no, some and only nulls, then an exception with a cause. */
    public static void main(String[] args) {
        print(page(row -> true));
        print(page(row -> row % 3 != 0));
        print(page(row -> false));
        StackTraceElement frame = new StackTraceElement("Store", "load", null, 7);
        ErrorHolder outer = new ErrorHolder(61, "Outer", "refused", List.of(frame));
        print(ErrorsCodec.encode(List.of(outer, new ErrorHolder(4242, "Inner", null, List.of()))));
        System.out.flush();
    }

    private static ClientMessage page(IntPredicate present) {
        List<SqlColumnType> types = List.of(SqlColumnType.values());
        List<List<?>> columns = new ArrayList<>();
        for (SqlColumnType type : types) {
            IntStream rows = IntStream.range(0, ROWS);
            columns.add(rows.mapToObj(row -> present.test(row) ? cell(type, row) : null).toList());
        }
        return SqlFetchCodec.encodeResponse(SqlPage.fromColumns(types, columns, false), null);
    }

    private static Object cell(SqlColumnType type, int row) {
        return switch (type) {
            case VARCHAR -> "\u00e9" + row;
            case BOOLEAN -> row % 2 == 0;
            case TINYINT -> (byte) -row;
            case SMALLINT -> (short) (-300 * row);
            case INTEGER -> -70_000 * row;
            case BIGINT -> -5_000_000_000L * row;
            case DECIMAL -> BigDecimal.valueOf(-300, row);
            case REAL -> row / 2f;
            case DOUBLE -> row / 4d;
            case DATE -> MOMENT.toLocalDate();
            case TIME -> MOMENT.toLocalTime();
            case TIMESTAMP -> MOMENT.toLocalDateTime();
            case TIMESTAMP_WITH_TIME_ZONE -> MOMENT;
            case OBJECT -> new HeapData(new byte[] {0, 0, 0, 0, -1, -1, -1, -3, (byte) row});
            case NULL -> null;
            case JSON -> new HazelcastJsonValue("[" + row + "]");
            case ROW -> new RowValue(List.of(row, "a"));
        };
    }

    private static void print(ClientMessage message) {
        ByteBuffer buffer = ByteBuffer.allocate(message.getFrameLength());
        new ClientMessageWriter().writeTo(buffer, message);
        System.out.writeBytes(buffer.array());
    }
}
