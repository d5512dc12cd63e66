//! The snapshot of what a client has done.

use std::sync::Arc;

use hazelcast_derive::blocking_api;

use crate::client::Client;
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
pub(super) struct Source {
    pub(super) cluster: Cluster,
    near_caches: Arc<NearCaches>,
}

impl Source {
    pub(super) fn new(client: &Client) -> Self {
        Self { cluster: client.cluster.detached(), near_caches: Arc::clone(&client.near_caches) }
    }

    pub(super) fn statistics(&self) -> Statistics {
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

#[blocking_api]
impl Client {
    /// The client's counters as they are now. This asks no member.
    #[blocking_api(plain)]
    pub fn statistics(&self) -> Statistics {
        Source::new(self).statistics()
    }
}
