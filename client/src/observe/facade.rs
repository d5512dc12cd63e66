//! Hands the statistics to whichever `metrics` recorder is installed.

use std::time::Duration;

use metrics::{counter, gauge};

use super::Source;
use crate::proxy::near_cache::Kind;

pub(super) const DEFAULT_INTERVAL: Duration = Duration::from_secs(5);

pub(super) fn export(source: &Source) {
    let (statistics, client) = (source.statistics(), ("client", source.cluster.client_name()));
    let labels = [client.clone()];
    counter!("hazelcast.calls", &labels).absolute(statistics.calls);
    counter!("hazelcast.retries", &labels).absolute(statistics.retries);
    gauge!("hazelcast.calls_in_flight", &labels).set(statistics.calls_in_flight as f64);
    gauge!("hazelcast.connections", &labels).set(statistics.connections as f64);
    for cache in statistics.near_caches {
        let is_map = cache.service_name == Kind::Map.service();
        let labels = [client.clone(), (if is_map { "map" } else { "replicated_map" }, cache.name)];
        gauge!("hazelcast.near_cache.entries", &labels).set(cache.entries as f64);
        counter!("hazelcast.near_cache.hits", &labels).absolute(cache.hits);
        counter!("hazelcast.near_cache.misses", &labels).absolute(cache.misses);
        counter!("hazelcast.near_cache.evictions", &labels).absolute(cache.evictions);
        counter!("hazelcast.near_cache.expirations", &labels).absolute(cache.expirations);
        counter!("hazelcast.near_cache.invalidations", &labels).absolute(cache.invalidations);
    }
}
