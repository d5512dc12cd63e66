package peer;

import com.hazelcast.config.AdvancedNetworkConfig;
import com.hazelcast.config.Config;
import com.hazelcast.config.ServerSocketEndpointConfig;
import com.hazelcast.config.TcpIpConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.instance.EndpointQualifier;
import com.hazelcast.spi.MemberAddressProvider;
import java.net.InetSocketAddress;
import java.util.ArrayList;

/**
 * Gives each member of a proxied cluster a loopback address of its own for the traffic between members, so that a
 * firewall can tell them apart. The address is 127.1.0.0 plus the member's port. This needs Linux.
 */
public final class DistinctAddresses implements MemberAddressProvider {
    private final int memberPort;
    private final ServerSocketEndpointConfig clients;

    private DistinctAddresses(AdvancedNetworkConfig network) {
        memberPort = endpoint(network, EndpointQualifier.MEMBER).getPort();
        clients = endpoint(network, EndpointQualifier.CLIENT);
    }

    public static void configure(Config config) {
        AdvancedNetworkConfig network = config.getAdvancedNetworkConfig();
        network.getMemberAddressProviderConfig().setEnabled(true).setImplementation(new DistinctAddresses(network));
        endpoint(network, EndpointQualifier.MEMBER).getInterfaces().setEnabled(false);
        TcpIpConfig join = network.getJoin().getTcpIpConfig();
        join.setMembers(new ArrayList<>(join.getMembers().stream().map(DistinctAddresses::moved).toList()));
        if (join.getRequiredMember() != null) {
            join.setRequiredMember(moved(join.getRequiredMember()));
        }
        // Outgoing connections must come from that address too.
        config.setProperty("hazelcast.socket.client.bind", "true");
        config.setProperty("hazelcast.socket.client.bind.any", "false");
    }

    /** The IP address from and to which this member's traffic with the others goes. */
    public static String host(HazelcastInstance member) {
        return member.getCluster().getLocalMember().getAddress().getHost();
    }

    @Override
    public InetSocketAddress getBindAddress() {
        return new InetSocketAddress(hostOf(memberPort), memberPort);
    }

    @Override
    public InetSocketAddress getBindAddress(EndpointQualifier qualifier) {
        return EndpointQualifier.CLIENT.equals(qualifier) ? loopback(clients.getPort()) : getBindAddress();
    }

    @Override
    public InetSocketAddress getPublicAddress() {
        return getBindAddress();
    }

    @Override
    public InetSocketAddress getPublicAddress(EndpointQualifier qualifier) {
        return EndpointQualifier.CLIENT.equals(qualifier)
                ? loopback(portOf(clients.getPublicAddress()))
                : getBindAddress();
    }

    private static ServerSocketEndpointConfig endpoint(AdvancedNetworkConfig network, EndpointQualifier qualifier) {
        return (ServerSocketEndpointConfig) network.getEndpointConfigs().get(qualifier);
    }

    private static InetSocketAddress loopback(int port) {
        return new InetSocketAddress("127.0.0.1", port);
    }

    private static String moved(String address) {
        return hostOf(portOf(address)) + ":" + portOf(address);
    }

    private static String hostOf(int port) {
        return "127.1." + port / 256 + "." + port % 256;
    }

    private static int portOf(String address) {
        return Integer.parseInt(address.substring(address.lastIndexOf(':') + 1));
    }
}
