//! The snapshot of what a client has done.

use std::sync::Arc;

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
        Statistics {
            calls: routes.requests(),
            retries: self.cluster.retries(),
            calls_in_flight: open().map(|connection| connection.load().pending).sum(),
            connections: open().count(),
            near_caches: self.near_caches.statistics(),
        }
    }
}
