//! What a Near Cache counts.

use std::sync::atomic::{AtomicU64, Ordering};

use crossbeam_utils::CachePadded;

use super::Kind;
use crate::cluster::{STRIPES, thread_stripe};

/// The counts of one map's Near Cache, since it was made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NearCacheStatistics {
    /// The name of the map.
    pub name: String,
    /// The map's `service_name`, which tells a replicated map from a map of the same name.
    pub service_name: &'static str,
    /// The entries held now. One that has expired counts for a few seconds more.
    pub entries: usize,
    /// The keys that were read from the cache.
    pub hits: u64,
    /// The keys that had to be read from the cluster.
    pub misses: u64,
    /// The entries that made room for others.
    pub evictions: u64,
    /// The entries that reached their ttl or their max idle time.
    pub expirations: u64,
    /// The entries that were dropped because they had changed, or might have.
    pub invalidations: u64,
}

#[derive(Default)]
pub(super) struct Counters {
    hits: [CachePadded<Counter>; STRIPES],
    pub(super) misses: Counter,
    pub(super) evictions: Counter,
    pub(super) expirations: Counter,
    pub(super) invalidations: Counter,
}

impl Counters {
    #[inline]
    pub(super) fn count_hit(&self) {
        self.hits[thread_stripe()].increment();
    }

    pub(super) fn snapshot(&self, kind: Kind, name: &str, entries: usize) -> NearCacheStatistics {
        let read = |counter: &Counter| counter.0.load(Ordering::Relaxed);
        NearCacheStatistics {
            name: name.to_owned(),
            service_name: kind.service(),
            entries,
            hits: self.hits.iter().map(|stripe| read(stripe)).sum(),
            misses: read(&self.misses),
            evictions: read(&self.evictions),
            expirations: read(&self.expirations),
            invalidations: read(&self.invalidations),
        }
    }
}

#[derive(Default)]
pub(super) struct Counter(AtomicU64);

impl Counter {
    #[inline]
    pub(super) fn increment(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}
