//! [`Semaphore`].

use std::sync::Arc;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::time::Instant;

use super::caller::{background_call, granted};
use super::name::Name;
use super::object::{CpObject, CpObjectId};
use super::permits::{HeldPermits, Permits};
use super::session_owner::{RequestIds, SessionOwner};
use super::{Cp, Semaphore, sessionless};
use crate::cluster::{Call, Cluster, SingleCall, deadline};
use crate::error::{ErrorKind, Result};
use crate::protocol::codec::semaphore::{Acquire, Change, Drain, GetSemaphoreType, Release};
use crate::proxy::TryCall;
use crate::proxy::arguments::in_range;

pub(crate) const PERMITS: &str = "a number of permits";

#[blocking_api]
impl Semaphore {
    /// Whether permits belong to the CP session of the client that took them.
    pub fn is_session_aware(&self) -> bool {
        self.state.is_some()
    }

    /// Takes `permits` all at once, and waits as long as that takes.
    ///
    /// # Cancel safety
    /// Dropping the call gives up its place in the queue, and the permits if they were just granted.
    #[blocking_api(wrap)]
    pub fn acquire(&self, permits: usize) -> Call<Permits> {
        self.take(permits, Duration::MAX).and_then(granted)
    }

    /// Takes `permits` if that many are free, or come free within the call's
    /// [`wait`](crate::TryCall::wait).
    #[blocking_api(wrap)]
    pub fn try_acquire(&self, permits: usize) -> TryCall<Option<Permits>> {
        let semaphore = self.clone();
        TryCall::with_wait(move |wait| semaphore.take(permits, wait))
    }

    /// Takes all the permits that are free, which may be none.
    #[blocking_api(wrap)]
    pub fn drain_permits(&self) -> Call<Permits> {
        let (semaphore, available) = (self.clone(), self.available_permits());
        let (state, object_id) = (self.state.clone(), Arc::clone(&self.cp.object_id));
        let drained = background_call(self.cluster(), Duration::ZERO, async move |caller| {
            let (caller, object_id) = (&caller, &object_id);
            let Some(state) = state else {
                let count = sessionless::invoke_once(caller, |ids| object_id.drain(ids)).await?;
                return Ok(HeldPermits::new(object_id, None, count));
            };
            SessionOwner::with((&state, object_id), caller, |owner| async move {
                let count = owner.invoke(caller, |ids| object_id.drain(ids)).await?;
                Ok(HeldPermits::new(object_id, Some(owner), count))
            })
            .await
        });
        Call::composite(async move {
            // Members would charge a shortfall to the session, and refuse its guards' releases.
            let held = match available.await? {
                1.. => drained.await?,
                _ => HeldPermits::new(&semaphore.cp.object_id, None, 0),
            };
            Ok(Permits { held, semaphore })
        })
    }

    /// Gives back `permits` that have no guard.
    ///
    /// # Errors
    /// A session-aware semaphore takes back only what this client has
    /// [forgotten](crate::cp::Permits::forget): more is an [`ErrorKind::InvalidArgument`], and those
    /// of a lost session give [`ErrorKind::LockLost`].
    pub fn release(&self, permits: usize) -> Call<()> {
        let (state, object_id) = (self.state.clone(), Arc::clone(&self.cp.object_id));
        Call::unless_failed(|| {
            let count = in_range(PERMITS, permits, 1)?;
            Ok(background_call(self.cluster(), Duration::ZERO, move |caller| {
                deadline::note_write();
                let per_session = match state {
                    Some(state) => state.forgotten.take(&object_id, count),
                    None => Ok(vec![HeldPermits::new(&object_id, None, count)]),
                };
                async move {
                    let mut outcome = Ok(());
                    for mut held in per_session? {
                        outcome = outcome.and(held.release(Some(caller.clone())).await);
                    }
                    outcome
                }
            }))
        })
    }

    /// Adds `permits` for good.
    pub fn increase_permits(&self, permits: usize) -> Call<()> {
        Call::unless_failed(|| Ok(self.change(in_range(PERMITS, permits, 0)?)))
    }

    /// Removes `permits` for good, without waiting for any to be free.
    pub fn reduce_permits(&self, permits: usize) -> Call<()> {
        Call::unless_failed(|| Ok(self.change(-in_range(PERMITS, permits, 0)?)))
    }

