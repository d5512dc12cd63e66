package peer;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;

/** Adds to a count in a map, in each of the ways in which Java code does so atomically. */
public final class Counters {
    private Counters() {
    }

    public static void add(HazelcastInstance hazelcast, String name, String key, int rounds) {
        IMap<String, Long> map = hazelcast.getMap(name);
        for (int round = 0; round < rounds; round++) {
            Long old;
            do {
                old = map.get(key);
            } while (!map.replace(key, old, old + 1));

            map.lock(key);
            try {
                map.set(key, map.get(key) + 1);
            } finally {
                map.unlock(key);
            }

            map.executeOnKey(key, entry -> entry.setValue(entry.getValue() + 1));
        }
    }
}
