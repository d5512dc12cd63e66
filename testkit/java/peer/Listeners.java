package peer;

import com.hazelcast.core.EntryEventType;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.instance.impl.HazelcastInstanceProxy;
import com.hazelcast.map.impl.MapService;
import com.hazelcast.spi.impl.NodeEngine;

/** A member's side of listeners. */
public final class Listeners {
    private Listeners() {
    }

    public static int onMap(HazelcastInstance member, String map) {
        return engine(member).getEventService().getRegistrations(MapService.SERVICE_NAME, map).size();
    }

    /** Publishes the event of a merge, without the split that would cause one. */
    public static void publishMerge(HazelcastInstance member, String map, int key, int value, int merging) {
        NodeEngine engine = engine(member);
        MapService service = engine.getService(MapService.SERVICE_NAME);
        service.getMapServiceContext().getMapEventPublisher().publishEvent(
                engine.getThisAddress(), map, EntryEventType.MERGED, engine.toData(key), null, value, merging);
    }

    static NodeEngine engine(HazelcastInstance member) {
        return ((HazelcastInstanceProxy) member).getOriginal().node.getNodeEngine();
    }
}
