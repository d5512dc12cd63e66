//! [`Permits`], and those that were forgotten.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, mem};

use hazelcast_derive::blocking_api;
use parking_lot::Mutex;

use super::Semaphore;
use super::caller::{Caller, background_call, retry_release};
use super::object::{CpObjectId, GroupKey};
use super::session_owner::SessionOwner;
use super::sessionless;
use crate::cluster::{Call, deadline};
use crate::error::{Error, ErrorKind, Result};

/// Permits of a [`Semaphore`]. They may move between tasks and threads.
///
/// Dropping them gives them back in the background; [`release`](Self::release) waits for that.
#[must_use = "dropping permits gives them back"]
pub struct Permits {
    pub(super) held: HeldPermits,
    pub(super) semaphore: Semaphore,
}

crate::cluster::telemetry::subject!(Permits, |permits| permits.semaphore.object());

#[blocking_api]
impl Permits {
    /// How many permits these are.
    pub fn count(&self) -> usize {
        self.held.count.unsigned_abs() as usize
    }

    /// Gives the permits back. If the call fails or is dropped, that goes on in the background.
    ///
    /// # Errors
    /// [`LockLost`](crate::ErrorKind::LockLost) if the CP session was lost, so that others may
    /// have had the permits meanwhile.
    pub fn release(self) -> Call<()> {
        let Self { mut held, semaphore } = self;
        background_call(semaphore.cluster(), Duration::ZERO, move |caller| {
            if held.owner.is_none() {
                deadline::note_write();
            }
            held.release(Some(caller))
        })
    }

    /// Keeps the permits taken without a guard, until [`Semaphore::release`] gives them back.
    ///
    /// Those of a session-aware semaphore also come back when the client ends. To be rid of
    /// permits for good, use [`Semaphore::reduce_permits`].
    pub fn forget(self) {
        let Self { mut held, semaphore } = self;
        match &semaphore.state {
            Some(state) if held.count > 0 => state.forgotten.put(held),
            _ => held.count = 0,
        }
    }
}

impl fmt::Debug for Permits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Permits")
            .field("semaphore", &self.semaphore.name())
            .field("count", &self.count())
            .finish_non_exhaustive()
    }
}

/// Permits that dropping gives back.
pub(super) struct HeldPermits {
    object_id: Arc<CpObjectId>,
    /// None if no session holds them.
    owner: Option<SessionOwner>,
    count: i32,
}

impl HeldPermits {
    pub(super) fn new(
        object_id: &Arc<CpObjectId>,
        owner: Option<SessionOwner>,
        count: i32,
    ) -> Self {
        Self { object_id: Arc::clone(object_id), owner, count: count.max(0) }
    }

    /// Leaves no permits in `self`.
    pub(super) fn release(
        &mut self,
        caller: Option<Caller>,
    ) -> impl Future<Output = Result<()>> + use<> {
        let (object_id, count) = (Arc::clone(&self.object_id), mem::take(&mut self.count));
        // Members recognize a retry only of an owner's last request. If a retry of the acquire may
        // still arrive, another owner must release, or that retry would count as a new acquire.
        let owner = self
            .owner
            .take()
            .map(|owner| if owner.is_indeterminate() { owner.sibling() } else { owner });
        async move {
            match owner {
                _ if count == 0 => Ok(()),
                Some(owner) => {
                    let released =
                        owner.release(caller.as_ref(), |ids| object_id.release(ids, count)).await;
                    released.inspect_err(|_| owner.mark_indeterminate())
                }
                None => {
                    let release = || {
                        object_id.release(sessionless::new_ids(), count).urgent().repeatable(false)
                    };
                    // Members would apply a repeat twice.
                    let may_have_run = |error: &Error| error.kind() == ErrorKind::OutcomeUnknown;
                    retry_release(&object_id.cluster, caller.as_ref(), release, may_have_run).await
                }
            }
        }
    }

    fn has_same_session(&self, other: &Self) -> bool {
        let owners = self.owner.as_ref().zip(other.owner.as_ref());
        owners.is_some_and(|(ours, theirs)| Arc::ptr_eq(&ours.session, &theirs.session))
    }
}

impl Drop for HeldPermits {
    fn drop(&mut self) {
        if self.count > 0 {
            let release = self.release(None);
            self.object_id.cluster.in_background(async move {
                if let Err(error) = release.await {
                    tracing::debug!(%error, "could not give back dropped permits");
                }
            });
        }
    }
}

/// For each session-aware semaphore, the permits without a guard: one entry for each session,
/// oldest first. They keep their sessions alive.
#[derive(Default)]
pub(super) struct ForgottenPermits(Mutex<HashMap<(GroupKey, String), Vec<HeldPermits>>>);

impl ForgottenPermits {
    fn put(&self, mut held: HeldPermits) {
        let mut all = self.0.lock();
        let per_session =
            all.entry((held.object_id.group_key(), held.object_id.name.clone())).or_default();
        match per_session.iter_mut().find(|kept| kept.has_same_session(&held)) {
            Some(kept) => kept.count = kept.count.saturating_add(mem::take(&mut held.count)),
            None => per_session.push(held),
        }
    }

    pub(super) fn take(&self, object_id: &CpObjectId, wanted: i32) -> Result<Vec<HeldPermits>> {
        let (mut all, key) = (self.0.lock(), (object_id.group_key(), object_id.name.clone()));
        let per_session = all.get_mut(&key).map_or(&mut [][..], Vec::as_mut_slice);
        let have = per_session.iter().fold(0, |sum, held| held.count.saturating_add(sum));
        if have < wanted {
            return Err(Error::invalid_argument(format_args!(
                "cannot release {wanted} permits of the session-aware semaphore {:?}, as this client has forgotten {have}",
                object_id.name
            )));
        }
        let (mut taken, mut left) = (Vec::new(), wanted);
        for held in per_session {
            let count = held.count.min(left);
            (held.count, left) = (held.count - count, left - count);
            taken.push(HeldPermits::new(
                &held.object_id,
                held.owner.as_ref().map(SessionOwner::sibling),
                count,
            ));
        }
        all.retain(|_, per_session| {
            per_session.retain(|held| held.count > 0);
            !per_session.is_empty()
        });
        Ok(taken)
    }
}
