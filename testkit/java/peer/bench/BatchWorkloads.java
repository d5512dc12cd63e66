package peer.bench;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonObject;
import com.hazelcast.map.IMap;
import java.util.HashMap;
import java.util.Map;

/** The workloads on many entries of a map at once. Each entry counts as an operation. */
final class BatchWorkloads {
    private BatchWorkloads() {
    }

    static Rounds putAll(HazelcastInstance client, JsonObject workload) {
        IMap<Long, String> map = client.getMap(workload.get("name").asString());
        Map<Long, String> entries = entries(workload);
        return perEntry(entries, () -> map.putAll(entries));
    }

    static Rounds getAll(HazelcastInstance client, JsonObject workload) {
        IMap<Long, String> map = client.getMap(workload.get("name").asString());
        Map<Long, String> entries = entries(workload);
        map.putAll(entries);
        return perEntry(entries, () -> {
            // The result deserializes a value only when it is asked for.
            long found = map.getAll(entries.keySet()).values().stream().filter(value -> !value.isEmpty()).count();
            if (found != entries.size()) {
                throw new IllegalStateException("entries are missing");
            }
        });
    }

    private static Rounds perEntry(Map<Long, String> entries, Runnable call) {
        Rounds calls = Rounds.blocking(number -> call.run());
        return millis -> calls.run(millis) * entries.size();
    }

    private static Map<Long, String> entries(JsonObject workload) {
        Map<Long, String> entries = new HashMap<>();
        for (long key = 0; key < workload.get("batch").asLong(); key++) {
            entries.put(key, MapWorkloads.value(workload));
        }
        return entries;
    }
}
