//! Word that a part of a map is gone.

use hazelcast_derive::blocking_api;
use uuid::Uuid;

use super::Map;
use crate::protocol::Event;
use crate::protocol::codec::map::AddPartitionLostListenerEvent as Wire;
use crate::proxy::SubscribeCall;
use crate::proxy::structure::listener;

/// A partition's owner and all its backups were lost, and with them the map's entries there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartitionLost {
    partition: u32,
    member: Uuid,
}

impl PartitionLost {
    /// The partition's id.
    pub fn partition(&self) -> u32 {
        self.partition
    }

    /// The id of the member that noticed.
    pub fn member_id(&self) -> Uuid {
        self.member
    }
}

#[blocking_api]
impl<K, V> Map<K, V> {
    /// Subscribes to losses of the map's data, as when more members crash than it has backups.
    #[blocking_api(wrap, output = Subscription<PartitionLost>)]
    pub fn subscribe_partition_lost(&self) -> SubscribeCall<PartitionLost> {
        let object = self.object.clone();
        SubscribeCall::new(move |buffering| {
            let out = object.cluster.outgoing();
            let listener = listener!(
                object,
                out,
                map::AddPartitionLostListener {},
                RemovePartitionLostListener
            );
            object.cluster.subscribe(listener, buffering, |message, _| {
                Ok(Wire::decode(message)?.map(|Wire::MapPartitionLost { partition_id, uuid }| {
                    PartitionLost { partition: partition_id.unsigned_abs(), member: uuid }
                }))
            })
        })
    }
}
