package peer.bench;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

/** Works for a while, and tells how many operations that was. */
interface Rounds {
    long run(long millis);

    /** Starts calls at a fixed rate, and returns the latency of each in microseconds. */
    default long[] paced(long millis, long perSecond) {
        throw new UnsupportedOperationException("blocking calls cannot keep a rate");
    }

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

    /** Each on a thread of its own. */
    static Rounds threads(int count, IntFunction<Rounds> ofThread) {
        return millis -> IntStream.range(0, count)
                .mapToObj(ofThread)
                .map(rounds -> CompletableFuture.supplyAsync(() -> rounds.run(millis), run -> new Thread(run).start()))
                .toList().stream().mapToLong(CompletableFuture::join).sum();
    }

    static Rounds async(int chains, LongFunction<CompletionStage<?>> step) {
        return new AsyncRounds(chains, step);
    }
}
