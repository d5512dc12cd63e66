package peer;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;

/** Threads that wait for a queue or a lock again and again, until the peer ends. */
public final class Rivals {
    private Rivals() {
    }

    private interface Turn {
        void take() throws InterruptedException;
    }

    public static void put(HazelcastInstance hazelcast, String queue, int threads) {
        start(threads, () -> hazelcast.getQueue(queue).put("java"));
    }

    public static void take(HazelcastInstance hazelcast, String queue, int threads) {
        start(threads, () -> hazelcast.getQueue(queue).take());
    }

    /** Each holds the key 1 for a time. */
    public static void lock(HazelcastInstance hazelcast, String name, int threads, long millis) {
        IMap<Integer, Object> map = hazelcast.getMap(name);
        start(threads, () -> {
            map.lock(1);
            Thread.sleep(millis);
            map.unlock(1);
        });
    }

    private static void start(int threads, Turn turn) {
        for (int i = 0; i < threads; i++) {
            Thread thread = new Thread(() -> {
                try {
                    while (true) {
                        turn.take();
                    }
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                }
            });
            thread.setDaemon(true);
            thread.start();
        }
    }
}
