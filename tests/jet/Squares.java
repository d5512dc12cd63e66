import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.jet.pipeline.Pipeline;
import com.hazelcast.jet.pipeline.Sinks;
import com.hazelcast.jet.pipeline.test.TestSources;
import java.util.List;

/** The main class of the tests' jar. Members do not have it. */
public final class Squares {
    private Squares() {
    }

    /** Notes its arguments in the list that the first names. The second says what the job is to do. */
    public static void main(String[] args) {
        HazelcastInstance hazelcast = Hazelcast.bootstrappedInstance();
        hazelcast.getList(args[0]).addAll(List.of(args));
        Pipeline pipeline = Pipeline.create();
        switch (args[1]) {
            case "squares" -> pipeline.readFrom(TestSources.items(1L, 2L, 3L))
                    .writeTo(Sinks.map(args[0], number -> number, number -> number * number));
            case "endless" -> pipeline.readFrom(TestSources.itemStream(1)).withoutTimestamps().writeTo(Sinks.noop());
            default -> throw new IllegalArgumentException("no such pipeline");
        }
        hazelcast.getJet().newJob(pipeline);
    }
}
