package peer.bench;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonObject;
import com.hazelcast.map.IMap;

/** The workloads on single entries of a map. A lone call is blocking, which is Java's faster way. */
final class MapWorkloads {
    static final long KEYS = 10_000;

    private MapWorkloads() {
    }

    static Rounds get(HazelcastInstance client, JsonObject workload) {
        IMap<Long, String> map = filled(client, workload);
        int inFlight = workload.get("inFlight").asInt();
        return inFlight == 1
                ? Rounds.blocking(number -> map.get(number % KEYS))
                : Rounds.async(inFlight, number -> map.getAsync(number % KEYS));
    }

    static Rounds set(HazelcastInstance client, JsonObject workload) {
        IMap<Long, String> map = filled(client, workload);
        String value = value(workload);
        int inFlight = workload.get("inFlight").asInt();
        return inFlight == 1
                ? Rounds.blocking(number -> map.set(number % KEYS, value))
                : Rounds.async(inFlight, number -> map.setAsync(number % KEYS, value));
    }

    static String value(JsonObject workload) {
        return "v".repeat(workload.get("valueSize").asInt());
    }

    static IMap<Long, String> filled(HazelcastInstance client, JsonObject workload) {
        IMap<Long, String> map = client.getMap(workload.get("name").asString());
        String value = value(workload);
        for (long key = 0; key < KEYS; key++) {
            map.set(key, value);
        }
        return map;
    }
}
