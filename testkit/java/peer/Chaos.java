package peer;

import com.hazelcast.cluster.ClusterState;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.cp.CPGroup;
import com.hazelcast.cp.CPGroupId;
import com.hazelcast.cp.CPMember;
import com.hazelcast.cp.CPSubsystemManagementService;
import java.util.List;
import java.util.UUID;

/** The commands by which the chaos test sees and changes a member. */
public final class Chaos {
    private Chaos() {
    }

    /** A member takes a new id when it merges back after a split. */
    public static UUID id(HazelcastInstance member) {
        return member.getCluster().getLocalMember().getUuid();
    }

    public static int clusterSize(HazelcastInstance member) {
        return member.getCluster().getMembers().size();
    }

    public static void changeState(HazelcastInstance member, String state) {
        member.getCluster().changeClusterState(ClusterState.valueOf(state));
    }

    /**
     * Makes a restarted member a CP member in place of the one that it was. Call it until it returns true, which it
     * does once every group has that many members again.
     */
    public static boolean restoreCp(HazelcastInstance member, int groupSize) {
        CPSubsystemManagementService cp = member.getCPSubsystem().getCPSubsystemManagementService();
        if (cp.getLocalCPMember() == null) {
            for (CPMember former : cp.getCPMembers().toCompletableFuture().join()) {
                if (former.getAddress().equals(member.getCluster().getLocalMember().getAddress())) {
                    cp.removeCPMember(former.getUuid()).toCompletableFuture().join();
                }
            }
            cp.promoteToCPMember().toCompletableFuture().join();
        }
        for (CPGroupId group : cp.getCPGroupIds().toCompletableFuture().join()) {
            if (cp.getCPGroup(group.getName()).toCompletableFuture().join().members().size() < groupSize) {
                return false;
            }
        }
        return true;
    }

    public static List<String> cpSessions(HazelcastInstance member) {
        long now = System.currentTimeMillis();
        return member.getCPSubsystem().getCPSessionManagementService().getAllSessions(CPGroup.DEFAULT_GROUP_NAME)
                .toCompletableFuture().join().stream()
                .map(session -> String.format("%d of %s, opened %d ms ago, expires in %d ms", session.id(),
                        session.endpointName(), now - session.creationTime(), session.expirationTime() - now))
                .toList();
    }
}
