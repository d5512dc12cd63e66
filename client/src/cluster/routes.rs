//! Where a call goes: a snapshot of the members, the partition table and the open links.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use uuid::Uuid;

use crate::error::{Error, ErrorKind, Result};
use crate::network::{Connection, Traffic};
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

/// Whether a call may reach its partition through a member that does not own it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Forwarding {
    Allowed,
    /// A member that forwards a call sends it again if the owner dies, so it could run twice.
    Avoided,
}

/// The way to a partition's owner.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    /// The index of its link.
    Linked(u16),
    /// Its link is down, and either that or a new owner is expected soon.
    Awaited,
    /// Only through another member.
    Unreachable,
}

/// A snapshot, which never changes; the supervisor publishes a new one.
#[derive(Default)]
pub(crate) struct Routes {
    /// Nil until the first connection.
    pub(crate) cluster_id: Uuid,
    /// How often the client has come to other data: a new cluster, or the other side of a split.
    pub(crate) epoch: u64,
    /// The last known members, oldest first. They stay during an outage.
    pub(crate) members: Arc<Vec<MemberInfo>>,
    pub(crate) partition_count: i32,
    /// The members that the client is connected to.
    pub(crate) links: Vec<(Uuid, Arc<Connection>)>,
    /// False with a single connection, or if there is a member that it has given up reaching.
    pub(super) reach_all: bool,
    /// The partitions of each member. Empty during an outage, and until the cluster assigns them.
    pub(super) partitions: Arc<Vec<(Uuid, Vec<i32>)>>,
    /// By partition id.
    pub(super) owners: Vec<Owner>,
    /// Where each member is in `members`, and in `links`. Every listener looks up every member.
    pub(super) member_indexes: FxHashMap<Uuid, usize>,
    pub(super) link_indexes: FxHashMap<Uuid, usize>,
    pub(super) past_traffic: Traffic,
    /// Why there is no link, if there is none.
    pub(super) outage: Option<Error>,
}

impl Routes {
    /// To be called once the members and the links are set.
    pub(super) fn build_indexes(&mut self) {
        self.member_indexes = self.members.iter().map(|member| member.uuid).zip(0..).collect();
        self.link_indexes = self.links.iter().map(|(member, _)| *member).zip(0..).collect();
    }

    /// Whether nothing differs but the owners of partitions.
    pub(super) fn has_same_members_and_links(&self, other: &Self) -> bool {
        let role = |member: &MemberInfo| (member.uuid, member.lite_member);
        let identity = |(_, connection): &(Uuid, Arc<Connection>)| Arc::as_ptr(connection);
        self.reach_all == other.reach_all
            && self.members.iter().map(role).eq(other.members.iter().map(role))
            && self.links.iter().map(identity).eq(other.links.iter().map(identity))
    }

    /// Points each partition at its owner.
    pub(super) fn with_owners(
        mut self,
        partitions: &[(Uuid, Vec<i32>)],
        is_awaited: impl Fn(Uuid) -> bool,
    ) -> Self {
        self.owners = vec![Owner::Unreachable; usize::try_from(self.partition_count).unwrap_or(0)];
        for (id, owned) in partitions {
            let owner = match self.link_indexes.get(id).and_then(|&link| link.try_into().ok()) {
                Some(link) => Owner::Linked(link),
                None if is_awaited(*id) => Owner::Awaited,
                None => Owner::Unreachable,
            };
            for &partition in owned {
                if let Some(slot) =
                    usize::try_from(partition).ok().and_then(|at| self.owners.get_mut(at))
                {
                    *slot = owner;
                }
            }
        }
        self
    }

    pub(super) fn during_outage(&self, cause: Error) -> Self {
        Self {
            cluster_id: self.cluster_id,
            epoch: self.epoch,
            members: Arc::clone(&self.members),
            member_indexes: self.member_indexes.clone(),
            partition_count: self.partition_count,
            past_traffic: self.traffic(),
            outage: Some(cause),
            ..Self::default()
        }
    }

    /// The client's totals, on these links and earlier ones.
    pub(crate) fn traffic(&self) -> Traffic {
        self.links.iter().fold(self.past_traffic, |sum, (_, connection)| sum + connection.traffic())
    }

