//! The ways from a client to each structure.

use std::sync::Arc;

use hazelcast_derive::blocking_api;

use super::Client;
#[cfg(feature = "cluster_config")]
use crate::cluster_config::ClusterConfig;
use crate::cp::Cp;
use crate::election::LeaderElection;
#[cfg(feature = "jcache")]
use crate::jcache::OpenCall;
#[cfg(feature = "jet")]
use crate::jet::Jet;
use crate::partition::Partitions;
use crate::proxy::objects;
use crate::sql::Sql;
use crate::transaction::BeginCall;
use crate::{Call, Map, ObjectEvent, ObjectInfo, ReplicatedMap, SubscribeCall};

/// The methods that open the structures of protocol-defs/.
mod generated {
    include!(concat!(env!("OUT_DIR"), "/index/openers.rs"));
}

#[blocking_api]
impl Client {
    /// The map called `name`, which is created if it does not exist. Only the first
    /// call for a name asks the cluster.
    ///
    /// ```no_run
    /// async fn open(client: &hazelcast::Client) -> hazelcast::Result<hazelcast::Map<String, i64>> {
    ///     client.map("stock").await
    /// }
    /// ```
    ///
    /// # Errors
    /// [`Config`](crate::ErrorKind::Config) if two Near Cache patterns fit the name equally well.
    #[doc(alias = "getMap")]
    #[blocking_api(wrap)]
    pub fn map<K: Send + 'static, V: Send + 'static>(&self, name: &str) -> Call<Map<K, V>> {
        Map::open(&self.cluster, Arc::clone(&self.near_caches), name)
    }

    /// The replicated map called `name`, which is created if it does not exist. Only the first
    /// call for a name asks the cluster.
    ///
    /// # Errors
    /// [`Config`](crate::ErrorKind::Config) if two Near Cache patterns fit the name equally well.
    #[doc(alias = "getReplicatedMap")]
    #[blocking_api(wrap)]
    pub fn replicated_map<K: Send + 'static, V: Send + 'static>(
        &self,
        name: &str,
    ) -> Call<ReplicatedMap<K, V>> {
        ReplicatedMap::open(&self.cluster, Arc::clone(&self.near_caches), name)
    }

    /// The leader election called `name`, which keeps its state in the map of that name. It
    /// needs no CP subsystem.
    #[blocking_api(wrap)]
    pub fn leader_election(&self, name: &str) -> Call<LeaderElection> {
        self.map(name).and_then(|map| LeaderElection::new(&map))
    }

    /// The CP subsystem: locks, semaphores, latches and atomic values that are backed by Raft.
    #[doc(alias = "getCPSubsystem")]
    #[blocking_api(wrap)]
    pub fn cp(&self) -> Cp {
        Cp::new(self.cluster.clone(), Arc::clone(&self.cp))
    }

    /// The cluster's SQL engine.
    #[doc(alias = "getSql")]
    #[blocking_api(wrap)]
    pub fn sql(&self) -> Sql {
        Sql::new(self.cluster.clone(), Arc::clone(&self.sql_partition_arguments))
    }

    /// The cluster's partitions: where each key is, and their migrations and losses.
    #[doc(alias = "getPartitionService")]
    #[blocking_api(wrap)]
    pub fn partitions(&self) -> Partitions {
        Partitions { cluster: self.cluster.clone() }
    }

    /// Starts a transaction, by default a two-phase one that has two minutes.
    #[doc(alias = "newTransactionContext", alias = "beginTransaction")]
    #[blocking_api(wrap, output = Transaction)]
    pub fn transaction(&self) -> BeginCall {
        BeginCall::new(self.cluster.clone(), Arc::clone(&self.near_caches))
    }

    /// Every structure in the cluster, apart from those of the CP subsystem.
    #[doc(alias = "getDistributedObjects")]
    pub fn distributed_objects(&self) -> Call<Vec<ObjectInfo>> {
        objects::list(&self.cluster)
    }

    /// Subscribes to the creation and destruction of structures.
    #[doc(alias = "addDistributedObjectListener")]
    #[blocking_api(wrap, output = Subscription<ObjectEvent>)]
    pub fn subscribe_objects(&self) -> SubscribeCall<ObjectEvent> {
        objects::subscribe(self.cluster.clone())
    }
}

#[cfg(feature = "jet")]
#[blocking_api]
impl Client {
    /// The cluster's Jet engine, which runs batch and streaming jobs.
    #[blocking_api(wrap)]
    pub fn jet(&self) -> Jet {
        Jet { cluster: self.cluster.clone() }
    }
}

#[cfg(feature = "cluster_config")]
#[blocking_api]
impl Client {
    /// The cluster's dynamic configuration, which takes the configs of structures.
    #[doc(alias = "getConfig")]
    #[blocking_api(wrap)]
    pub fn cluster_config(&self) -> ClusterConfig {
        ClusterConfig { cluster: self.cluster.clone() }
    }
}

#[cfg(feature = "jcache")]
#[blocking_api]
impl Client {
    /// The cache called `name` in Java's `CacheManager`. If it does not exist, it is created from
    /// the cluster's config for that name, or else with Java's defaults. Only the first call for a
    /// name asks the cluster.
    ///
    /// Needs the cargo feature `jcache`.
    ///
    /// # Errors
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if the members lack
    /// `javax.cache:cache-api:1.1.1`.
    #[doc(alias = "getCache", alias = "createCache")]
    #[blocking_api(wrap, output = Cache<K, V>)]
    pub fn cache<K: Send + 'static, V: Send + 'static>(&self, name: &str) -> OpenCall<K, V> {
        OpenCall::new(&self.cluster, name)
    }
}
