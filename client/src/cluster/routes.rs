//! Where a call goes: a snapshot of the members, the partition table and the open links.

use std::sync::Arc;

use uuid::Uuid;

use crate::error::{Error, ErrorKind, Result};
use crate::network::Connection;
use crate::protocol::codec::types::MemberInfo;

/// Where a call must run.
#[derive(Clone)]
pub(crate) enum Target {
    /// On whichever member.
    Any,
    /// In the partition of a key with this hash.
    Key(i32),
    Partition(Partition),
    /// Straight to this member if the client has a link to it, or else through any.
    Member(Uuid),
    /// Over this connection or not at all.
    Connection(Arc<Connection>),
}

/// A partition, with the count that its id was worked out for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Partition {
    pub(crate) id: i32,
    pub(crate) count: i32,
}

impl Partition {
    /// Java's rule, where the one hash without an absolute value goes to partition 0.
    pub(crate) fn of(hash: i32, count: i32) -> Self {
        Self { id: hash.checked_abs().unwrap_or(0).checked_rem(count).unwrap_or(0), count }
    }
}

/// Never changes; the supervisor publishes a new one.
#[derive(Default)]
pub(crate) struct Routes {
    /// Nil until the first connection.
    pub(crate) cluster_id: Uuid,
    /// The last known members, oldest first. They stay during an outage.
    pub(crate) members: Arc<Vec<MemberInfo>>,
    pub(crate) partition_count: i32,
    /// The members that the client is connected to.
    pub(crate) links: Vec<(Uuid, Arc<Connection>)>,
    /// False with a single connection, or if there is a member that it has given up reaching.
    pub(super) reach_all: bool,
    /// For each partition, the index of its owner's link.
    pub(super) owners: Vec<Option<u16>>,
    pub(super) past_requests: u64,
    /// Why there is no link, if there is none.
    pub(super) outage: Option<Error>,
}

impl Routes {
    /// Points each partition at the link to its owner.
    pub(super) fn with_owners(mut self, partitions: &[(Uuid, Vec<i32>)]) -> Self {
        self.owners = vec![None; usize::try_from(self.partition_count).unwrap_or(0)];
        for (owner, owned) in partitions {
            let link = self
                .links
                .iter()
                .position(|(member, _)| member == owner)
                .and_then(|link| link.try_into().ok());
            for &partition in owned {
                if let Some(slot) =
                    usize::try_from(partition).ok().and_then(|at| self.owners.get_mut(at))
                {
                    *slot = link;
                }
            }
        }
        self
    }

    pub(super) fn during_outage(&self, cause: Error) -> Self {
        Self {
            cluster_id: self.cluster_id,
            members: Arc::clone(&self.members),
            partition_count: self.partition_count,
            past_requests: self.requests(),
            outage: Some(cause),
            ..Self::default()
        }
    }

    /// How many requests the client has made, on these links and earlier ones.
    pub(crate) fn requests(&self) -> u64 {
        self.past_requests
            + self.links.iter().map(|(_, connection)| connection.load().requests).sum::<u64>()
    }

    /// The connection for a call, if there is one, and the partition id for its header.
    pub(super) fn select<'a>(
        &'a self,
        target: &'a Target,
    ) -> Result<Option<(&'a Arc<Connection>, i32)>> {
        let partition = match *target {
            Target::Any => return Ok(self.any().map(|connection| (connection, -1))),
            Target::Member(member) => {
                let link = self.links.iter().find(|(id, link)| *id == member && link.is_open());
                let connection = link.map(|(_, connection)| connection).or_else(|| self.any());
                return Ok(connection.map(|connection| (connection, -1)));
            }
            Target::Connection(ref connection) => return Ok(Some((connection, -1))),
            Target::Key(hash) => Partition::of(hash, self.partition_count),
            Target::Partition(partition) => partition,
        };
        // Any member passes a call on, so a missing link or a stale table costs only a hop.
        let Some(connection) = self.owner(partition.id).or_else(|| self.any()) else {
            return Ok(None);
        };
        if partition.count != self.partition_count {
            let change = format_args!(
                "the cluster went from {} partitions to {}",
                partition.count, self.partition_count
            );
            return Err(Error::new(ErrorKind::Connection, change));
        }
        Ok(Some((connection, partition.id)))
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.any().is_some()
    }

    fn owner(&self, partition: i32) -> Option<&Arc<Connection>> {
        let link = (*self.owners.get(usize::try_from(partition).ok()?)?)?;
        Some(&self.links[usize::from(link)].1).filter(|connection| connection.is_open())
    }

    fn any(&self) -> Option<&Arc<Connection>> {
        let (before, after) = self.links.split_at(fastrand::usize(..self.links.len().max(1)));
        let open = || {
            after
                .iter()
                .chain(before)
                .map(|(_, connection)| connection)
                .filter(|connection| connection.is_open())
        };
        open().find(|connection| connection.is_responsive()).or_else(|| open().next())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn negative_hashes_follow_java() {
        assert_eq!([272, -272, i32::MIN].map(|hash| Partition::of(hash, 271).id), [1, 1, 0]);
    }
}
