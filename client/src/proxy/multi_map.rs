//! [`MultiMap`], and the guard of its locks.

use std::collections::HashMap;

use futures_util::future::try_join_all;
use hazelcast_derive::blocking_api;

pub use super::exports::multi_map::*;
pub use super::exports::root::MultiMap;
use super::items::{self, BatchEntry};
use crate::cluster::{Call, Partition, Target};
use crate::protocol::Data;
use crate::protocol::codec::multi_map::PutAll;
use crate::serialization::ToData;

#[blocking_api]
impl<K, V> MultiMap<K, V> {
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
                let count = map.cluster.partition_count().await?;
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
