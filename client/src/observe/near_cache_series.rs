//! The metrics of Near Caches, for a bounded number of maps.

use std::collections::HashMap;

use metrics::{counter, gauge};

use crate::proxy::near_cache::{Kind, NearCacheStatistics};

/// How many maps get a label of their own in a client's life. A recorder forgets no label.
const MAX_LABELS: usize = 100;
/// The label for the sum of all further maps.
const OTHER_MAPS: &str = "(other)";

const COUNTERS: [&str; 5] = [
    "hazelcast.near_cache.hits",
    "hazelcast.near_cache.misses",
    "hazelcast.near_cache.evictions",
    "hazelcast.near_cache.expirations",
    "hazelcast.near_cache.invalidations",
];

type Counts = [u64; COUNTERS.len()];
/// The kind of structure, and its name.
type Label = (&'static str, String);

#[derive(Default)]
pub(super) struct NearCacheSeries {
    /// By label. Its counts never fall, also when a cache goes or is made anew.
    series: HashMap<Label, Series>,
    /// The counts of each cache at the last export.
    previous: HashMap<Label, Counts>,
}

#[derive(Default)]
struct Series {
    entries: usize,
    counts: Counts,
}

impl NearCacheSeries {
    pub(super) fn export(&mut self, client: &str, caches: Vec<NearCacheStatistics>) {
        self.update(caches);
        for (label, series) in &self.series {
            let labels = [("client", client.to_owned()), label.clone()];
            gauge!("hazelcast.near_cache.entries", &labels).set(series.entries as f64);
            for (name, count) in COUNTERS.into_iter().zip(series.counts) {
                counter!(name, &labels).absolute(count);
            }
        }
    }

    fn update(&mut self, caches: Vec<NearCacheStatistics>) {
        self.series.values_mut().for_each(|series| series.entries = 0);
        let previous = std::mem::take(&mut self.previous);
        for cache in caches {
            let NearCacheStatistics { hits, misses, evictions, expirations, invalidations, .. } =
                cache;
            let counts = [hits, misses, evictions, expirations, invalidations];
            // Counts that have fallen are those of a new cache.
            let is_same_cache = |before: &&Counts| before.iter().zip(&counts).all(|(a, b)| a <= b);
            let kind =
                if cache.service_name == Kind::Map.service() { "map" } else { "replicated_map" };
            let own = (kind, cache.name);
            let before = previous.get(&own).filter(is_same_cache).copied().unwrap_or_default();

            let has_label = self.series.len() < MAX_LABELS || self.series.contains_key(&own);
            let label = if has_label { own.clone() } else { (kind, OTHER_MAPS.to_owned()) };
            let series = self.series.entry(label).or_default();
            series.entries += cache.entries;
            for ((total, now), before) in series.counts.iter_mut().zip(counts).zip(before) {
                *total += now - before;
            }
            self.previous.insert(own, counts);
        }
    }
}
