package peer.bench;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.serialization.Data;
import com.hazelcast.internal.serialization.SerializationService;
import com.hazelcast.spi.impl.SerializationServiceSupport;
import java.util.function.Supplier;
import peer.formats.Employee;

/** A record of ten fields to bytes and back, with an explicit serializer and no network. */
final class CompactWorkloads {
    /** So many steps share one look at the clock. */
    private static final int BATCH = 1_000;

    private CompactWorkloads() {
    }

    static Rounds encode(HazelcastInstance client) {
        SerializationService service = ((SerializationServiceSupport) client).getSerializationService();
        return batched(() -> service.toData(Employee.ADA));
    }

    static Rounds decode(HazelcastInstance client) {
        SerializationService service = ((SerializationServiceSupport) client).getSerializationService();
        Data data = service.toData(Employee.ADA);
        return batched(() -> service.toObject(data));
    }

    private static Rounds batched(Supplier<Object> step) {
        // A result that is stored cannot be optimized away.
        Object[] last = new Object[1];
        Rounds batches = Rounds.blocking(number -> {
            for (int i = 0; i < BATCH; i++) {
                last[0] = step.get();
            }
        });
        return millis -> batches.run(millis) * BATCH;
    }
}
