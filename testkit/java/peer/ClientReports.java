package peer;

import com.hazelcast.client.impl.ClientEndpoint;
import com.hazelcast.client.impl.ClientEngine;
import com.hazelcast.client.impl.statistics.ClientStatistics;
import com.hazelcast.client.impl.statistics.ClientStatisticsService;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.instance.impl.HazelcastInstanceProxy;
import com.hazelcast.internal.metrics.MetricConsumer;
import com.hazelcast.internal.metrics.MetricDescriptor;
import com.hazelcast.internal.metrics.impl.MetricsCompressor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a member knows of a client, decoded by the member's own classes. */
public final class ClientReports {
    private ClientReports() {
    }

    /** Returns the client's type, labels, attributes and metrics, or null before its first statistics. */
    public static Map<String, Object> of(HazelcastInstance member, String clientName) {
        ClientEngine engine = ((HazelcastInstanceProxy) member).getOriginal().node.getClientEngine();
        for (ClientEndpoint endpoint : engine.getEndpointManager().getEndpoints()) {
            ClientStatistics statistics = endpoint.getClientStatistics();
            if (clientName.equals(endpoint.getName()) && statistics != null) {
                return Map.of(
                        "type", endpoint.getClientType(),
                        "labels", List.copyOf(endpoint.getLabels()),
                        "attributes", attributes(statistics.clientAttributes()),
                        "metrics", metrics(statistics.metricsBlob()));
            }
        }
        return null;
    }

    private static Map<String, String> attributes(String text) {
        Map<String, String> attributes = new HashMap<>();
        for (String pair : ClientStatisticsService.split(text)) {
            List<String> parts = ClientStatisticsService.split(pair, 0, '=').stream()
                    .map(ClientStatisticsService::unescapeSpecialCharacters).toList();
            attributes.put(parts.get(0), parts.get(1));
        }
        return attributes;
    }

    private static Map<String, Object> metrics(byte[] blob) {
        Map<String, Object> metrics = new HashMap<>();
        MetricsCompressor.extractMetrics(blob, new MetricConsumer() {
            @Override
            public void consumeLong(MetricDescriptor descriptor, long value) {
                metrics.put(descriptor.toString(), value);
            }

            @Override
            public void consumeDouble(MetricDescriptor descriptor, double value) {
                metrics.put(descriptor.toString(), value);
            }
        });
        return metrics;
    }
}
