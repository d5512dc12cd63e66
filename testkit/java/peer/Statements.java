package peer;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.jet.Job;
import com.hazelcast.jet.core.JobNotFoundException;
import com.hazelcast.sql.SqlResult;
import com.hazelcast.sql.SqlRow;
import java.util.List;
import java.util.stream.IntStream;

/** SQL commands. */
public final class Statements {
    private Statements() {
    }

    /** Stores each row of a query in a map, under its position, and returns what it says of its columns. */
    public static List<String> copyRows(HazelcastInstance hazelcast, String query, String map) {
        try (SqlResult result = hazelcast.getSql().execute(query)) {
            int width = result.getRowMetadata().getColumnCount();
            int position = 0;
            for (SqlRow row : result) {
                hazelcast.getMap(map).set(position++, IntStream.range(0, width).mapToObj(row::getObject).toArray());
            }
            return result.getRowMetadata().getColumns().stream()
                    .map(column -> column.getName() + " " + column.getType() + " " + column.isNullable()).toList();
        }
    }

    /** Counts the running queries whose text has the given word. */
    public static long running(HazelcastInstance hazelcast, String word) {
        return hazelcast.getJet().getJobs().stream().filter(job -> mentions(job, word)).count();
    }

    private static boolean mentions(Job job, String word) {
        try {
            String text = job.getConfig().getArgument("__sql.queryText");
            return text != null && text.contains(word);
        } catch (JobNotFoundException ended) {
            return false;
        }
    }
}
