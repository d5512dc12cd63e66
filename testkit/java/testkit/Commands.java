package testkit;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.Json;
import com.hazelcast.internal.json.JsonArray;
import com.hazelcast.internal.json.JsonObject;
import com.hazelcast.internal.json.JsonValue;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Map;
import java.util.function.Function;

/** Calls static methods by name, with arguments and results in JSON. */
public final class Commands {
    private static final Map<Class<?>, Function<JsonValue, Object>> PARAMETERS = Map.of(
            boolean.class, JsonValue::asBoolean,
            int.class, JsonValue::asInt,
            long.class, JsonValue::asLong,
            double.class, JsonValue::asDouble,
            String.class, json -> json.isNull() ? null : json.asString(),
            JsonArray.class, JsonValue::asArray,
            JsonObject.class, JsonValue::asObject,
            JsonValue.class, json -> json);

    private Commands() {
    }

    /** Hands a member's or client's config to the static {@code configure} method of each named class. */
    public static <C> void customize(JsonValue classNames, Class<C> type, C config)
            throws ReflectiveOperationException {
        for (JsonValue name : classNames.asArray()) {
            load(name.asString()).getMethod("configure", type).invoke(null, config);
        }
    }

    static JsonValue invoke(HazelcastInstance instance, String name, JsonArray arguments)
            throws ReflectiveOperationException {
        Method method = find(name, arguments.size());
        Class<?>[] types = method.getParameterTypes();
        Object[] values = new Object[types.length];
        values[0] = instance;
        for (int i = 1; i < types.length; i++) {
            if (!PARAMETERS.containsKey(types[i])) {
                throw new IllegalArgumentException(name + " takes a " + types[i] + ", which JSON cannot give");
            }
            values[i] = PARAMETERS.get(types[i]).apply(arguments.get(i - 1));
        }
        return toJson(method.invoke(null, values));
    }

    private static Method find(String name, int argumentCount) throws ReflectiveOperationException {
        int dot = name.lastIndexOf('.');
        if (dot < 0) {
            throw new IllegalArgumentException(name + " is not of the form Class.method");
        }
        for (Method method : load(name.substring(0, dot)).getMethods()) {
            if (method.getName().equals(name.substring(dot + 1))
                    && Modifier.isStatic(method.getModifiers())
                    && method.getParameterCount() == argumentCount + 1
                    && method.getParameterTypes()[0] == HazelcastInstance.class) {
                return method;
            }
        }
        throw new NoSuchMethodException(
                "no public static " + name + " takes a HazelcastInstance and " + argumentCount + " more arguments");
    }

    private static Class<?> load(String name) throws ClassNotFoundException {
        return Class.forName(name.contains(".") ? name : "peer." + name);
    }

    private static JsonValue toJson(Object value) {
        if (value == null) {
            return Json.NULL;
        } else if (value instanceof JsonValue json) {
            return json;
        } else if (value instanceof Boolean
                || value instanceof Number number && Double.isFinite(number.doubleValue())) {
            return Json.parse(value.toString());
        } else if (value instanceof Map<?, ?> map) {
            JsonObject object = new JsonObject();
            map.forEach((key, item) -> object.add(String.valueOf(key), toJson(item)));
            return object;
        } else if (value instanceof Iterable<?> items) {
            JsonArray array = new JsonArray();
            items.forEach(item -> array.add(toJson(item)));
            return array;
        } else if (value.getClass().isArray()) {
            JsonArray array = new JsonArray();
            for (int i = 0; i < Array.getLength(value); i++) {
                array.add(toJson(Array.get(value, i)));
            }
            return array;
        }
        return Json.value(value.toString());
    }
}
