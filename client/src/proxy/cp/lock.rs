//! [`FencedLock`].

use std::sync::Arc;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::time::Instant;

use super::caller::{background_call, granted};
use super::guard::{FencedLockGuard, LockHold, LockOwner, NO_FENCE};
use super::object::{CpObject, cp_handle};
use super::session_owner::SessionOwner;
use super::{Cp, CpState};
use crate::cluster::{Call, Cluster, SingleCall};
use crate::protocol::codec::fenced_lock::{GetLockOwnership, GetLockOwnershipResponse};
use crate::proxy::TryCall;
use crate::proxy::arguments::size;

/// A lock that has one owner at most, and gives each a higher [fence](FencedLockGuard::fence) than
/// the one before. Cheap to clone.
///
/// Each acquisition is an owner of its own, so two tasks of one client exclude each other. Waiters
/// are served in order. If the client dies, the lock is freed when its CP session expires.
#[derive(Clone)]
pub struct FencedLock {
    pub(super) cp: CpObject,
    state: Arc<CpState>,
}

cp_handle!(FencedLock);

#[blocking_api]
impl Cp {
    /// The lock called `name`. This does not take it.
    #[blocking_api(wrap)]
    pub fn lock(&self, name: &str) -> Call<FencedLock> {
        let state = Arc::clone(&self.state);
        CpObject::open(self, "hz:raft:lockService", name)
            .and_then(|cp| Ok(FencedLock { cp, state }))
    }
}

#[blocking_api]
impl FencedLock {
    /// Takes the lock, and waits as long as that takes.
    ///
    /// # Cancel safety
    /// Dropping the call gives up its place in the queue, and the lock if that was just granted.
    #[blocking_api(wrap)]
    pub fn lock(&self) -> Call<FencedLockGuard> {
        self.acquire(Duration::MAX).and_then(granted)
    }

    /// Takes the lock if it is free, or comes free within the call's
    /// [`wait`](crate::TryCall::wait).
    #[blocking_api(wrap)]
    pub fn try_lock(&self) -> TryCall<Option<FencedLockGuard>> {
        let lock = self.clone();
        TryCall::told_to_wait(move |wait| lock.acquire(wait))
    }

    /// Whether anyone holds the lock.
    pub fn is_locked(&self) -> Call<bool> {
        self.ownership().and_then(|ownership| Ok(ownership.fence != NO_FENCE)).into()
    }

    /// How many times the lock's owner has entered it; zero if it is free.
    pub fn lock_count(&self) -> Call<usize> {
        self.ownership().and_then(|ownership| size(ownership.lock_count)).into()
    }

    pub(super) fn ownership(&self) -> SingleCall<GetLockOwnershipResponse> {
        let site = &self.cp.site;
        self.cluster().invoke(&GetLockOwnership { group_id: &site.group, name: &site.name })
    }

    pub(super) fn cluster(&self) -> &Cluster {
        &self.cp.object.cluster
    }

    fn acquire(&self, wait: Duration) -> Call<Option<FencedLockGuard>> {
        let (lock, state, site) =
            (self.clone(), Arc::clone(&self.state), Arc::clone(&self.cp.site));
        let held = background_call(self.cluster(), wait, async move |caller| {
            let (since, caller, site) = (Instant::now(), &caller, &site);
            SessionOwner::with((&state, site), caller, |session_owner| async move {
                let owner = Arc::new(LockOwner { session_owner, site: Arc::clone(site) });
                let request = |ids, millis| owner.try_lock(ids, millis);
                let fence = owner.session_owner.wait_for(caller, (since, wait), request).await?;
                Ok(LockHold::new(owner, fence))
            })
            .await
        });
        held.and_then(|hold| Ok(hold.map(|hold| FencedLockGuard { hold, lock })))
    }
}
