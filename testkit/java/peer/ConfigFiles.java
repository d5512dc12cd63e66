package peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.client.config.ClientNetworkConfig;
import com.hazelcast.client.config.ClientSecurityConfig;
import com.hazelcast.client.config.ConnectionRetryConfig;
import com.hazelcast.client.config.XmlClientConfigBuilder;
import com.hazelcast.client.config.YamlClientConfigBuilder;
import com.hazelcast.client.properties.ClientProperty;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.config.override.ExternalConfigurationOverride;
import com.hazelcast.internal.json.Json;
import com.hazelcast.internal.json.JsonObject;
import com.hazelcast.spi.properties.HazelcastProperties;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;

/** Reads config files with the official parser. No client is started from them. */
public final class ConfigFiles {
    private ConfigFiles() {
    }

    /** The text of a file in the Hazelcast jar. */
    public static String resource(HazelcastInstance unused, String name) throws IOException {
        try (InputStream in = ClientConfig.class.getClassLoader().getResourceAsStream(name)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    /** The settings of a file. The variables serve as system properties and as the environment. */
    public static JsonObject read(HazelcastInstance unused, String path, JsonObject variables)
            throws IOException, ReflectiveOperationException {
        Map<String, String> environment = new HashMap<>();
        variables.forEach(variable -> environment.put(variable.getName(), variable.getValue().asString()));
        Properties properties = new Properties();
        properties.putAll(environment);
        ClientConfig config = path.endsWith(".xml")
                ? new XmlClientConfigBuilder(new File(path)).setProperties(properties).build()
                : new YamlClientConfigBuilder(new File(path)).setProperties(properties).build();

        ExternalConfigurationOverride override = new ExternalConfigurationOverride();
        Field field = ExternalConfigurationOverride.class.getDeclaredField("envVariables");
        field.setAccessible(true);
        field.set(override, environment);
        return describe(override.overwriteClientConfig(config));
    }

    // Portable is on its way out, and smart routing is the one name for routing that all versions have.
    @SuppressWarnings({"deprecation", "removal"})
    private static JsonObject describe(ClientConfig config) {
        ClientNetworkConfig network = config.getNetworkConfig();
        ConnectionRetryConfig retry = config.getConnectionStrategyConfig().getConnectionRetryConfig();
        HazelcastProperties properties = new HazelcastProperties(config.getProperties());
        JsonObject nearCaches = Json.object();
        config.getNearCacheConfigMap().forEach((name, cache) -> nearCaches.add(name, Json.object()
                .add("size", cache.getEvictionConfig().getSize())
                .add("ttl", cache.getTimeToLiveSeconds())
                .add("maxIdle", cache.getMaxIdleSeconds())
                .add("invalidate", cache.isInvalidateOnChange())));
        ClientSecurityConfig security = config.getSecurityConfig();
        return Json.object()
                .add("clusterName", config.getClusterName())
                .add("clientName", config.getInstanceName())
                .add("labels", Json.array(config.getLabels().stream().sorted().toArray(String[]::new)))
                .add("addresses", Json.array(network.getAddresses().toArray(new String[0])))
                .add("allMembers", network.isSmartRouting())
                .add("redo", network.isRedoOperation())
                .add("attemptTimeout", network.getConnectionTimeout())
                .add("lazyStart", config.getConnectionStrategyConfig().isAsyncStart())
                .add("reconnect", config.getConnectionStrategyConfig().getReconnectMode().name())
                .add("initialBackoff", retry.getInitialBackoffMillis())
                .add("maxBackoff", retry.getMaxBackoffMillis())
                .add("multiplier", retry.getMultiplier())
                .add("jitter", retry.getJitter())
                .add("connectTimeout", retry.getClusterConnectTimeoutMillis())
                .add("heartbeatInterval", properties.getMillis(ClientProperty.HEARTBEAT_INTERVAL))
                .add("heartbeatTimeout", properties.getMillis(ClientProperty.HEARTBEAT_TIMEOUT))
                .add("callTimeout", properties.getMillis(ClientProperty.INVOCATION_TIMEOUT_SECONDS))
                .add("metrics", config.getMetricsConfig().isEnabled())
                .add("metricsSeconds", config.getMetricsConfig().getCollectionFrequencySeconds())
                .add("byteOrder", config.getSerializationConfig().getByteOrder().toString())
                .add("portableVersion", config.getSerializationConfig().getPortableVersion())
                .add("nearCaches", nearCaches)
                .add("username", security.getUsernamePasswordIdentityConfig() == null
                        ? null : security.getUsernamePasswordIdentityConfig().getUsername());
    }
}
