//! The settings that the runtime works by.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::backoff::Backoff;
use super::credentials::Credentials;
use super::discovery::AnyDiscovery;
use super::structure_options::StructureOptions;
use crate::network::{Address, Limits, Transport};

/// Which members the client connects to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Routing {
    /// Every member, so that a call goes straight to the owner of its key.
    #[default]
    AllMembers,
    /// One member at a time, which passes calls on to the others.
    SingleMember,
}

/// What a client does when it has lost its last connection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reconnect {
    /// It reconnects, and calls wait for that until their timeout.
    #[default]
    Wait,
    /// It reconnects, and meanwhile calls fail with [`ErrorKind::Connection`](crate::ErrorKind::Connection).
    FailFast,
    /// It shuts down.
    Off,
}

type Translate = dyn Fn(&str) -> Option<String> + Send + Sync;

#[derive(Clone)]
pub(crate) struct AddressMapping(pub(crate) Arc<Translate>);

impl fmt::Debug for AddressMapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("AddressMapping")
    }
}

/// A query cache that a config file defines.
#[cfg(feature = "config-file")]
#[derive(Clone, Debug)]
pub(crate) struct QueryCacheDefinition {
    /// It may have one `*`.
    pub(crate) map_name: String,
    pub(crate) sql: String,
    pub(crate) replay_buffer: Option<usize>,
    pub(crate) max_entries: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) addresses: Vec<Address>,
    pub(crate) discovery: Option<AnyDiscovery>,
    pub(crate) discovery_timeout: Duration,
    pub(crate) cluster_name: String,
    pub(crate) client_name: Option<String>,
    pub(crate) labels: Vec<String>,
    pub(crate) credentials: Option<Credentials>,
    pub(crate) transport: Transport,
    pub(crate) routing: Routing,
    pub(crate) connect_timeout: Duration,
    pub(crate) attempt_timeout: Duration,
    pub(crate) call_timeout: Duration,
    pub(crate) redo: bool,
    pub(crate) backoff: Backoff,
    pub(crate) lazy_start: bool,
    pub(crate) reconnect: Reconnect,
    pub(crate) reconnect_timeout: Duration,
    pub(crate) public_addresses: Option<bool>,
    pub(crate) address_mapping: Option<AddressMapping>,
    pub(crate) statistics_interval: Option<Duration>,
    pub(crate) limits: Limits,
    pub(crate) structures: StructureOptions,
    #[cfg(feature = "config-file")]
    pub(crate) query_caches:
        std::collections::BTreeMap<String, crate::Result<QueryCacheDefinition>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            addresses: Vec::new(),
            discovery: None,
            discovery_timeout: Duration::from_secs(5),
            cluster_name: "dev".to_owned(),
            client_name: None,
            labels: Vec::new(),
            credentials: None,
            transport: Transport::default(),
            routing: Routing::default(),
            connect_timeout: Duration::from_secs(10),
            attempt_timeout: Duration::from_secs(5),
            call_timeout: Duration::from_secs(120),
            redo: false,
            backoff: Backoff::default(),
            lazy_start: false,
            reconnect: Reconnect::default(),
            reconnect_timeout: Duration::MAX,
            public_addresses: None,
            address_mapping: None,
            statistics_interval: None,
            #[cfg(feature = "config-file")]
            query_caches: Default::default(),
            structures: StructureOptions::default(),
            limits: Limits {
                backup_acks: false,
                max_calls_in_flight: 4096,
                max_message_size: 256 * 1024 * 1024,
                heartbeat_interval: Duration::from_secs(5),
                heartbeat_timeout: Duration::from_secs(60),
            },
        }
    }
}
