package peer;

import com.hazelcast.config.Config;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.IFunction;
import com.hazelcast.cp.lock.FencedLock;
import com.hazelcast.internal.json.JsonValue;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.IdentifiedDataSerializable;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** Commands on CP structures, and a function for members to run on them. */
public final class Cp {
    private static final int FACTORY_ID = 66;

    /** Java's locks belong to threads, so one thread takes and frees them all. */
    private static final Executor OWNER = Executors.newSingleThreadExecutor(task -> {
        Thread thread = new Thread(task, "lock-owner");
        thread.setDaemon(true);
        return thread;
    });

    private Cp() {
    }

    public static void configure(Config config) {
        config.getSerializationConfig().addDataSerializableFactory(FACTORY_ID, classId -> new Multiply());
    }

    public static long addAndGet(HazelcastInstance hazelcast, String name, long delta) {
        return hazelcast.getCPSubsystem().getAtomicLong(name).addAndGet(delta);
    }

    public static JsonValue getAndSet(HazelcastInstance hazelcast, String name, JsonValue value) {
        return Scalars.encode(hazelcast.getCPSubsystem().getAtomicReference(name).getAndSet(Scalars.decode(value)));
    }

    public static void countDown(HazelcastInstance hazelcast, String name) {
        hazelcast.getCPSubsystem().getCountDownLatch(name).countDown();
    }

    public static boolean await(HazelcastInstance hazelcast, String name, long millis) throws InterruptedException {
        return hazelcast.getCPSubsystem().getCountDownLatch(name).await(millis, TimeUnit.MILLISECONDS);
    }

    public static boolean tryAcquire(HazelcastInstance hazelcast, String name, int permits) {
        return hazelcast.getCPSubsystem().getSemaphore(name).tryAcquire(permits);
    }

    /** Returns the fence, or zero if another holds the lock. */
    public static long tryLock(HazelcastInstance hazelcast, String name) {
        FencedLock lock = hazelcast.getCPSubsystem().getLock(name);
        return CompletableFuture.supplyAsync(lock::tryLockAndGetFence, OWNER).join();
    }

    public static void unlock(HazelcastInstance hazelcast, String name) {
        CompletableFuture.runAsync(hazelcast.getCPSubsystem().getLock(name)::unlock, OWNER).join();
    }

    /** Multiplies a {@code Long}, and leaves null as it is. */
    public static final class Multiply implements IFunction<Long, Long>, IdentifiedDataSerializable {
        private static final long serialVersionUID = 1;

        private long factor;

        @Override
        public Long apply(Long value) {
            return value == null ? null : value * factor;
        }

        @Override
        public int getFactoryId() {
            return FACTORY_ID;
        }

        @Override
        public int getClassId() {
            return 1;
        }

        @Override
        public void writeData(ObjectDataOutput out) throws IOException {
            out.writeLong(factor);
        }

        @Override
        public void readData(ObjectDataInput in) throws IOException {
            factor = in.readLong();
        }
    }
}
