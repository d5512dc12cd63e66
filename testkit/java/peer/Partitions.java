package peer;

import com.hazelcast.cluster.Address;
import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonArray;
import com.hazelcast.partition.Partition;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Where Java puts keys. */
public final class Partitions {
    private static final long POLL_MILLIS = 20;

    private Partitions() {
    }

    /** Returns {@code {"partition", "uuid", "address"}} for each of the {@link Scalars}. */
    public static List<Map<String, Object>> owners(HazelcastInstance hazelcast, JsonArray keys)
            throws InterruptedException {
        // A cluster assigns its partitions on first use.
        hazelcast.getMap("peer.Partitions").containsKey(0);
        List<Map<String, Object>> owners = new ArrayList<>();
        for (Object key : Scalars.decodeAll(keys)) {
            Partition partition = hazelcast.getPartitionService().getPartition(key);
            Member owner = awaitOwner(partition);
            Address address = owner.getAddress();
            owners.add(Map.of(
                    "partition", partition.getPartitionId(),
                    "uuid", owner.getUuid(),
                    "address", address.getHost() + ":" + address.getPort()));
        }
        return owners;
    }

    private static Member awaitOwner(Partition partition) throws InterruptedException {
        Member owner = partition.getOwner();
        while (owner == null) {
            Thread.sleep(POLL_MILLIS);
            owner = partition.getOwner();
        }
        return owner;
    }
}
