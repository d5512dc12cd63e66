//! Adds the configs of structures to a running cluster, which Hazelcast calls dynamic configuration.
//!
//! ```no_run
//! # async fn example(client: hazelcast::Client) -> hazelcast::Result<()> {
//! use hazelcast::cluster_config::MapConfig;
//!
//! let half_hour = std::time::Duration::from_secs(30 * 60);
//! let sessions = MapConfig::new("sessions-*").time_to_live(half_hour).backup_count(2);
//! client.cluster_config().add(sessions).await?;
//! # Ok(()) }
//! ```
//!
//! Every default is Java's. Members count most times in seconds, to which they are rounded up.

mod params;

/// The builders of protocol-defs/DynamicConfig.yaml.
mod generated {
    include!(concat!(env!("OUT_DIR"), "/builders/dynamic_config.rs"));
}

use std::fmt;

use hazelcast_derive::blocking_api;

pub use self::generated::*;
use crate::cluster::{Call, Cluster, ConfigId};
use crate::error::Result;
use crate::protocol::RequestMessage;

/// The cluster's dynamic configuration. Cheap to clone.
#[derive(Clone)]
pub struct ClusterConfig {
    pub(crate) cluster: Cluster,
}

crate::cluster::telemetry::subject!(ClusterConfig, |config| &config.cluster);

#[blocking_api]
impl ClusterConfig {
    /// Gives `config` to every member. Add it before its structures are first used, as one that
    /// exists keeps its settings. Adding an equal config again does nothing.
    ///
    /// The client gives it to a restarted cluster too, before any call. With
    /// [`lazy_start`](crate::ClientBuilder::lazy_start) and no connection, this returns at once: the
    /// config goes first when there is one, and a refusal is then logged as a warning.
    ///
    /// # Errors
    /// [`Config`](crate::ErrorKind::Config) if the cluster has a different config of this kind and
    /// name, and [`InvalidArgument`](crate::ErrorKind::InvalidArgument) if a setting is out of range.
    ///
    /// # Cancel safety
    /// After a call that was dropped or timed out, the cluster may have the config, but a restarted
    /// one does not get it. Add it again.
    pub fn add(&self, config: impl Into<StructureConfig>) -> Call<()> {
        config.into().add_to(self.cluster.clone())
    }
}

impl fmt::Debug for ClusterConfig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClusterConfig").finish_non_exhaustive()
    }
}

/// The config of any kind of structure. Each, such as a [`MapConfig`], converts into it.
#[derive(Clone)]
pub struct StructureConfig {
    id: ConfigId,
    request: Result<RequestMessage>,
}

impl StructureConfig {
    fn new(kind: &'static str, name: &str, request: Result<RequestMessage>) -> Self {
        Self { id: ConfigId { kind, name: name.into() }, request }
    }

    fn add_to(self, cluster: Cluster) -> Call<()> {
        let Self { id, request } = self;
        Call::composite(async move {
            let added = async { cluster.add_config(&id, request?).await };
            added.await.map_err(|error| error.context(format_args!("cannot add {id}")))
        })
    }
}

impl fmt::Debug for StructureConfig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(self.id.kind).field("name", &self.id.name).finish_non_exhaustive()
    }
}
