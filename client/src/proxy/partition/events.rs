//! What members say of migrations and of lost partitions.

use std::time::{Duration, SystemTime};

use uuid::Uuid;

use crate::cluster::Incoming;
use crate::error::{Error, Result};
use crate::protocol::codec::client::{AddMigrationListenerEvent, AddPartitionLostListenerEvent};
use crate::protocol::codec::types;
use crate::protocol::{Event, Message};

/// A step in a round of migrations.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MigrationEvent {
    /// A round has been planned.
    Started(MigrationState),
    /// One replica of a partition was moved or copied, or that failed.
    Replica(ReplicaMigration),
    /// The round is over. Another follows if it left anything undone.
    Finished(MigrationState),
}

impl MigrationEvent {
    pub(super) fn decode(message: &Message, _: Incoming<'_>) -> Result<Option<Self>> {
        Ok(match AddMigrationListenerEvent::decode(message)? {
            Some(AddMigrationListenerEvent::Migration { migration_state, r#type }) => {
                let state = MigrationState::new(&migration_state)?;
                match r#type {
                    0 => Some(Self::Started(state)),
                    1 => Some(Self::Finished(state)),
                    _ => None,
                }
            }
            Some(AddMigrationListenerEvent::ReplicaMigration {
                migration_state,
                partition_id,
                replica_index,
                source_uuid,
                dest_uuid,
                success,
                elapsed_time,
            }) => Some(Self::Replica(ReplicaMigration {
                state: MigrationState::new(&migration_state)?,
                partition: unsigned(partition_id)?,
                replica_index: replica_index.try_into().ok(),
                source: source_uuid,
                destination: dest_uuid,
                is_success: success,
                elapsed: millis(elapsed_time),
            })),
            None => None,
        })
    }
}

/// How far a round of migrations has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MigrationState {
    since_epoch: Duration,
    planned: u32,
    completed: u32,
    elapsed: Duration,
}

impl MigrationState {
    fn new(state: &types::MigrationState) -> Result<Self> {
        Ok(Self {
            since_epoch: millis(state.start_time),
            planned: unsigned(state.planned_migrations)?,
            completed: unsigned(state.completed_migrations)?,
            elapsed: millis(state.total_elapsed_time),
        })
    }

    /// When the round began, by the oldest member's clock.
    pub fn start_time(&self) -> SystemTime {
        SystemTime::UNIX_EPOCH.checked_add(self.since_epoch).unwrap_or(SystemTime::UNIX_EPOCH)
    }

    /// How many migrations the round has.
    pub fn planned(&self) -> u32 {
        self.planned
    }

    /// How many of them have ended.
    pub fn completed(&self) -> u32 {
        self.completed
    }

    /// The time that those took, added up.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

/// The move or copy of one replica of a partition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReplicaMigration {
    state: MigrationState,
    partition: u32,
    replica_index: Option<u32>,
    source: Option<Uuid>,
    destination: Option<Uuid>,
    is_success: bool,
    elapsed: Duration,
}

impl ReplicaMigration {
    /// The progress of its round.
    pub fn state(&self) -> MigrationState {
        self.state
    }

    /// The partition's id.
    pub fn partition(&self) -> u32 {
        self.partition
    }

    /// Which replica the destination gets, if any: 0 is the owner's, and 1 the first backup.
    pub fn replica_index(&self) -> Option<u32> {
        self.replica_index
    }

    /// The member that had the replica. `None` for a new copy, or if that member has left.
    pub fn source_id(&self) -> Option<Uuid> {
        self.source
    }

    /// The member that gets the replica, unless it has left.
    pub fn destination_id(&self) -> Option<Uuid> {
        self.destination
    }

    /// Whether it succeeded.
    pub fn is_success(&self) -> bool {
        self.is_success
    }

    /// How long it took.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

/// A partition lost its owner, and maybe some of its backups.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartitionLostEvent {
    partition: u32,
    lost_backup_count: u32,
    member: Option<Uuid>,
}

impl PartitionLostEvent {
    /// The partition's id.
    pub fn partition(&self) -> u32 {
        self.partition
    }

    /// How many backups were lost with the owner, where 6 stands for all. A structure that has no
    /// more backups than this has lost its data there.
    pub fn lost_backup_count(&self) -> u32 {
        self.lost_backup_count
    }

    /// The id of the member that noticed.
    pub fn member_id(&self) -> Option<Uuid> {
        self.member
    }

    pub(super) fn decode(message: &Message, _: Incoming<'_>) -> Result<Option<Self>> {
        let Some(AddPartitionLostListenerEvent::PartitionLost {
            partition_id,
            lost_backup_count,
            source,
        }) = AddPartitionLostListenerEvent::decode(message)?
        else {
            return Ok(None);
        };
        let (partition, lost_backup_count) =
            (unsigned(partition_id)?, unsigned(lost_backup_count)?);
        Ok(Some(Self { partition, lost_backup_count, member: source }))
    }
}

fn unsigned(number: i32) -> Result<u32> {
    let negative = |_| Error::protocol(format_args!("a partition event has the number {number}"));
    number.try_into().map_err(negative)
}

/// A negative time is zero.
fn millis(count: i64) -> Duration {
    Duration::from_millis(count.try_into().unwrap_or(0))
}
