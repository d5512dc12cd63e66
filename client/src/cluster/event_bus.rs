//! Tells subscribers of changes to the client's state and to the member list.

use futures_util::stream;
use tokio::sync::broadcast::{self, error::RecvError};

use super::{Cluster, Member, Routes, Subscription};

/// How many events a subscriber may fall behind by.
const CAPACITY: usize = 256;

/// A change in the client's connection to the cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LifecycleEvent {
    /// It has a connection, after having none.
    Connected,
    /// It lost its last connection.
    Disconnected,
    /// The cluster it is about to be connected to is not the one it lost: it was restarted, or is
    /// the other side of a network split.
    ClusterChanged,
    /// It has shut down.
    Closed,
}

/// A change in the list of members.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MembershipEvent {
    /// A member joined.
    Joined(Member),
    /// A member left, or was given up by the others.
    Left(Member),
}

pub(super) struct EventBus {
    pub(super) lifecycle: broadcast::Sender<LifecycleEvent>,
    membership: broadcast::Sender<MembershipEvent>,
}

impl EventBus {
    pub(super) fn new() -> Self {
        Self {
            lifecycle: broadcast::Sender::new(CAPACITY),
            membership: broadcast::Sender::new(CAPACITY),
        }
    }

    pub(super) fn publish_changes(&self, before: &Routes, after: &Routes) {
        let lifecycle = |event| drop(self.lifecycle.send(event));
        match (before.links.is_empty(), after.links.is_empty()) {
            (false, true) => lifecycle(LifecycleEvent::Disconnected),
            (true, false) => {
                if before.epoch != after.epoch {
                    lifecycle(LifecycleEvent::ClusterChanged);
                }
                lifecycle(LifecycleEvent::Connected);
            }
            _ => {}
        }
        let only_in = |routes: &Routes, other: &Routes| -> Vec<_> {
            let members = routes.members.iter();
            members.filter(|member| !other.has_member(member.uuid)).map(Member::new).collect()
        };
        let left = only_in(before, after).into_iter().map(MembershipEvent::Left);
        for event in left.chain(only_in(after, before).into_iter().map(MembershipEvent::Joined)) {
            tracing::info!(?event, "the member list changed");
            let _ = self.membership.send(event);
        }
    }
}

impl Cluster {
    pub(crate) fn lifecycle_events(&self) -> Subscription<LifecycleEvent> {
        self.follow(self.shared().events.lifecycle.subscribe())
    }

    pub(crate) fn membership_events(&self) -> Subscription<MembershipEvent> {
        self.follow(self.shared().events.membership.subscribe())
    }

    /// These do not keep the client open, or nobody could watch it close by being dropped.
    fn follow<T: Clone + Send + 'static>(&self, events: broadcast::Receiver<T>) -> Subscription<T> {
        Subscription::new(stream::unfold(Some((self.detached(), events)), async |state| {
            let (cluster, mut events) = state?;
            let event = tokio::select! {
                biased;
                event = events.recv() => event,
                () = cluster.closed() => events.try_recv().map_err(|_| RecvError::Closed),
            };
            let event = match event {
                Ok(event) => Ok(event),
                Err(RecvError::Lagged(count)) => Err(cluster.missed_events(count)),
                Err(RecvError::Closed) => return Some((Err(cluster.why_closed()), None)),
            };
            Some((event, Some((cluster, events))))
        }))
    }
}
