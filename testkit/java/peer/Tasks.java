package peer;

import com.hazelcast.config.Config;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastInstanceAware;
import com.hazelcast.internal.json.JsonValue;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.IdentifiedDataSerializable;
import com.hazelcast.scheduledexecutor.ScheduledTaskHandler;
import com.hazelcast.spi.exception.RetryableHazelcastException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;

/** Tasks for the executors, and commands that use them. Each task has one string field. */
public final class Tasks {
    private static final int FACTORY = 710;
    private static final int GREET = 1;
    private static final int GATE = 2;
    private static final int TICK = 3;
    private static final int FAIL = 4;
    private static final int POLL_MILLIS = 10;

    private Tasks() {
    }

    public static void configure(Config config) {
        config.getSerializationConfig().addDataSerializableFactory(FACTORY, id -> switch (id) {
            case GREET -> new Greet();
            case GATE -> new Gate();
            case FAIL -> new Fail();
            default -> new Tick();
        });
    }

    public static String ownerOf(HazelcastInstance hazelcast, JsonValue key) {
        return hazelcast.getPartitionService().getPartition(Scalars.decode(key)).getOwner().getUuid().toString();
    }

    public static boolean isShutdown(HazelcastInstance hazelcast, String executor) {
        return hazelcast.getExecutorService(executor).isShutdown();
    }

    public static long submitDurable(HazelcastInstance hazelcast, String executor, String text) {
        return hazelcast.getDurableExecutorService(executor).submit(greeting(text)).getTaskId();
    }

    public static Object durableResult(HazelcastInstance hazelcast, String executor, long id)
            throws InterruptedException, ExecutionException {
        return hazelcast.getDurableExecutorService(executor).retrieveResult(id).get();
    }

    public static String schedule(HazelcastInstance hazelcast, String executor, String text) {
        return hazelcast.getScheduledExecutorService(executor)
                .schedule(greeting(text), 0, TimeUnit.SECONDS).getHandler().toUrn();
    }

    public static Object scheduledResult(HazelcastInstance hazelcast, String urn)
            throws InterruptedException, ExecutionException {
        ScheduledTaskHandler handler = ScheduledTaskHandler.of(urn);
        return hazelcast.getScheduledExecutorService(handler.getSchedulerName()).getScheduledFuture(handler).get();
    }

    public static List<String> listedTasks(HazelcastInstance hazelcast, String executor) {
        return hazelcast.getScheduledExecutorService(executor).getAllScheduledFutures().values().stream()
                .flatMap(List::stream).map(task -> task.getHandler().toUrn()).toList();
    }

    private static Callable<String> greeting(String text) {
        Greet task = new Greet();
        ((WithText) task).text = text;
        return task;
    }

    private abstract static class WithText implements IdentifiedDataSerializable, HazelcastInstanceAware {
        private String text;
        private HazelcastInstance member;

        String text() {
            return text;
        }

        HazelcastInstance member() {
            return member;
        }

        @Override
        public void setHazelcastInstance(HazelcastInstance hazelcast) {
            member = hazelcast;
        }

        @Override
        public int getFactoryId() {
            return FACTORY;
        }

        @Override
        public void writeData(ObjectDataOutput out) throws IOException {
            out.writeString(text);
        }

        @Override
        public void readData(ObjectDataInput in) throws IOException {
            text = in.readString();
        }
    }

    /** Returns its text and its member's id, or throws if the text is empty. */
    private static final class Greet extends WithText implements Callable<String> {
        @Override
        public int getClassId() {
            return GREET;
        }

        @Override
        public String call() {
            if (text().isEmpty()) {
                throw new ArithmeticException("nothing to say");
            }
            return text() + " " + member().getCluster().getLocalMember().getUuid();
        }
    }

    /** Throws one of the exceptions with which members ask for a retry. */
    private static final class Fail extends WithText implements Callable<String> {
        @Override
        public int getClassId() {
            return FAIL;
        }

        @Override
        public String call() throws IOException {
            if ("IOException".equals(text())) {
                throw new IOException("the task's own");
            }
            if (text().startsWith("foreign ")) {
                member().getPNCounter(text()).incrementAndGet();
                throw CompletableFuture.supplyAsync(() -> new RetryableHazelcastException("another thread's")).join();
            }
            throw new RetryableHazelcastException("the task's own");
        }
    }

    /** Waits until the map that its text names has the key "open", and notes its progress there. */
    private static final class Gate extends WithText implements Callable<String> {
        @Override
        public int getClassId() {
            return GATE;
        }

        @Override
        public String call() {
            try {
                member().getMap(text()).set("started", true);
                while (!member().getMap(text()).containsKey("open")) {
                    Thread.sleep(POLL_MILLIS);
                }
                member().getMap(text()).set("passed", true);
            } catch (InterruptedException interrupted) {
                member().getMap(text()).set("interrupted", true);
            }
            return "passed";
        }
    }

    /** Adds one to the key "ticks" of the map that its text names. */
    private static final class Tick extends WithText implements Runnable {
        @Override
        public int getClassId() {
            return TICK;
        }

        @Override
        public void run() {
            member().<String, Long>getMap(text()).compute("ticks", (key, ticks) -> ticks == null ? 1 : ticks + 1);
        }
    }
}
