//! The builder's methods for discovery.

use std::time::Duration;

use hazelcast_derive::blocking_api;

use super::ClientBuilder;
use crate::cluster::{AnyDiscovery, Discovery};
use crate::error::Result;

#[blocking_api]
impl ClientBuilder {
    /// Asks `discovery` where the members are, at the start and at each reconnect. By default
    /// nothing is asked.
    ///
    /// It takes the place of an earlier discovery, and of a config file's members. Any
    /// [`address`](Self::address) is tried as well, and `127.0.0.1` is no longer assumed.
    pub fn discovery(mut self, discovery: impl Discovery) -> Self {
        self.forget_members_from_file();
        self.options.discovery = Some(AnyDiscovery::new(discovery));
        self
    }

    /// How long one call of the [`discovery`](Self::discovery) may take. The default is 5 s.
    ///
    /// If other addresses are known, it gets at most half of the
    /// [`connect_timeout`](Self::connect_timeout) or [`reconnect_timeout`](Self::reconnect_timeout).
    pub fn discovery_timeout(mut self, timeout: Duration) -> Self {
        self.options.discovery_timeout = timeout;
        self
    }
}

impl ClientBuilder {
    /// Drops what a config file said of where the members are, as a later call wins.
    pub(super) fn forget_members_from_file(&mut self) {
        if std::mem::take(&mut self.addresses_from_file) {
            self.addresses.clear();
        }
        if std::mem::take(&mut self.discovery_from_file) {
            self.options.discovery = None;
        }
    }

    /// Finds the faults of a built-in discovery's settings, which `lazy_start` would only log.
    pub(super) fn checked_discovery(&self) -> Result<Option<AnyDiscovery>> {
        let Some(discovery) = &self.options.discovery else { return Ok(None) };
        #[cfg(feature = "hazelcast-cloud")]
        if let Some(cloud) = discovery.downcast_ref::<crate::discovery::HazelcastCloud>() {
            cloud.checked()?;
        }
        #[cfg(feature = "kubernetes")]
        if let Some(kubernetes) = discovery.downcast_ref::<crate::discovery::Kubernetes>() {
            kubernetes.check()?;
            let kubernetes = kubernetes.or_public_addresses(self.options.public_addresses);
            return Ok(Some(AnyDiscovery::new(kubernetes)));
        }
        Ok(Some(discovery.clone()))
    }
}
