//! [`MultiMap`], and the guard of its locks.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::convert::Infallible;

use futures_util::future::try_join_all;
use hazelcast_derive::blocking_api;

use super::arguments::size;
use super::entry_events::entry_events;
use super::items::{self, BatchEntry};
use super::lock::{NO_OWNER, key_locks, next_id};
use super::structure::{generated_methods, structure};
use crate::cluster::{Call, Partition, Target};
use crate::protocol::Data;
use crate::protocol::codec::multi_map::{PutAll, ValueCount};
use crate::serialization::ToData;

structure! {
    /// A map with several values for a key, spread over the members by key. Cheap to clone.
    ///
    /// A key's values are a set, unless the members' `value-collection-type` makes them a list.
    /// A write to a key that is [locked](Self::lock) waits until it is free, except by
    /// [`put_all`](Self::put_all).
    MultiMap<K, V> {}
    "hz:impl:multiMapService"
}
generated_methods!(multi_map);
key_locks!(MultiMap, KeyGuard, multi_map);
entry_events!(MultiMap filtered by Infallible, multi_map, |key, predicate, include_value, _flags| {
    (None, None) => AddEntryListener { include_value },
    (Some(key), None) => AddEntryListenerToKey { key, include_value },
});

#[blocking_api]
impl<K, V> MultiMap<K, V> {
    /// How many values `key` has.
    pub fn value_count<Q>(&self, key: &Q) -> Call<usize>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        Call::unless_failed(|| {
            let out = self.object.cluster.outgoing();
            let key = out.to_data(key)?;
            let call =
                out.invoke(&ValueCount { name: self.name(), key: &key, thread_id: NO_OWNER });
            // The definition names no partition, but the member needs the key's.
            Ok(call.to(Target::Key(key.partition_hash())).and_then(|count| size(count.response)))
        })
    }

    /// Adds each value to those of its key, with one request for each partition. After an error
    /// some of the pairs may be in.
    ///
    /// Members do not check locks for this call, so it writes to locked keys too.
    pub fn put_all(&self, pairs: impl IntoIterator<Item: BatchEntry<K, V>>) -> Call<()>
    where
        K: ToData,
        V: ToData,
    {
        Call::unless_failed(|| {
            let (map, out) = (self.object.clone(), self.object.cluster.outgoing());
            let mut by_key = HashMap::<Data, Vec<Data>>::new();
            for (key, value) in items::entries::<K, V>(&out, pairs)? {
                by_key.entry(key).or_default().push(value);
            }
            let schemas = out.send_schemas();
            Ok(Call::composite(async move {
                schemas.await?;
                let count = map.cluster.routes().partition_count;
                let mut groups = HashMap::<Partition, Vec<_>>::new();
                for entry in by_key {
                    groups
                        .entry(Partition::of(entry.0.partition_hash(), count))
                        .or_default()
                        .push(entry);
                }
                let calls = groups.iter().map(|(partition, entries)| {
                    let call = map.cluster.invoke(&PutAll { name: &map.name, entries });
                    call.to(Target::Partition(*partition))
                });
                try_join_all(calls.collect::<Vec<_>>()).await.map(drop)
            }))
        })
    }
}
