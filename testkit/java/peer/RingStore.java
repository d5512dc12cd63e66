package peer;

import com.hazelcast.config.Config;
import com.hazelcast.config.InMemoryFormat;
import com.hazelcast.config.RingbufferStoreConfig;
import com.hazelcast.ringbuffer.RingbufferStore;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** Keeps the ringbuffer "stored" in the file that the property "ring.file" names, one string a line. */
public final class RingStore implements RingbufferStore<String> {
    private final Path file;

    private RingStore(Path file) {
        this.file = file;
    }

    public static void configure(Config config) {
        RingStore store = new RingStore(Path.of(config.getProperty("ring.file")));
        config.getRingbufferConfig("stored").setInMemoryFormat(InMemoryFormat.OBJECT)
                .setRingbufferStoreConfig(new RingbufferStoreConfig().setStoreImplementation(store));
    }

    @Override
    public void store(long sequence, String item) {
        try {
            Files.write(file, List.of(item), StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void storeAll(long firstSequence, String[] items) {
        throw new UnsupportedOperationException("add one item at a time");
    }

    @Override
    public String load(long sequence) {
        return lines().get((int) sequence);
    }

    @Override
    public long getLargestSequence() {
        return lines().size() - 1L;
    }

    private List<String> lines() {
        try {
            return Files.readAllLines(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
