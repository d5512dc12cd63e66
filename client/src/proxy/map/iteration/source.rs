//! Fetching one batch of a partition.

use std::collections::BTreeSet;

use super::cursor::{Pointers, fingerprint};
use crate::cluster::{Cluster, Partition, Serialized, SingleCall, Target};
use crate::error::Result;
use crate::protocol::Data;
use crate::protocol::codec::map as codec;
use crate::proxy::object::Object;
use crate::proxy::query::predicate::Predicate;
use crate::proxy::query::result::or_null;
use crate::serialization::ToData;

const BUCKET_SLACK: i32 = 16;

/// A key or a projection's result, and the value if it comes apart from its key.
pub(super) type Row = (Data, Option<Data>);

pub(super) struct Batch {
    pub(super) rows: Vec<Row>,
    /// Where the partition goes on, if it does.
    pub(super) next: Option<Pointers>,
}

impl Batch {
    pub(super) fn new(rows: Vec<Row>, pointers: Pointers) -> Self {
        let goes_on = !rows.is_empty() && pointers.last().is_some_and(|&(bucket, _)| bucket >= 0);
        Self { rows, next: goes_on.then_some(pointers) }
    }
}

pub(super) enum Source {
    Keys,
    Entries,
    Query(Box<Query>),
    /// A cache's keys or entries, by the function that asks for a batch of them.
    #[cfg(feature = "jcache")]
    Cache(super::cache::Fetch),
}

pub(super) struct Query {
    predicate: Serialized,
    projection: Serialized,
    /// Those of a partition predicate. Members take only its inner predicate here.
    key_hashes: Vec<i32>,
    /// Whether a result includes its entry's key.
    keyed: bool,
}

impl Source {
    pub(super) fn query(
        cluster: &Cluster,
        predicate: &Predicate,
        projection: &impl ToData,
        keyed: bool,
    ) -> Result<Self> {
        let (keys, predicate) = predicate.split();
        let hash = |key| Ok(cluster.serialize(key)?.data().partition_hash());
        Ok(Self::Query(Box::new(Query {
            predicate: cluster.serialize(predicate)?,
            projection: cluster.serialize(projection)?,
            key_hashes: keys.iter().map(hash).collect::<Result<_>>()?,
            keyed,
        })))
    }

    /// The partitions to go through, in order.
    pub(super) fn partitions(&self, count: i32) -> BTreeSet<i32> {
        match self {
            Self::Query(query) if !query.key_hashes.is_empty() => {
                query.key_hashes.iter().map(|&hash| Partition::of(hash, count).id).collect()
            }
            _ => (0..count).collect(),
        }
    }

    /// `None` if rows of two entries may look alike.
    pub(super) fn fingerprint(&self, (identity, _): &Row) -> Option<u64> {
        let keyed = !matches!(self, Self::Query(query) if !query.keyed);
        keyed.then(|| fingerprint(identity.as_bytes()))
    }

    pub(super) fn fetch(
        &self,
        map: &Object,
        partition: Partition,
        iteration_pointers: &[(i32, i32)],
        batch: i32,
    ) -> SingleCall<Batch> {
        let (name, out) = (&*map.name, map.cluster.outgoing());
        let call = match self {
            Self::Keys => out
                .invoke(&codec::FetchKeys { name, iteration_pointers, batch })
                .and_then(|reply| {
                    let rows = reply.keys.into_iter().map(|key| (key, None));
                    Ok(Batch::new(rows.collect(), reply.iteration_pointers))
                }),
            Self::Entries => out
                .invoke(&codec::FetchEntries { name, iteration_pointers, batch })
                .and_then(|reply| {
                    let rows = reply.entries.into_iter().map(|(key, value)| (key, Some(value)));
                    Ok(Batch::new(rows.collect(), reply.iteration_pointers))
                }),
            #[cfg(feature = "jcache")]
            Self::Cache(fetch) => fetch(map, iteration_pointers, batch),
            Self::Query(query) => {
                let (projection, predicate) =
                    (out.reuse(&query.projection), out.reuse(&query.predicate));
                let request = codec::FetchWithQuery {
                    name,
                    iteration_pointers,
                    batch,
                    projection,
                    predicate,
                };
                out.invoke(&request).and_then(|reply| {
                    let rows = reply.results.into_iter().map(|result| Ok((or_null(result)?, None)));
                    Ok(Batch::new(rows.collect::<Result<_>>()?, reply.iteration_pointers))
                })
            }
        };
        // A member ends a batch only with a whole bucket of its hash table.
        call.to(Target::Partition(partition)).batch_of(batch + BUCKET_SLACK)
    }
}
