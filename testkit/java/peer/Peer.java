package peer;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonObject;
import com.hazelcast.internal.json.JsonValue;
import java.io.IOException;
import java.util.List;
import testkit.Commands;
import testkit.Server;

/** The main class of the peer: the official client, steered by a test. */
public final class Peer {
    private Peer() {
    }

    public static void main(String[] arguments) throws IOException {
        new Server(Peer::start).run();
    }

    /** The config of a client that talks to the given addresses and probes for no others. */
    public static ClientConfig config(String clusterName, List<String> addresses) {
        ClientConfig config = new ClientConfig().setClusterName(clusterName);
        config.getNetworkConfig().setAddresses(addresses).getAutoDetectionConfig().setEnabled(false);
        return config;
    }

    private static HazelcastInstance start(JsonObject settings) throws ReflectiveOperationException {
        List<String> addresses =
                settings.get("addresses").asArray().values().stream().map(JsonValue::asString).toList();
        ClientConfig config = config(settings.get("clusterName").asString(), addresses);
        Commands.customize(settings.get("customizers"), ClientConfig.class, config);
        return HazelcastClient.newHazelcastClient(config);
    }
}
