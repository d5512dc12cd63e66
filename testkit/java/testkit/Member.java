package testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hazelcast.config.Config;
import com.hazelcast.config.YamlConfigBuilder;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;

/** The main class of a member, and the commands by which the testkit steers it. */
public final class Member {
    private static final int JOIN_ATTEMPTS = 5;

    private Member() {
    }

    public static void main(String[] arguments) throws IOException {
        new Server(Member::start).run();
    }

    /** Hazelcast gives up on a required member that it cannot dial in one second, as on a busy machine. */
    private static HazelcastInstance start(JsonObject settings) throws ReflectiveOperationException {
        for (int attempt = 1;; attempt++) {
            try {
                return Hazelcast.newHazelcastInstance(config(settings));
            } catch (IllegalStateException e) {
                if (attempt == JOIN_ATTEMPTS || !"Node failed to start!".equals(e.getMessage())) {
                    throw e;
                }
            }
        }
    }

    private static Config config(JsonObject settings) throws ReflectiveOperationException {
        byte[] yaml = settings.get("config").asString().getBytes(UTF_8);
        Config config = new YamlConfigBuilder(new ByteArrayInputStream(yaml)).build();
        Commands.customize(settings.get("customizers"), Config.class, config);
        return config;
    }

    public static boolean isSafe(HazelcastInstance member, int size) {
        return member.getCluster().getMembers().size() == size && member.getPartitionService().isClusterSafe();
    }

    public static boolean isCpReady(HazelcastInstance member) {
        return member.getCPSubsystem().getCPSubsystemManagementService().isDiscoveryCompleted();
    }

    public static void shutdown(HazelcastInstance member) {
        member.shutdown();
    }
}
