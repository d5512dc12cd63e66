//! The builder's methods for credentials and TLS.

use hazelcast_derive::blocking_api;

use super::ClientBuilder;
use crate::cluster::Credentials;
#[cfg(feature = "tls")]
use crate::network::{Tls, Transport};

#[blocking_api]
impl ClientBuilder {
    /// What to show to a cluster that has security turned on. One that has not refuses them.
    pub fn credentials(mut self, credentials: Credentials) -> Self {
        self.options.credentials = Some(credentials);
        self
    }
}

#[cfg(feature = "tls")]
#[blocking_api]
impl ClientBuilder {
    /// Uses TLS for every connection. Needs the `tls` feature.
    pub fn tls(mut self, tls: Tls) -> Self {
        self.options.transport = Transport::Tls(tls);
        self
    }
}