    /// The connection for a call, unless it has to wait for one, and the partition id for its header.
    pub(super) fn select<'a>(
        &'a self,
        target: &'a Target,
        forwarding: Forwarding,
    ) -> Result<Option<(&'a Arc<Connection>, i32)>> {
        let partition = match *target {
            Target::Any => return Ok(self.any().map(|connection| (connection, -1))),
            Target::Member(member) => {
                let connection = self.link_to(member).or_else(|| self.any());
                return Ok(connection.map(|connection| (connection, -1)));
            }
            Target::Connection(ref connection) => return Ok(Some((connection, -1))),
            Target::Key(hash) => Partition::of(hash, self.partition_count),
            Target::Partition(partition) => partition,
        };
        // Any member passes a call on, so a missing link or a stale table costs only a hop.
        let connection = match self.owner(partition.id) {
            Owner::Linked(link) if self.link(link).is_open() => Some(self.link(link)),
            Owner::Linked(_) | Owner::Awaited if forwarding == Forwarding::Avoided => None,
            _ => self.any(),
        };
        let Some(connection) = connection else { return Ok(None) };
        if partition.count != self.partition_count {
            let change = format_args!(
                "the cluster went from {} partitions to {}",
                partition.count, self.partition_count
            );
            return Err(Error::new(ErrorKind::Connection, change));
        }
        Ok(Some((connection, partition.id)))
    }

    pub(super) fn offline_error(&self) -> Error {
        let not_yet = || Error::new(ErrorKind::Connection, "there is no connection yet");
        let cause = self.outage.clone().unwrap_or_else(not_yet);
        cause.context("the client is offline").with_kind(ErrorKind::Connection)
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.links.iter().any(|(_, connection)| connection.is_open())
    }

    /// Whether a call for a key with this hash goes straight to its owner.
    pub(crate) fn is_direct(&self, hash: i32) -> bool {
        let owner = self.owner(Partition::of(hash, self.partition_count).id);
        self.members.len() == 1 || matches!(owner, Owner::Linked(_))
    }

    /// The open connection to `member`.
    pub(crate) fn link_to(&self, member: Uuid) -> Option<&Arc<Connection>> {
        Some(&self.links[*self.link_indexes.get(&member)?].1).filter(|link| link.is_open())
    }

    pub(crate) fn has_member(&self, id: Uuid) -> bool {
        self.member_indexes.contains_key(&id)
    }

    fn member(&self, id: Uuid) -> Option<&MemberInfo> {
        self.member_indexes.get(&id).map(|&index| &self.members[index])
    }

    pub(crate) fn owning_member(&self, partition: i32) -> Option<&MemberInfo> {
        let (id, _) = self.partitions.iter().find(|(_, owned)| owned.contains(&partition))?;
        self.member(*id)
    }

    /// The members that own a partition.
    pub(crate) fn partition_owners(&self) -> impl Iterator<Item = Uuid> {
        self.partitions.iter().filter(|(_, owned)| !owned.is_empty()).map(|(id, _)| *id)
    }

    pub(super) fn is_lite(&self, id: Uuid) -> bool {
        self.member(id).is_some_and(|member| member.lite_member)
    }

    fn owner(&self, partition: i32) -> Owner {
        let owner = usize::try_from(partition).ok().and_then(|at| self.owners.get(at));
        owner.copied().unwrap_or(Owner::Unreachable)
    }

    fn link(&self, index: u16) -> &Arc<Connection> {
        &self.links[usize::from(index)].1
    }

    /// A random link, to a responsive data member if there is one.
    fn any(&self) -> Option<&Arc<Connection>> {
        let (before, after) = self.links.split_at(fastrand::usize(..self.links.len().max(1)));
        let open = || after.iter().chain(before).filter(|(_, connection)| connection.is_open());
        let responsive = || open().filter(|(_, connection)| connection.is_responsive());
        let link = responsive()
            .find(|(id, _)| !self.is_lite(*id))
            .or_else(|| responsive().next())
            .or_else(|| open().next());
        link.map(|(_, connection)| connection)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn negative_hashes_follow_java() {
        assert_eq!([272, -272, i32::MIN].map(|hash| Partition::of(hash, 271).id), [1, 1, 0]);
    }
}
