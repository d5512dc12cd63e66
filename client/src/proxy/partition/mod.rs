//! Where the cluster keeps each key, and the moves and losses of its partitions.
//!
//! ```no_run
//! # async fn example(client: hazelcast::Client) -> hazelcast::Result<()> {
//! let partitions = client.partitions();
//! let partition = partitions.partition_of("apples").await?;
//! println!("{partition} is on {}", partitions.owner(partition).await?.address());
//! # Ok(()) }
//! ```

mod events;

use std::fmt;
use std::time::Duration;

use hazelcast_derive::blocking_api;

pub use self::events::{MigrationEvent, MigrationState, PartitionLostEvent, ReplicaMigration};
use super::SubscribeCall;
use crate::cluster::{Call, Cluster, Member, Partition, deadline};
use crate::error::{Error, Result};
use crate::protocol::codec::client;
use crate::protocol::{Request, Response};
use crate::serialization::ToData;

/// How long to wait for a partition table before asking for one again.
const ASSIGNMENT_INTERVAL: Duration = Duration::from_secs(1);

/// The cluster's partitions. Cheap to clone.
///
/// Its calls answer from what the client knows, and wait only if it does not know yet.
///
/// ```no_run
/// async fn owner(client: &hazelcast::Client) -> hazelcast::Result<hazelcast::Member> {
///     client.partitions().owner_of("apples").await
/// }
/// ```
#[doc(alias = "PartitionService")]
#[derive(Clone)]
pub struct Partitions {
    pub(crate) cluster: Cluster,
}

crate::cluster::telemetry::subject!(Partitions, |partitions| &partitions.cluster);

#[blocking_api]
impl Partitions {
    /// How many partitions the cluster has. Their ids count from 0.
    pub fn count(&self) -> Call<u32> {
        let cluster = self.cluster.clone();
        Call::composite(async move { Ok(cluster.partition_count().await?.unsigned_abs()) })
    }

    /// The id of the partition that holds `key`, in any map.
    pub fn partition_of<Q: ToData + ?Sized>(&self, key: &Q) -> Call<u32> {
        let (cluster, key) = (self.cluster.clone(), self.cluster.outgoing().to_data(key));
        Call::composite(async move {
            let hash = key?.partition_hash();
            Ok(Partition::of(hash, cluster.partition_count().await?).id.unsigned_abs())
        })
    }

    /// The member that owns a partition, by the client's latest table. That lags a migration by a
    /// moment. A cluster that has not assigned its partitions yet is asked to.
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) if there is no such partition.
    pub fn owner(&self, partition: u32) -> Call<Member> {
        let cluster = self.cluster.clone();
        Call::composite(async move {
            let timeout = deadline::enclosing().unwrap_or(cluster.options().call_timeout);
            deadline::within(timeout, assigned_owner(&cluster, partition)).await
        })
    }

    /// The [`owner`](Self::owner) of the partition that holds `key`.
    pub fn owner_of<Q: ToData + ?Sized>(&self, key: &Q) -> Call<Member> {
        let (partitions, partition) = (self.clone(), self.partition_of(key));
        Call::composite(async move { partitions.owner(partition.await?).await })
    }

    /// Subscribes to the moves of partitions, which follow when a member joins or leaves.
    #[blocking_api(wrap, output = Subscription<MigrationEvent>)]
    pub fn subscribe_migrations(&self) -> SubscribeCall<MigrationEvent> {
        let cluster = self.cluster.clone();
        SubscribeCall::new(move |buffering| {
            let listener = cluster.outgoing().listener(
                |local_only| client::AddMigrationListener { local_only }.encode(),
                |reply| Ok(client::AddMigrationListenerResponse::decode(reply)?.response),
                |cluster, registration_id| {
                    cluster.send(&client::RemoveMigrationListener { registration_id })
                },
            );
            cluster.subscribe(listener, buffering, MigrationEvent::decode)
        })
    }

    /// Subscribes to partitions that lose their owner in a crash, whether or not a backup remains.
    #[blocking_api(wrap, output = Subscription<PartitionLostEvent>)]
    pub fn subscribe_lost(&self) -> SubscribeCall<PartitionLostEvent> {
        let cluster = self.cluster.clone();
        SubscribeCall::new(move |buffering| {
            let listener = cluster.outgoing().listener(
                |local_only| client::AddPartitionLostListener { local_only }.encode(),
                |reply| Ok(client::AddPartitionLostListenerResponse::decode(reply)?.response),
                |cluster, registration_id| {
                    cluster.send(&client::RemovePartitionLostListener { registration_id })
                },
            );
            cluster.subscribe(listener, buffering, PartitionLostEvent::decode)
        })
    }
}

async fn assigned_owner(cluster: &Cluster, partition: u32) -> Result<Member> {
    loop {
        let count = cluster.partition_count().await?;
        let id = i32::try_from(partition).ok().filter(|&id| id < count).ok_or_else(|| {
            Error::invalid_argument(format_args!("there is no partition {partition} among {count}"))
        })?;
        let changed = cluster.routes_changed();
        if let Some(owner) = cluster.routes().owning_member(id) {
            return Ok(Member::new(owner));
        }
        cluster.send(&client::TriggerPartitionAssignment).await?;
        let _ = tokio::time::timeout(ASSIGNMENT_INTERVAL, changed).await;
    }
}

impl fmt::Debug for Partitions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Partitions").finish_non_exhaustive()
    }
}
