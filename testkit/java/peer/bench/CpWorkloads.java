package peer.bench;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.cp.IAtomicLong;
import com.hazelcast.cp.lock.FencedLock;
import com.hazelcast.internal.json.JsonObject;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;

/** The workloads on CP structures. */
final class CpWorkloads {
    private CpWorkloads() {
    }

    static Rounds increment(HazelcastInstance client, JsonObject workload) {
        IAtomicLong counter = client.getCPSubsystem().getAtomicLong(workload.get("name").asString());
        int inFlight = workload.get("inFlight").asInt();
        return inFlight == 1
                ? Rounds.blocking(number -> counter.incrementAndGet())
                : Rounds.async(inFlight, number -> counter.incrementAndGetAsync());
    }

    /** Java's locks have no async calls, so each thread takes and frees a lock of its own. */
    static Rounds lock(HazelcastInstance client, JsonObject workload) {
        int inFlight = workload.get("inFlight").asInt();
        Executor threads = Executors.newFixedThreadPool(inFlight, task -> {
            Thread thread = new Thread(task);
            thread.setDaemon(true);
            return thread;
        });
        List<Rounds> loops = IntStream.range(0, inFlight).mapToObj(thread -> {
            FencedLock lock = client.getCPSubsystem().getLock(workload.get("name").asString() + "-" + thread);
            return Rounds.blocking(number -> {
                lock.lock();
                lock.unlock();
            });
        }).toList();
        return millis -> loops.stream().map(loop -> CompletableFuture.supplyAsync(() -> loop.run(millis), threads))
                .toList().stream().mapToLong(CompletableFuture::join).sum();
    }
}
