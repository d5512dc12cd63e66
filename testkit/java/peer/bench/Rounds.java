package peer.bench;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;

/** Works for a while, and tells how many operations that was. */
interface Rounds {
    long run(long millis);

    /** One call at a time, on the calling thread. */
    static Rounds blocking(LongConsumer step) {
        return millis -> {
            long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
            long done = 0;
            while (System.nanoTime() < end) {
                step.accept(done++);
            }
            return done;
        };
    }

    /** Chains of calls, in which each reply starts the next call. */
    static Rounds async(int chains, LongFunction<CompletionStage<?>> step) {
        return millis -> {
            long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
            Chain[] all = new Chain[chains];
            for (int first = 0; first < chains; first++) {
                all[first] = new Chain(step, first, chains, end, new CompletableFuture<>());
                all[first].next(0);
            }
            long done = 0;
            for (Chain chain : all) {
                done += chain.total().join();
            }
            return done;
        };
    }

    record Chain(LongFunction<CompletionStage<?>> step, int first, int stride, long end, CompletableFuture<Long> total) {
        void next(long done) {
            step.apply(first + done * stride).whenComplete((result, failure) -> {
                if (failure != null) {
                    total.completeExceptionally(failure);
                } else if (System.nanoTime() < end) {
                    next(done + 1);
                } else {
                    total.complete(done + 1);
                }
            });
        }
    }
}
