//! Which members the client has no link to, and for how long it has tried.

use std::collections::HashMap;
use std::time::Duration;

use tokio::time::Instant;
use uuid::Uuid;

use super::link::Link;

/// How long a member may lack a link before it counts as unreachable. By then one that has died is
/// out of the partition table, and a link that merely broke is back.
const GRACE_PERIOD: Duration = Duration::from_secs(5);

/// The attempts to reach one member.
#[derive(Default)]
pub(super) struct Dialing {
    pub(super) failures: u32,
    pub(super) running: bool,
    pub(super) warned: bool,
    /// Links that were meant for this member and reached another. Closing one would make that
    /// member cancel the client's waiting calls, so it stays, and its address is not dialed again.
    pub(super) misdirected: Vec<Link>,
}

/// The members without a link, each of which is first awaited and then unreachable.
#[derive(Default)]
pub(super) struct Reachability(HashMap<Uuid, Unlinked>);

struct Unlinked {
    awaited_until: Instant,
    /// The client has not reached it since it joined the cluster, as happens behind NAT.
    never_linked: bool,
}

impl Reachability {
    /// Starts over with the members of a cluster that the client has just joined.
    pub(super) fn reset(&mut self, members: impl Iterator<Item = Uuid>) {
        let awaited_until = Instant::now() + GRACE_PERIOD;
        self.0 = members.map(|id| (id, Unlinked { awaited_until, never_linked: true })).collect();
    }

    /// `members` are those of the last view and of the new one, as one that has left still owns
    /// partitions for a moment.
    pub(super) fn update(
        &mut self,
        members: impl Iterator<Item = Uuid>,
        is_member: impl Fn(Uuid) -> bool,
        is_linked: impl Fn(Uuid) -> bool,
    ) {
        let now = Instant::now();
        for id in members {
            self.0
                .entry(id)
                .or_insert(Unlinked { awaited_until: now + GRACE_PERIOD, never_linked: false });
        }
        self.0.retain(|&id, unlinked| {
            !is_linked(id) && (is_member(id) || unlinked.awaited_until > now)
        });
    }

    pub(super) fn dial_failed(&mut self, member: Uuid) {
        if let Some(unlinked) = self.0.get_mut(&member).filter(|unlinked| unlinked.never_linked) {
            unlinked.awaited_until = Instant::now();
        }
    }

    pub(super) fn is_awaited(&self, member: Uuid) -> bool {
        self.0.get(&member).is_some_and(|unlinked| unlinked.awaited_until > Instant::now())
    }

    pub(super) fn is_unreachable(&self, member: Uuid) -> bool {
        self.0.contains_key(&member) && !self.is_awaited(member)
    }

    /// When the next awaited member becomes unreachable, counted from `since`.
    pub(super) fn next_change(&self, since: Instant) -> Option<Instant> {
        self.0.values().map(|unlinked| unlinked.awaited_until).filter(|&until| until > since).min()
    }
}
