package peer.bench;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

/** Rounds on the async API. */
record AsyncRounds(int chains, LongFunction<CompletionStage<?>> step) implements Rounds {
    /** In each chain, a reply starts the next call. */
    @Override
    public long run(long millis) {
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
        return IntStream.range(0, chains).mapToObj(first -> next(first, 0, end, new CompletableFuture<>()))
                .toList().stream().mapToLong(CompletableFuture::join).sum();
    }

    private CompletableFuture<Long> next(int first, long done, long end, CompletableFuture<Long> total) {
        step.apply(first + done * chains).whenComplete((result, failure) -> {
            if (failure != null) {
                total.completeExceptionally(failure);
            } else if (System.nanoTime() < end) {
                next(first, done + 1, end, total);
            } else {
                total.complete(done + 1);
            }
        });
        return total;
    }

    @Override
    public long[] paced(long millis, long perSecond) {
        long[] latencies = new long[(int) (perSecond * millis / TimeUnit.SECONDS.toMillis(1))];
        Semaphore answered = new Semaphore(0);
        long start = System.nanoTime();
        for (int number = 0; number < latencies.length; number++) {
            int index = number;
            long due = start + TimeUnit.SECONDS.toNanos(number) / perSecond;
            while (System.nanoTime() < due) {
                LockSupport.parkNanos(due - System.nanoTime());
            }
            step.apply(number).whenComplete((result, failure) -> {
                latencies[index] = TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - due);
                answered.release();
            });
        }
        answered.acquireUninterruptibly(latencies.length);
        return latencies;
    }
}
