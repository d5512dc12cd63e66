package peer.bench;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonObject;
import com.hazelcast.sql.SqlResult;
import com.hazelcast.sql.SqlRow;

/** Streams the rows of a query, and reads every cell. */
final class SqlWorkloads {
    private static final String QUERY =
            "SELECT v, CAST(v AS BIGINT) * 3, CAST(v AS VARCHAR) FROM TABLE(generate_series(1, ?))";

    private SqlWorkloads() {
    }

    static Rounds rows(HazelcastInstance client, JsonObject workload) {
        int size = workload.get("batch").asInt();
        return Rounds.blocking(step -> {
            long count = 0;
            try (SqlResult rows = client.getSql().execute(QUERY, size)) {
                for (SqlRow row : rows) {
                    int number = row.getObject(0);
                    long triple = row.getObject(1);
                    String text = row.getObject(2);
                    count += triple == number * 3L && !text.isEmpty() ? 1 : 0;
                }
            }
            if (count != size) {
                throw new IllegalStateException("expected " + size + " rows, found " + count);
            }
        });
    }
}
