//! The settings for finding members, and for finding them again.

use std::sync::Arc;
use std::time::Duration;

use hazelcast_derive::blocking_api;

use super::ClientBuilder;
use crate::cluster::{AddressMapping, Backoff, Reconnect};

#[blocking_api]
impl ClientBuilder {
    /// How long each step of reaching one address may take: the name look-up, the TCP connection,
    /// and the handshake. The default is 5 s.
    pub fn attempt_timeout(mut self, timeout: Duration) -> Self {
        self.options.attempt_timeout = timeout;
        self
    }

    /// The pauses between attempts to connect.
    pub fn backoff(mut self, backoff: Backoff) -> Self {
        self.options.backoff = backoff;
        self
    }

    /// Whether [`connect`](Self::connect) returns at once, and the client looks for the cluster in
    /// the background as it does after losing it. The default is not to.
    ///
    /// Opening a structure then does not wait for a connection either, so a service can get its
    /// handles and start while the cluster is down.
    pub fn lazy_start(mut self, lazy: bool) -> Self {
        self.options.lazy_start = lazy;
        self
    }

    /// What happens while the client has no connection. By default, calls wait for one.
    pub fn reconnect(mut self, reconnect: Reconnect) -> Self {
        self.options.reconnect = reconnect;
        self
    }

    /// How long the client may be without a connection before it shuts down. By default, forever.
    pub fn reconnect_timeout(mut self, timeout: Duration) -> Self {
        self.options.reconnect_timeout = timeout;
        self
    }

    /// Whether to use the public addresses that discovery plug-ins give members, as in Kubernetes.
    /// By default, a member's public address is tried when its own one fails.
    pub fn public_addresses(mut self, public: bool) -> Self {
        self.options.public_addresses = Some(public);
        self
    }

    /// Translates the `host:port` that a member advertises into the one at which this client can
    /// reach it, as behind Docker's port mapping. `None` leaves an address as it is.
    pub fn map_address(
        mut self,
        mapping: impl Fn(&str) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        self.options.address_mapping = Some(AddressMapping(Arc::new(mapping)));
        self
    }

    /// Sends the client's statistics to the cluster this often, for Management Center. By default
    /// none are sent.
    pub fn statistics_interval(mut self, interval: Duration) -> Self {
        self.options.statistics_interval = Some(interval);
        self
    }
}
