package peer;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.cp.CPGroupId;
import com.hazelcast.cp.session.CPSession;
import com.hazelcast.instance.impl.HazelcastInstanceProxy;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;

/** A member's view of the CP subsystem. Its internals go by reflection, as free members lost them after 5.4. */
public final class CpMembers {
    private CpMembers() {
    }

    /** The ids of the group's open sessions. */
    public static List<Long> sessions(HazelcastInstance member, String group) {
        return member.getCPSubsystem().getCPSessionManagementService().getAllSessions(group)
                .toCompletableFuture().join().stream().map(CPSession::id).toList();
    }

    public static void closeSessions(HazelcastInstance member, String group) {
        for (long id : sessions(member, group)) {
            member.getCPSubsystem().getCPSessionManagementService()
                    .forceCloseSession(group, id).toCompletableFuture().join();
        }
    }

    public static boolean leads(HazelcastInstance member, String group) throws ReflectiveOperationException {
        Object node = raftNode(member, group);
        return node != null && field(field(node, "state"), "localEndpoint")
                .equals(field(field(node, "state"), "leader"));
    }

    /** How many waiters this member has for a structure of the service. */
    public static int waiters(HazelcastInstance member, String service, String group, String name)
            throws ReflectiveOperationException {
        return size(resource(member, service, group, name), "waitKeys");
    }

    /** How many requests this member remembers for a lock. */
    public static int remembered(HazelcastInstance member, String group, String lock)
            throws ReflectiveOperationException {
        return size(resource(member, "hz:raft:lockService", group, lock), "ownerInvocationRefUids");
    }

    private static Object resource(HazelcastInstance member, String service, String group, String name)
            throws ReflectiveOperationException {
        Object node = raftNode(member, group);
        Map<?, ?> registries = (Map<?, ?>) field(service(member, service), "registries");
        Object registry = node == null ? null : registries.get(field(node, "groupId"));
        return registry == null ? null : ((Map<?, ?>) field(registry, "resources")).get(name);
    }

    private static int size(Object resource, String map) throws ReflectiveOperationException {
        return resource == null ? 0 : ((Map<?, ?>) field(resource, map)).size();
    }

    private static Object service(HazelcastInstance member, String name) {
        return ((HazelcastInstanceProxy) member).getOriginal().node.getNodeEngine().getService(name);
    }

    /** Asks no other member, as that one may be frozen. */
    private static Object raftNode(HazelcastInstance member, String group) throws ReflectiveOperationException {
        Map<?, ?> nodes = (Map<?, ?>) field(service(member, "hz:core:raft"), "nodes");
        return nodes.keySet().stream().filter(id -> ((CPGroupId) id).getName().equals(group))
                .findAny().map(nodes::get).orElse(null);
    }

    private static Object field(Object object, String name) throws ReflectiveOperationException {
        for (Class<?> type = object.getClass(); type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (field.getName().equals(name)) {
                    field.setAccessible(true);
                    return field.get(object);
                }
            }
        }
        throw new NoSuchFieldException(name);
    }
}
