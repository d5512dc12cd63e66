package peer.bench;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.serialization.Data;
import com.hazelcast.internal.serialization.SerializationService;
import com.hazelcast.spi.impl.SerializationServiceSupport;
import java.util.function.Supplier;
import peer.formats.Employee;

/** A record of ten fields to bytes and back, with an explicit serializer and no network. */
final class CompactWorkloads {
    private CompactWorkloads() {
    }

    static Rounds encode(HazelcastInstance client, int batch) {
        SerializationService service = ((SerializationServiceSupport) client).getSerializationService();
        return batched(batch, () -> service.toData(Employee.ADA));
    }

    static Rounds decode(HazelcastInstance client, int batch) {
        SerializationService service = ((SerializationServiceSupport) client).getSerializationService();
        Data data = service.toData(Employee.ADA);
        return batched(batch, () -> service.toObject(data));
    }

    /** The steps of a batch share one look at the clock. */
    private static Rounds batched(int batch, Supplier<Object> step) {
        // A result that is stored cannot be optimized away.
        Object[] last = new Object[1];
        return Rounds.blocking(number -> {
            for (int i = 0; i < batch; i++) {
                last[0] = step.get();
            }
        });
    }
}
