//! The kinds of structure that can have a Near Cache.

use crate::cluster::{Outgoing, SingleCall};
use crate::protocol::codec::{map, replicated_map};
use crate::protocol::{DataSource, Response};
use crate::proxy::exports::root::{Map, ReplicatedMap};
use crate::proxy::lock::NO_OWNER;
use crate::serialization::FromData;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Map,
    ReplicatedMap,
}

impl Kind {
    pub(crate) fn service(self) -> &'static str {
        match self {
            Self::Map => Map::<(), ()>::SERVICE,
            Self::ReplicatedMap => ReplicatedMap::<(), ()>::SERVICE,
        }
    }

    /// Reads a key from the cluster.
    pub(crate) fn get<V: FromData>(
        self,
        out: &Outgoing<'_>,
        name: &str,
        key: &dyn DataSource,
    ) -> SingleCall<Option<V>> {
        match self {
            Self::Map => out.call(&map::Get { name, key, thread_id: NO_OWNER }, |reply, values| {
                values.optional(map::GetResponse::decode(reply)?.response.as_ref())
            }),
            Self::ReplicatedMap => out.call(&replicated_map::Get { name, key }, |reply, values| {
                values.optional(replicated_map::GetResponse::decode(reply)?.response.as_ref())
            }),
        }
    }
}
