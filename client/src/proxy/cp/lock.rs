//! [`FencedLock`].

use std::sync::Arc;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::time::Instant;

use super::caller::{background_call, granted};
use super::guard::{FencedLockGuard, LockHold, LockOwner};
use super::object::CpObject;
use super::session_owner::SessionOwner;
use super::{Cp, FencedLock};
use crate::cluster::{Call, Cluster, SingleCall};
use crate::protocol::codec::fenced_lock::{GetLockOwnership, GetLockOwnershipResponse};
use crate::proxy::TryCall;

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
        TryCall::with_wait(move |wait| lock.acquire(wait))
    }

    pub(crate) fn open(cp: &Cp, name: &str) -> Call<Self> {
        let state = Arc::clone(&cp.state);
        CpObject::open(cp, Self::SERVICE, name).and_then(|cp| Ok(Self { cp, state }))
    }

    pub(super) fn ownership(&self) -> SingleCall<GetLockOwnershipResponse> {
        let object_id = &self.cp.object_id;
        self.cluster()
            .invoke(&GetLockOwnership { group_id: &object_id.group, name: &object_id.name })
    }

    pub(super) fn cluster(&self) -> &Cluster {
        &self.cp.object.cluster
    }

    fn acquire(&self, wait: Duration) -> Call<Option<FencedLockGuard>> {
        let (lock, state, object_id) =
            (self.clone(), Arc::clone(&self.state), Arc::clone(&self.cp.object_id));
        let held = background_call(self.cluster(), wait, async move |caller| {
            let (since, caller, object_id) = (Instant::now(), &caller, &object_id);
            SessionOwner::with((&state, object_id), caller, |session_owner| async move {
                let owner = Arc::new(LockOwner { session_owner, object_id: Arc::clone(object_id) });
                let request = |ids, millis| owner.try_lock(ids, millis);
                let fence = owner.session_owner.wait_for(caller, (since, wait), request).await?;
                Ok(LockHold::new(owner, fence))
            })
            .await
        });
        held.and_then(|hold| Ok(hold.map(|hold| FencedLockGuard { hold, lock })))
    }
}
