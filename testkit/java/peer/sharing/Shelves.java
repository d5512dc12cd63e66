package peer.sharing;

import com.hazelcast.core.HazelcastInstance;
import java.math.BigDecimal;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Commands on classes that have no serializer, and so get zero-config Compact. */
public final class Shelves {
    private Shelves() {
    }

    /** Reads the shelf under key 1, writes it back under key 2, and tells what it held. */
    public static List<String> copy(HazelcastInstance hazelcast, String map) {
        Shelf shelf = hazelcast.<Integer, Shelf>getMap(map).get(1);
        hazelcast.getMap(map).set(2, shelf);
        List<Object> fields = new ArrayList<>(List.of(shelf.id, shelf.counted, shelf.worth, shelf.size));
        fields.addAll(List.of(new TreeSet<>(shelf.tags), new TreeSet<>(shelf.rows), shelf.history));
        fields.addAll(List.of(new TreeMap<>(shelf.stock), new TreeMap<>(shelf.boxes), String.valueOf(shelf.notes)));
        return fields.stream().map(Object::toString).toList();
    }

    /** What Java reads under key 1. */
    public static String describe(HazelcastInstance hazelcast, String map) {
        return hazelcast.getMap(map).get(1).toString();
    }

    /** The value under a key that holds a set and a map. */
    public static String find(HazelcastInstance hazelcast, String map) {
        Selection key = new Selection(new HashSet<>(), new HashMap<>());
        key.tags.addAll(List.of("tea", "cup", "pot", "jar"));
        key.limits.putAll(Map.of(18L, 1, 3L, 2, -1L, 3));
        return hazelcast.<Selection, String>getMap(map).get(key);
    }

    enum Size { SMALL, LARGE }

    record Box(String label, int weight) {
    }

    record Selection(Set<String> tags, Map<Long, Integer> limits) {
    }

    static final class Shelf {
        long id;
        OffsetDateTime counted;
        BigDecimal worth;
        Size size;
        Set<String> tags;
        Set<Integer> rows;
        List<Long> history;
        Map<String, Integer> stock;
        Map<Long, Box> boxes;
        Map<String, String> notes;
    }
}
