package peer;

import com.hazelcast.cluster.Address;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.instance.EndpointQualifier;
import com.hazelcast.instance.ProtocolType;
import java.net.UnknownHostException;
import java.util.UUID;

/** Who and where a member is. */
public final class Addresses {
    private Addresses() {
    }

    public static String id(HazelcastInstance member) {
        return member.getCluster().getLocalMember().getUuid().toString();
    }

    /** Has this member advertise a public address for the one with the id, as a discovery plug-in would. */
    public static void setPublic(HazelcastInstance member, String id, String address) throws UnknownHostException {
        String[] parts = address.split(":");
        Address found = new Address(parts[0], Integer.parseInt(parts[1]));
        Listeners.engine(member).getClusterService().getMember(UUID.fromString(id)).getAddressMap()
                .put(EndpointQualifier.resolve(ProtocolType.CLIENT, "public"), found);
    }
}
