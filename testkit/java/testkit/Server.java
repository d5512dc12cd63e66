package testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.Json;
import com.hazelcast.internal.json.JsonArray;
import com.hazelcast.internal.json.JsonObject;
import com.hazelcast.internal.json.JsonValue;
import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.InvocationTargetException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Answers the test process: one JSON call per line of stdin, each on a thread of its own. */
public final class Server {
    /** Tells a reply from whatever else the JVM prints to stdout. */
    private static final String REPLY_MARK = "@reply ";

    private final PrintStream replies = new PrintStream(new FileOutputStream(FileDescriptor.out));
    private final Starter starter;
    private volatile HazelcastInstance instance;

    /** Makes the member or client from the arguments of the first call. */
    public interface Starter {
        HazelcastInstance start(JsonObject settings) throws ReflectiveOperationException;
    }

    public Server(Starter starter) {
        this.starter = starter;
    }

    /** Serves until stdin ends, as it does when the test process dies, and then halts the JVM. */
    public void run() throws IOException {
        System.setOut(System.err);
        ExecutorService threads = Executors.newCachedThreadPool();
        try (BufferedReader calls = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
            calls.lines().forEach(line -> threads.execute(() -> answer(Json.parse(line).asObject())));
        } finally {
            Runtime.getRuntime().halt(0);
        }
    }

    private void answer(JsonObject call) {
        JsonObject reply = Json.object().add("id", call.get("id"));
        try {
            reply.add("result", execute(call.get("method").asString(), call.get("arguments").asArray()));
        } catch (InvocationTargetException e) {
            reply.add("error", stackTrace(e.getCause()));
        } catch (Throwable e) {
            reply.add("error", stackTrace(e));
        }
        replies.writeBytes((REPLY_MARK + reply + "\n").getBytes(UTF_8));
    }

    private JsonValue execute(String method, JsonArray arguments) throws ReflectiveOperationException {
        if (method.equals("start")) {
            instance = starter.start(arguments.get(0).asObject());
            return Json.NULL;
        }
        return Commands.invoke(instance, method, arguments);
    }

    private static String stackTrace(Throwable thrown) {
        StringWriter text = new StringWriter();
        thrown.printStackTrace(new PrintWriter(text));
        return text.toString();
    }
}
