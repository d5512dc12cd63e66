//! The snapshot of what a client has done.

use std::sync::Arc;
use std::time::Duration;

use crate::cluster::Cluster;
use crate::proxy::near_cache::{NearCacheStatistics, NearCaches};

/// What a client has done since it started, and what it is doing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The requests made, retries and the client's own included, but not heartbeats.
    pub calls: u64,
    /// How many of them were retries.
    pub retries: u64,
    /// The requests that are queued on a connection, or await their reply.
    pub calls_in_flight: usize,
    /// The members that it is connected to.
    pub connections: usize,
    /// The bytes written to members, heartbeats included, before any encryption.
    pub bytes_sent: u64,
    /// The bytes read from members, counted in the same way.
    pub bytes_received: u64,
    /// How long requests have waited for room below
    /// [`max_calls_in_flight`](crate::ClientBuilder::max_calls_in_flight), added up.
    pub backpressure_wait: Duration,
    /// The events that subscribers missed because they fell behind, or that were too large.
    pub events_dropped: u64,
    /// Its Near Caches, in the order of their names.
    pub near_caches: Vec<NearCacheStatistics>,
}

/// The parts of a client that statistics come from. It does not keep the client open.
#[derive(Clone)]
pub(crate) struct Source {
    pub(super) cluster: Cluster,
    near_caches: Arc<NearCaches>,
}

impl Source {
    pub(crate) fn new(cluster: &Cluster, near_caches: &Arc<NearCaches>) -> Self {
        Self { cluster: cluster.detached(), near_caches: Arc::clone(near_caches) }
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let routes = self.cluster.routes();
        let open = || {
            routes
                .links
                .iter()
                .map(|(_, connection)| connection)
                .filter(|connection| connection.is_open())
        };
        let traffic = routes.traffic();
        Statistics {
            calls: traffic.requests,
            retries: self.cluster.retries(),
            calls_in_flight: open().map(|connection| connection.load().pending).sum(),
            connections: open().count(),
            bytes_sent: traffic.bytes_sent,
            bytes_received: traffic.bytes_received,
            backpressure_wait: traffic.backpressure_wait,
            events_dropped: self.cluster.events_dropped(),
            near_caches: self.near_caches.statistics(),
        }
    }
}
