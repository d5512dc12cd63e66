package peer;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.client.config.XmlClientConfigBuilder;
import com.hazelcast.core.HazelcastInstance;
import java.io.File;
import java.io.IOException;
import java.util.List;

/** Lets a test see what the official client sends to authenticate. */
public final class Logins {
    private Logins() {
    }

    /** Tries once to connect with the credentials of an XML file, and tells whether it got in. */
    public static boolean attempt(HazelcastInstance unused, String address, String path) throws IOException {
        ClientConfig config = Peer.config("dev", List.of(address));
        config.setSecurityConfig(new XmlClientConfigBuilder(new File(path)).build().getSecurityConfig());
        config.getConnectionStrategyConfig().getConnectionRetryConfig().setClusterConnectTimeoutMillis(0);
        try {
            HazelcastClient.newHazelcastClient(config).shutdown();
            return true;
        } catch (IllegalStateException refused) {
            return false;
        }
    }
}
