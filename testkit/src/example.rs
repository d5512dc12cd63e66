use std::env;

use crate::cluster::{Cluster, ClusterBuilder, Config};
use crate::error::Result;

/// The cluster for an example: the one at `HAZELCAST_ADDRESS` if that is set, or else a new one.
///
/// ```no_run
/// let cluster = hazelcast_testkit::ExampleCluster::start()?;
/// println!("connect to {}", cluster.address());
/// # Ok::<(), hazelcast_testkit::Error>(())
/// ```
#[derive(Debug)]
pub struct ExampleCluster {
    address: String,
    name: String,
    _members: Option<Cluster>,
}

impl ExampleCluster {
    /// Uses `HAZELCAST_ADDRESS`, or starts one member.
    ///
    /// # Errors
    ///
    /// As [`ClusterBuilder::start`].
    pub fn start() -> Result<Self> {
        Self::start_with(Cluster::builder())
    }

    /// Uses `HAZELCAST_ADDRESS`, or starts the cluster that `builder` describes.
    ///
    /// # Errors
    ///
    /// As [`ClusterBuilder::start`].
    pub fn start_with(builder: ClusterBuilder) -> Result<Self> {
        let name = Config::new(&builder.fragments)?.cluster_name();
        if let Some(address) = env::var("HAZELCAST_ADDRESS").ok().filter(|set| !set.is_empty()) {
            return Ok(Self { address, name, _members: None });
        }
        eprintln!(
            "Starting Hazelcast {} (set HAZELCAST_ADDRESS to use a cluster of your own)",
            builder.version
        );
        let cluster = builder.start()?;
        Ok(Self { address: cluster.address().to_owned(), name, _members: Some(cluster) })
    }

    /// The `host:port` to connect to.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// The name that clients must give: the builder's, by default `dev`.
    pub fn cluster_name(&self) -> &str {
        &self.name
    }
}
