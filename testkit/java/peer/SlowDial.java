package peer;

import com.hazelcast.config.Config;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Logger;

/** Holds up a member's first dial for three seconds, as a busy machine can. */
public final class SlowDial {
    private static final Logger DIALS = Logger.getLogger("com.hazelcast.internal.server.tcp.TcpServerConnector");
    private static final AtomicBoolean IS_FIRST = new AtomicBoolean(true);

    private SlowDial() {
    }

    public static void configure(Config config) {
        DIALS.setFilter(entry -> {
            if (entry.getMessage().contains("Connecting to") && IS_FIRST.getAndSet(false)) {
                try {
                    Thread.sleep(3000);
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                }
            }
            return true;
        });
    }
}
