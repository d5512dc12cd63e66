package peer;

import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.partition.MigrationListener;
import com.hazelcast.partition.MigrationState;
import com.hazelcast.partition.ReplicaMigrationEvent;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Records migrations and lost partitions as Java's listeners get them, one line each. */
public final class PartitionEvents implements MigrationListener {
    private static final List<String> MIGRATIONS = new CopyOnWriteArrayList<>();
    private static final List<String> LOSSES = new CopyOnWriteArrayList<>();

    private PartitionEvents() {
    }

    public static void listen(HazelcastInstance client) {
        client.getPartitionService().addMigrationListener(new PartitionEvents());
        client.getPartitionService().addPartitionLostListener(
                event -> LOSSES.add(event.getPartitionId() + " " + event.getLostBackupCount()));
    }

    public static List<String> migrations(HazelcastInstance client) {
        return MIGRATIONS;
    }

    public static List<String> losses(HazelcastInstance client) {
        return LOSSES;
    }

    @Override
    public void migrationStarted(MigrationState state) {
        MIGRATIONS.add("started " + describe(state));
    }

    @Override
    public void migrationFinished(MigrationState state) {
        MIGRATIONS.add("finished " + describe(state));
    }

    @Override
    public void replicaMigrationCompleted(ReplicaMigrationEvent event) {
        Member source = event.getSource();
        MIGRATIONS.add(event.getPartitionId() + " " + event.getReplicaIndex() + " "
                + (source == null ? "none" : source.getUuid()) + " " + event.isSuccess() + " "
                + event.getElapsedTime() + " " + describe(event.getMigrationState()));
    }

    @Override
    public void replicaMigrationFailed(ReplicaMigrationEvent event) {
        replicaMigrationCompleted(event);
    }

    private static String describe(MigrationState state) {
        return state.getStartTime() + " " + state.getCompletedMigrations() + "/" + state.getPlannedMigrations()
                + " " + state.getTotalElapsedTime();
    }
}
