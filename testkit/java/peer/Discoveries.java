package peer;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.client.config.YamlClientConfigBuilder;
import com.hazelcast.cluster.Address;
import com.hazelcast.config.KubernetesConfig;
import com.hazelcast.config.properties.PropertyDefinition;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.Json;
import com.hazelcast.internal.json.JsonArray;
import com.hazelcast.kubernetes.HazelcastKubernetesDiscoveryStrategyFactory;
import com.hazelcast.logging.Logger;
import com.hazelcast.spi.discovery.DiscoveryNode;
import com.hazelcast.spi.discovery.DiscoveryStrategyFactory;
import java.io.IOException;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;

/** The official client's discovery, by a config file that must name a server on loopback. */
public final class Discoveries {
    private Discoveries() {
    }

    /** The private address, and any public one, of each member that the Kubernetes plugin finds. */
    @SuppressWarnings("rawtypes")
    public static JsonArray kubernetes(HazelcastInstance unused, String path) throws IOException {
        KubernetesConfig section = read(path).getNetworkConfig().getKubernetesConfig();
        DiscoveryStrategyFactory factory = new HazelcastKubernetesDiscoveryStrategyFactory();
        Map<String, Comparable> properties = new HashMap<>();
        for (PropertyDefinition property : factory.getConfigurationProperties()) {
            String value = section.getProperty(property.key());
            if (value != null) {
                properties.put(property.key(), property.typeConverter().convert(value));
            }
        }
        JsonArray found = Json.array();
        for (DiscoveryNode node
                : factory.newDiscoveryStrategy(null, Logger.getLogger(Discoveries.class), properties).discoverNodes()) {
            found.add(Json.array(text(node.getPrivateAddress()), text(node.getPublicAddress())));
        }
        return found;
    }

    /** The ids of the members of the cluster that a new client finds. */
    public static JsonArray members(HazelcastInstance unused, String path) throws IOException {
        HazelcastInstance client = HazelcastClient.newHazelcastClient(read(path));
        try {
            return Json.array(client.getCluster().getMembers().stream()
                    .map(member -> member.getUuid().toString()).toArray(String[]::new));
        } finally {
            client.shutdown();
        }
    }

    private static ClientConfig read(String path) throws IOException {
        ClientConfig config = new YamlClientConfigBuilder(path).build();
        config.getNetworkConfig().getAutoDetectionConfig().setEnabled(false);
        KubernetesConfig kubernetes = config.getNetworkConfig().getKubernetesConfig();
        String server = kubernetes.isEnabled()
                ? kubernetes.getProperty("kubernetes-master")
                : config.getProperty("hazelcast.client.cloud.url");
        if (server == null || !"127.0.0.1".equals(URI.create(server).getHost())) {
            throw new IllegalArgumentException("The file must name a server on 127.0.0.1");
        }
        return config;
    }

    private static String text(Address address) {
        return address == null ? null : address.getHost() + ":" + address.getPort();
    }
}
