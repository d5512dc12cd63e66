package peer;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.jet.Job;
import com.hazelcast.jet.Util;
import com.hazelcast.jet.config.JobConfig;
import com.hazelcast.jet.core.metrics.JobMetrics;
import com.hazelcast.jet.pipeline.Pipeline;
import com.hazelcast.jet.pipeline.Sinks;
import com.hazelcast.jet.pipeline.test.TestSources;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Jet commands. A job goes by the text of its id. */
public final class Jobs {
    private static final Map<String, List<String>> EVENTS = new ConcurrentHashMap<>();

    private Jobs() {
    }

    /** Submits a job of one of the kinds below, with a name unless that is null. */
    public static String start(HazelcastInstance hazelcast, String kind, String name) {
        JobConfig config = new JobConfig().setName(name);
        Job job = switch (kind) {
            case "endless" -> hazelcast.getJet().newJob(endless(), config);
            case "light" -> hazelcast.getJet().newLightJob(endless());
            case "timing out" -> hazelcast.getJet().newJob(endless(), config.setTimeoutMillis(1));
            case "batch" -> hazelcast.getJet().newJob(batch(false), config);
            case "measured" -> hazelcast.getJet().newJob(batch(false), config.setStoreMetricsAfterJobCompletion(true));
            case "failing" -> hazelcast.getJet().newJob(batch(true), config);
            case "suspending" -> hazelcast.getJet().newJob(batch(true), config.setSuspendOnFailure(true));
            default -> throw new IllegalArgumentException(kind);
        };
        return job.getIdString();
    }

    /** The job's number, name, status and submission time. */
    public static String describe(HazelcastInstance hazelcast, String id) {
        Job job = find(hazelcast, id);
        return job.getId() + " " + job.getName() + " " + job.getStatus() + " " + job.getSubmissionTime();
    }

    /** The id of the job that Java finds by this name. */
    public static String named(HazelcastInstance hazelcast, String name) {
        return hazelcast.getJet().getJob(name).getIdString();
    }

    /** The name, value, time and sorted tags of each of the job's measurements. */
    public static List<String> metrics(HazelcastInstance hazelcast, String id) {
        JobMetrics metrics = find(hazelcast, id).getMetrics();
        return metrics.metrics().stream().flatMap(name -> metrics.get(name).stream())
                .map(it -> it.metric() + " " + it.value() + " " + it.timestamp() + " "
                        + it.toString().substring(it.toString().indexOf('[')))
                .toList();
    }

    /** Starts to note the job's status events. */
    public static void listen(HazelcastInstance hazelcast, String id) {
        List<String> events = EVENTS.computeIfAbsent(id, key -> new CopyOnWriteArrayList<>());
        find(hazelcast, id).addStatusListener(event -> events.add(event.getPreviousStatus() + " "
                + event.getNewStatus() + " " + event.getDescription() + " " + event.isUserRequested()));
    }

    /** The events that were noted. */
    public static List<String> events(HazelcastInstance hazelcast, String id) {
        return EVENTS.get(id);
    }

    private static Job find(HazelcastInstance hazelcast, String id) {
        return hazelcast.getJet().getJob(Util.idFromString(id));
    }

    private static Pipeline endless() {
        Pipeline pipeline = Pipeline.create();
        pipeline.readFrom(TestSources.itemStream(1)).withoutTimestamps().writeTo(Sinks.noop());
        return pipeline;
    }

    private static Pipeline batch(boolean fails) {
        Pipeline pipeline = Pipeline.create();
        pipeline.readFrom(TestSources.items(1, 2, 3)).map(number -> {
            if (fails) {
                throw new IllegalStateException("bad item", new ArithmeticException("root cause"));
            }
            return number;
        }).setName("prüfen-😀").writeTo(Sinks.noop());
        return pipeline;
    }
}
