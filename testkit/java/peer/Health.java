package peer;

import com.hazelcast.cluster.Cluster;
import com.hazelcast.cluster.ClusterState;
import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.cluster.impl.ClusterServiceImpl;
import com.hazelcast.internal.partition.IPartition;
import com.hazelcast.spi.impl.NodeEngineImpl;
import com.hazelcast.spi.impl.operationparker.impl.OperationParkerImpl;
import com.hazelcast.spi.impl.operationservice.BlockingOperation;
import com.hazelcast.spi.impl.operationservice.impl.Invocation;
import com.hazelcast.spi.impl.operationservice.impl.InvocationRegistry;
import com.hazelcast.spi.impl.operationservice.impl.OperationServiceImpl;
import java.lang.reflect.Field;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/** Makes a cluster unwell from inside a member, and shows what a member holds. */
public final class Health {
    private Health() {
    }

    public static void setState(HazelcastInstance member, String state) {
        member.getCluster().changeClusterState(ClusterState.valueOf(state));
    }

    /**
     * By reflection, as releases before 5.4 cannot. It needs three members: of two, the master refuses a demotion that
     * has taken over a second.
     */
    public static void demote(HazelcastInstance member) throws ReflectiveOperationException {
        Cluster.class.getMethod("demoteLocalDataMember").invoke(member.getCluster());
    }

    public static void promote(HazelcastInstance member) {
        member.getCluster().promoteLocalLiteMember();
    }

    /** Has this member give up on another, as it would in a network split. */
    public static void suspect(HazelcastInstance member, String id) {
        ClusterServiceImpl cluster = (ClusterServiceImpl) Listeners.engine(member).getClusterService();
        Member other = cluster.getMember(UUID.fromString(id));
        if (other != null) {
            cluster.suspectMember(other, "a test splits the cluster", true);
        }
    }

    /** The ids of the owner of a key's partition, and then of its backups. */
    public static List<String> replicas(HazelcastInstance member, String key) {
        int id = member.getPartitionService().getPartition(key).getPartitionId();
        IPartition partition = Listeners.engine(member).getPartitionService().getPartition(id);
        return IntStream.range(0, member.getCluster().getMembers().size())
                .mapToObj(index -> Listeners.engine(member).getClusterService()
                        .getMember(partition.getReplicaAddress(index)).getUuid().toString())
                .toList();
    }

    public static long backupItems(HazelcastInstance member, String queue) {
        return member.getQueue(queue).getLocalQueueStats().getBackupItemCount();
    }

    /** How many calls wait on this member for a lock, an item or room. */
    public static int waiters(HazelcastInstance member) {
        return ((OperationParkerImpl) ((NodeEngineImpl) Listeners.engine(member)).getOperationParker())
                .getTotalValidWaitingOperationCount();
    }

    /** How many unanswered calls that can wait this member has for one structure. */
    public static long waitersFor(HazelcastInstance member, String name) {
        long count = 0;
        for (Invocation<?> call : calls(member)) {
            if (call.op instanceof BlockingOperation op && name.equals(op.getWaitKey().getObjectName())) {
                count++;
            }
        }
        return count;
    }

    /** How many calls of this member still wait for another member, by that one's id. */
    public static long callsTo(HazelcastInstance member, String id) throws ReflectiveOperationException {
        Field target = Invocation.class.getDeclaredField("targetMember");
        target.setAccessible(true);
        long count = 0;
        for (Invocation<?> call : calls(member)) {
            if (target.get(call) instanceof Member other && id.equals(other.getUuid().toString())) {
                count++;
            }
        }
        return count;
    }

    private static InvocationRegistry calls(HazelcastInstance member) {
        return ((OperationServiceImpl) Listeners.engine(member).getOperationService()).getInvocationRegistry();
    }
}
