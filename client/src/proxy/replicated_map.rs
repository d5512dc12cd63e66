//! [`ReplicatedMap`], and the type of its writes.

use std::borrow::Borrow;
use std::time::Duration;

use hazelcast_derive::twin;

use super::arguments::millis;
use super::calls::{Deferred, Encoded, call_with_options};
use super::entry_events::entry_events;
use super::structure::{generated_methods, structure};
use crate::cluster::{Call, LateField};
use crate::protocol::codec::replicated_map::PutAll;
use crate::serialization::ToData;

structure! {
    /// A map of which every member has a whole copy. Cheap to clone.
    ///
    /// A call with a key goes to the key's owner, and sees its latest write. The other copies
    /// follow a moment later.
    ReplicatedMap<K, V> {}
    replicated_map, "hz:impl:replicatedMapService"
}
generated_methods!(replicated_map);
entry_events!(ReplicatedMap, replicated_map, |key, predicate, include_value, _flags| {
    (None, None) => AddEntryListener {},
    (Some(key), None) => AddEntryListenerToKey { key },
    (None, Some(predicate)) => AddEntryListenerWithPredicate { predicate },
    (Some(key), Some(predicate)) => AddEntryListenerToKeyWithPredicate { key, predicate },
});

#[twin]
impl<K, V> ReplicatedMap<K, V> {
    /// Stores all of `entries`, in one request.
    pub fn put_all<'a, QK: ToData + ?Sized + 'a, QV: ToData + ?Sized + 'a>(
        &self,
        entries: impl IntoIterator<Item = (&'a QK, &'a QV)>,
    ) -> Call<()>
    where
        K: Borrow<QK>,
        V: Borrow<QV>,
    {
        let out = self.object.cluster.outgoing();
        Call::unless_failed(|| {
            Ok(out.invoke(&PutAll { name: self.name(), entries: &out.entries(entries)? }))
        })
    }
}

/// A [`Call`] that writes to a replicated map.
#[must_use = "a call sends nothing until it is awaited"]
pub struct PutCall<T> {
    call: Deferred<T, Encoded<T, 1>>,
}

call_with_options!(PutCall<T> => T);

impl<T: Send + 'static> PutCall<T> {
    fn new(call: Call<T>, fields: &'static [LateField; 1]) -> Self {
        Self { call: Deferred::encoded(call, fields) }
    }

    /// Has the entry removed this long after the write. Zero, the default, is never.
    pub fn ttl(mut self, ttl: Duration) -> Self {
        self.call.set_field(0, millis(ttl));
        self
    }
}
