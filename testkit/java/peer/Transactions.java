package peer;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.transaction.TransactionContext;
import java.util.List;
import java.util.TreeSet;

/** Commands over five structures that share the stem of their names, and hold strings. */
public final class Transactions {
    private Transactions() {
    }

    /** Commits the item to each structure, under the key "key" where there are keys. */
    public static void addToAll(HazelcastInstance hazelcast, String name, String item) {
        TransactionContext transaction = hazelcast.newTransactionContext();
        transaction.beginTransaction();
        transaction.getMap(name).set("key", item);
        transaction.getMultiMap(name).put("key", item);
        transaction.getQueue(name).offer(item);
        transaction.getList(name + "-list").add(item);
        transaction.getSet(name + "-set").add(item);
        transaction.commitTransaction();
    }

    /** What the map, multimap, queue, list and set hold. */
    public static List<Iterable<Object>> contents(HazelcastInstance hazelcast, String name) {
        return List.of(
                new TreeSet<>(hazelcast.getMap(name).values()),
                new TreeSet<>(hazelcast.getMultiMap(name).values()),
                hazelcast.getQueue(name),
                hazelcast.getList(name + "-list"),
                new TreeSet<>(hazelcast.getSet(name + "-set")));
    }
}
