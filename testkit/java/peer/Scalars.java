package peer;

import com.hazelcast.internal.json.Json;
import com.hazelcast.internal.json.JsonArray;
import com.hazelcast.internal.json.JsonObject;
import com.hazelcast.internal.json.JsonValue;
import java.util.HexFormat;
import java.util.List;

/** Values that keep their Java type and every bit in JSON, such as {@code {"long": 7}}; {@code Scalar} in Rust. */
public final class Scalars {
    private Scalars() {
    }

    public static Object decode(JsonValue json) {
        if (json.isNull()) {
            return null;
        }
        String type = json.asObject().names().get(0);
        JsonValue value = json.asObject().get(type);
        return switch (type) {
            case "boolean" -> value.asBoolean();
            case "byte" -> Byte.valueOf(value.toString());
            case "short" -> Short.valueOf(value.toString());
            case "int" -> value.asInt();
            case "long" -> value.asLong();
            case "floatBits" -> Float.intBitsToFloat(value.asInt());
            case "doubleBits" -> Double.longBitsToDouble(value.asLong());
            case "string" -> value.asString();
            case "bytes" -> HexFormat.of().parseHex(value.asString());
            default -> throw new IllegalArgumentException(type + " is not a scalar type");
        };
    }

    public static List<Object> decodeAll(JsonArray json) {
        return json.values().stream().map(Scalars::decode).toList();
    }

    public static JsonValue encode(Object value) {
        JsonObject json = new JsonObject();
        if (value == null) {
            return Json.NULL;
        } else if (value instanceof Boolean flag) {
            return json.add("boolean", flag);
        } else if (value instanceof Byte number) {
            return json.add("byte", number);
        } else if (value instanceof Short number) {
            return json.add("short", number);
        } else if (value instanceof Integer number) {
            return json.add("int", number);
        } else if (value instanceof Long number) {
            return json.add("long", number);
        } else if (value instanceof Float number) {
            return json.add("floatBits", Float.floatToRawIntBits(number));
        } else if (value instanceof Double number) {
            return json.add("doubleBits", Double.doubleToRawLongBits(number));
        } else if (value instanceof String text) {
            return json.add("string", text);
        } else if (value instanceof byte[] bytes) {
            return json.add("bytes", HexFormat.of().formatHex(bytes));
        }
        throw new IllegalArgumentException(value.getClass().getName() + " is not a scalar type");
    }
}