    pub(crate) fn open(cp: &Cp, name: &str) -> Call<Self> {
        Call::unless_failed(|| {
            let proxy_name = Name::parse(name)?.qualified;
            let is_sessionless = cp.cluster.invoke(&GetSemaphoreType { proxy_name });
            let (opened, state) = (CpObject::open(cp, Self::SERVICE, name), Arc::clone(&cp.state));
            Ok(Call::composite(async move {
                let cp = opened.await?;
                Ok(Self { cp, state: (!is_sessionless.await?.response).then_some(state) })
            }))
        })
    }

    pub(super) fn cluster(&self) -> &Cluster {
        &self.cp.object.cluster
    }

    fn take(&self, permits: usize, wait: Duration) -> Call<Option<Permits>> {
        let count = match in_range(PERMITS, permits, 1) {
            Ok(count) => count,
            Err(error) => return Call::failed(error),
        };
        let (semaphore, state, object_id) =
            (self.clone(), self.state.clone(), Arc::clone(&self.cp.object_id));
        let taken = background_call(self.cluster(), wait, async move |caller| {
            let (since, caller, object_id) = (Instant::now(), &caller, &object_id);
            let Some(state) = state else {
                let granted = sessionless::acquire(object_id, caller, count, wait).await?;
                return Ok(granted.then(|| HeldPermits::new(object_id, None, count)));
            };
            SessionOwner::with((&state, object_id), caller, |owner| async move {
                let request = |ids, millis| object_id.acquire(ids, count, millis);
                let granted = owner.wait_for(caller, (since, wait), request).await?;
                Ok(granted.then(|| HeldPermits::new(object_id, Some(owner), count)))
            })
            .await
        });
        taken.and_then(|held| Ok(held.map(|held| Permits { held, semaphore })))
    }

    fn change(&self, by: i32) -> Call<()> {
        if by == 0 {
            return Call::composite(async { Ok(()) });
        }
        let (state, object_id) = (self.state.clone(), Arc::clone(&self.cp.object_id));
        background_call(self.cluster(), Duration::ZERO, move |caller| {
            deadline::note_write();
            async move {
                let (caller, object_id) = (&caller, &object_id);
                let Some(state) = state else {
                    return sessionless::invoke_once(caller, |ids| object_id.change(ids, by)).await;
                };
                SessionOwner::with((&state, object_id), caller, |owner| async move {
                    let changed = owner.invoke(caller, |ids| object_id.change(ids, by)).await;
                    unless_indeterminate(&owner, changed)
                })
                .await
            }
        })
    }
}

/// A change outlives its session, so one that may have run must not be made again in the next.
fn unless_indeterminate(owner: &SessionOwner, changed: Result<()>) -> Result<()> {
    changed.map_err(|error| match error.kind() {
        ErrorKind::LockLost if owner.is_indeterminate() => error
            .context("the number of permits may or may not have changed")
            .with_kind(ErrorKind::OutcomeUnknown),
        _ => error,
    })
}

/// The requests that both kinds make.
macro_rules! request {
    ($object_id:ident, $ids:ident, $name:ident { $($field:ident),* }) => {
        &$name {
            group_id: &$object_id.group,
            name: &$object_id.name,
            session_id: $ids.session,
            thread_id: $ids.owner,
            invocation_uid: $ids.invocation,
            $($field),*
        }
    };
}

impl CpObjectId {
    pub(super) fn acquire(
        &self,
        ids: RequestIds,
        permits: i32,
        timeout_ms: i64,
    ) -> SingleCall<bool> {
        let call = self.cluster.invoke(request!(self, ids, Acquire { permits, timeout_ms }));
        call.and_then(|granted| Ok(granted.response))
    }

    pub(super) fn release(&self, ids: RequestIds, permits: i32) -> SingleCall<()> {
        self.cluster.send(request!(self, ids, Release { permits }))
    }

    fn drain(&self, ids: RequestIds) -> SingleCall<i32> {
        self.cluster.invoke(request!(self, ids, Drain {})).and_then(|count| Ok(count.response))
    }

    fn change(&self, ids: RequestIds, permits: i32) -> SingleCall<()> {
        self.cluster.send(request!(self, ids, Change { permits }))
    }
}
