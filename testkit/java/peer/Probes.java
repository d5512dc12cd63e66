package peer;

import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.config.Config;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.instance.BuildInfoProvider;
import com.hazelcast.map.listener.EntryAddedListener;
import com.hazelcast.sql.SqlResult;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** What the testkit's own tests use to look into a member or a peer. */
public final class Probes {
    private static final String INSTANCE_NAME = "customized";
    private static final BlockingQueue<Object> ADDED_KEYS = new LinkedBlockingQueue<>();

    private Probes() {
    }

    public static void main(String[] arguments) {
        System.out.print(BuildInfoProvider.getBuildInfo().getVersion() + " " + String.join(" ", arguments));
    }

    public static void configure(Config config) {
        config.setInstanceName(INSTANCE_NAME);
    }

    public static void configure(ClientConfig config) {
        config.setInstanceName(INSTANCE_NAME);
    }

    public static String name(HazelcastInstance hazelcast) {
        return hazelcast.getName();
    }

    public static List<String> members(HazelcastInstance hazelcast) {
        return hazelcast.getCluster().getMembers().stream().map(member -> member.getUuid().toString()).toList();
    }

    public static int partitionCount(HazelcastInstance hazelcast) {
        return hazelcast.getPartitionService().getPartitions().size();
    }

    public static int backupCount(HazelcastInstance member, String map) {
        return member.getConfig().getMapConfig(map).getBackupCount();
    }

    public static Object firstCell(HazelcastInstance hazelcast, String query) {
        try (SqlResult result = hazelcast.getSql().execute(query)) {
            return result.iterator().next().getObject(0);
        }
    }

    public static long increment(HazelcastInstance hazelcast, String counter) {
        return hazelcast.getCPSubsystem().getAtomicLong(counter).incrementAndGet();
    }

    public static int cpMemberCount(HazelcastInstance member) {
        return member.getCPSubsystem().getCPSubsystemManagementService()
                .getCPMembers().toCompletableFuture().join().size();
    }

    public static void listen(HazelcastInstance hazelcast, String map) {
        EntryAddedListener<Object, Object> listener = event -> ADDED_KEYS.add(event.getKey());
        hazelcast.getMap(map).addEntryListener(listener, false);
    }

    /** Blocks until a key is added to a map that {@link #listen} was called for. */
    public static Object nextAddedKey(HazelcastInstance hazelcast) throws InterruptedException {
        return ADDED_KEYS.take();
    }
}
