package peer;

import com.hazelcast.config.Config;
import com.hazelcast.config.ServerSocketEndpointConfig;
import com.hazelcast.instance.EndpointQualifier;

/**
 * Has each member of a proxied cluster tell clients a loopback address of its own at which nothing listens, as a pod's
 * address is to a client outside Kubernetes. The address is 127.2.0.0 plus the port of the member's proxy.
 */
public final class PodAddresses {
    private PodAddresses() {
    }

    public static void configure(Config config) {
        ServerSocketEndpointConfig clients = (ServerSocketEndpointConfig)
                config.getAdvancedNetworkConfig().getEndpointConfigs().get(EndpointQualifier.CLIENT);
        int port = Integer.parseInt(clients.getPublicAddress().split(":")[1]);
        clients.setPublicAddress("127.2." + port / 256 + "." + port % 256 + ":" + port);
    }
}
