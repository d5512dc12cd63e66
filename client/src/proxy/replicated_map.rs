//! [`ReplicatedMap`].

use hazelcast_derive::blocking_api;

use super::PutCall;
use super::entry_events::entry_events;
use super::items::{self, BatchEntry};
use super::structure::{generated_methods, structure};
use crate::cluster::Call;
use crate::protocol::codec::replicated_map::PutAll;
use crate::serialization::ToData;

structure! {
    /// A map of which every member has a whole copy. Cheap to clone.
    ///
    /// A call with a key goes to the key's owner, and sees its latest write. The other copies
    /// follow a moment later.
    ReplicatedMap<K, V> {}
    "hz:impl:replicatedMapService"
}
generated_methods!(replicated_map);
entry_events!(ReplicatedMap, replicated_map, |key, predicate, include_value, _flags| {
    (None, None) => AddEntryListener {},
    (Some(key), None) => AddEntryListenerToKey { key },
    (None, Some(predicate)) => AddEntryListenerWithPredicate { predicate },
    (Some(key), Some(predicate)) => AddEntryListenerToKeyWithPredicate { key, predicate },
});

#[blocking_api]
impl<K, V> ReplicatedMap<K, V> {
    /// Stores all of `entries`, in one request.
    pub fn put_all(&self, entries: impl IntoIterator<Item: BatchEntry<K, V>>) -> Call<()>
    where
        K: ToData,
        V: ToData,
    {
        let out = self.object.cluster.outgoing();
        Call::unless_failed(|| {
            let entries = &items::entries::<K, V>(&out, entries)?;
            Ok(out.invoke(&PutAll { name: self.name(), entries }))
        })
    }
}
