//! The methods of a cache that give a [`Scan`]. Members go through a cache as through a map.

use hazelcast_derive::blocking_api;

use super::Scan;
use super::reader::Reader;
use super::source::{Batch, Source};
use super::streams::{entry_of, key_of, value_of};
use crate::cluster::SingleCall;
use crate::protocol::codec::cache::{Iterate, IterateEntries};
use crate::proxy::jcache::Cache;
use crate::proxy::object::Object;
use crate::serialization::FromData;

pub(super) type Fetch = fn(&Object, &[(i32, i32)], i32) -> SingleCall<Batch>;

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static> Cache<K, V> {
    /// The cache's keys, fetched in batches.
    #[blocking_api(wrap)]
    pub fn stream_keys(&self) -> Scan<K>
    where
        K: FromData,
    {
        Scan::new(&self.object, Ok(Source::Cache(fetch_keys)), Reader::new(key_of))
    }

    /// The cache's values, fetched in batches.
    #[blocking_api(wrap)]
    pub fn stream_values(&self) -> Scan<V>
    where
        V: FromData,
    {
        Scan::new(&self.object, Ok(Source::Cache(fetch_entries)), Reader::new(value_of))
    }

    /// The cache's entries, fetched in batches. This is no access that puts off their expiry.
    #[doc(alias = "iterator")]
    #[blocking_api(wrap)]
    pub fn stream_entries(&self) -> Scan<(K, V)>
    where
        K: FromData,
        V: FromData,
    {
        Scan::new(&self.object, Ok(Source::Cache(fetch_entries)), Reader::new(entry_of))
    }
}

fn fetch_keys(cache: &Object, iteration_pointers: &[(i32, i32)], batch: i32) -> SingleCall<Batch> {
    let call = cache.cluster.invoke(&Iterate { name: &cache.name, iteration_pointers, batch });
    call.repeatable(true).and_then(|reply| {
        let rows = reply.keys.into_iter().map(|key| (key, None));
        Ok(Batch::new(rows.collect(), reply.iteration_pointers))
    })
}

fn fetch_entries(
    cache: &Object,
    iteration_pointers: &[(i32, i32)],
    batch: i32,
) -> SingleCall<Batch> {
    let request = IterateEntries { name: &cache.name, iteration_pointers, batch };
    cache.cluster.invoke(&request).and_then(|reply| {
        let rows = reply.entries.into_iter().map(|(key, value)| (key, Some(value)));
        Ok(Batch::new(rows.collect(), reply.iteration_pointers))
    })
}
