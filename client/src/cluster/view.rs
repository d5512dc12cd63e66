//! The cluster as each member sees it, and which view the client follows when they differ.

use std::sync::Arc;

use tokio::time::Instant;
use uuid::Uuid;

use crate::protocol::codec::client::AddClusterViewListenerEvent as ViewEvent;
use crate::protocol::codec::types::MemberInfo;

/// What one member last said of the cluster.
#[derive(Clone, Default)]
pub(super) struct View {
    pub(super) members: Arc<Vec<MemberInfo>>,
    pub(super) partitions: Arc<Vec<(Uuid, Vec<i32>)>>,
    /// Holds across members, but each side of a split counts on by itself.
    members_version: i32,
    /// Each member's own count.
    partitions_version: i32,
    partitions_changed: Option<Instant>,
}

impl View {
    pub(super) fn has(&self, id: Uuid) -> bool {
        self.members.iter().any(|member| member.uuid == id)
    }

    /// Tells whether the event changed anything.
    pub(super) fn apply(&mut self, event: ViewEvent) -> bool {
        match event {
            ViewEvent::MembersView { version, member_infos }
                if self.members.is_empty() || version > self.members_version =>
            {
                (self.members_version, self.members) = (version, Arc::new(member_infos));
            }
            ViewEvent::PartitionsView { version, partitions }
                if self.partitions.is_empty() || version > self.partitions_version =>
            {
                (self.partitions_version, self.partitions) = (version, Arc::new(partitions));
                self.partitions_changed = Some(Instant::now());
            }
            _ => return false,
        }
        true
    }
}

/// A linked member with its view.
pub(super) struct MemberView {
    pub(super) member: Uuid,
    pub(super) view: View,
    pub(super) is_responsive: bool,
}

impl MemberView {
    /// Whether this member has removed `other` from its cluster.
    pub(super) fn has_removed(&self, other: &Self) -> bool {
        self.view.members_version >= other.view.members_version && !self.view.has(other.member)
    }

    fn supersedes(&self, other: &Self) -> bool {
        self.view.members_version > other.view.members_version && self.view.has(other.member)
    }
}

/// The index of the view to follow: the newest one of the largest side that answers.
///
/// A version alone would hand the client to a member that is cut off, if that is the first to give
/// up on the others.
pub(super) fn choose(views: &[MemberView]) -> Option<usize> {
    let rank = |one: &MemberView| {
        let removed_by =
            views.iter().filter(|other| other.has_removed(one) && one.view.has(other.member));
        (
            one.view.members.len().saturating_sub(removed_by.count()),
            one.view.members_version,
            one.view.partitions_changed,
        )
    };
    // Members with the same list are on one side, so one of them answering speaks for all.
    let answers = |one: &MemberView| {
        one.is_responsive
            || views.iter().any(|other| {
                other.is_responsive && one.view.has(other.member) && !other.has_removed(one)
            })
    };
    if views.windows(2).all(|pair| agree(&pair[0].view, &pair[1].view)) {
        return (0..views.len()).max_by_key(|&at| views[at].view.partitions_changed);
    }
    let newest =
        (0..views.len()).filter(|&at| !views.iter().any(|other| other.supersedes(&views[at])));
    newest.max_by_key(|&at| (answers(&views[at]), rank(&views[at])))
}

/// The usual case, which spares comparing every pair.
fn agree(one: &View, other: &View) -> bool {
    let oldest = |view: &View| view.members.first().map(|member| member.uuid);
    one.members_version == other.members_version && oldest(one) == oldest(other)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::codec::types::{Address, MemberVersion};

    fn seen_by(member: u8, members: &[u8], version: i32) -> MemberView {
        let id = |member: u8| Uuid::from_u128(member.into());
        let info = |&member: &u8| MemberInfo {
            address: Address { host: String::new(), port: 1 },
            uuid: id(member),
            lite_member: false,
            attributes: Vec::new(),
            version: MemberVersion { major: 5, minor: 7, patch: 0 },
            address_map: None,
        };
        let mut view = View::default();
        view.apply(ViewEvent::MembersView {
            version,
            member_infos: members.iter().map(info).collect(),
        });
        MemberView { member: id(member), view, is_responsive: true }
    }

    fn followed(views: &[MemberView]) -> Vec<u128> {
        views[choose(views).unwrap()]
            .view
            .members
            .iter()
            .map(|member| member.uuid.as_u128())
            .collect()
    }

    #[time_limit::test]
    fn the_newest_view_of_one_side_wins() {
        assert_eq!(followed(&[seen_by(1, &[1, 2], 4), seen_by(2, &[1, 2, 3], 3)]), [1, 2]);
        assert_eq!(followed(&[seen_by(1, &[1], 1), seen_by(2, &[1, 2], 2)]), [1, 2]);
    }

    #[time_limit::test]
    fn a_member_that_was_removed_does_not_lead_with_its_stale_view() {
        assert_eq!(followed(&[seen_by(1, &[1], 3), seen_by(2, &[1, 2], 2)]), [1]);
        let views = [seen_by(1, &[1, 3], 4), seen_by(2, &[1, 2, 3], 3), seen_by(3, &[1, 3], 4)];
        assert_eq!(followed(&views), [1, 3]);
    }

    #[time_limit::test]
    fn a_higher_version_does_not_outweigh_a_larger_side_that_answers() {
        let mut views = [seen_by(1, &[1, 2, 3], 3), seen_by(2, &[1, 2, 3], 3), seen_by(3, &[3], 5)];
        assert_eq!(followed(&views), [1, 2, 3]);
        views[0].is_responsive = false;
        assert_eq!(followed(&views), [1, 2, 3]);
        views[1].is_responsive = false;
        assert_eq!(followed(&views), [3]);
    }
}
