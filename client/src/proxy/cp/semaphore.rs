//! [`Semaphore`].

use std::sync::Arc;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::time::Instant;

use super::caller::{background_call, granted};
use super::name::Name;
use super::object::{CpObject, Site, cp_handle, in_range};
use super::permits::{HeldPermits, Permits};
use super::session_owner::{RequestIds, SessionOwner};
use super::{Cp, CpState, sessionless};
use crate::cluster::{Call, Cluster, SingleCall, deadline};
use crate::error::{ErrorKind, Result};
use crate::protocol::codec::semaphore::{Acquire, Change, Drain, GetSemaphoreType, Init, Release};
use crate::proxy::TryCall;

#[allow(unused_imports)]
mod generated {
    use super::Semaphore;

    include!(concat!(env!("OUT_DIR"), "/proxy/semaphore.rs"));
}

const PERMITS: &str = "a number of permits";

/// A number of permits that clients take and give back. Cheap to clone.
///
/// The members' config decides its kind. By default it is session-aware: permits belong to the
/// client's CP session, and come back when that ends. With `jdk-compatible` it is sessionless:
/// permits belong to nobody, and a call whose reply is lost fails with
/// [`ErrorKind::OutcomeUnknown`], as members could not tell a repeat from a new call.
///
/// A number of permits beyond `i32::MAX`, or zero where some are taken or given back, is an
/// [`ErrorKind::InvalidArgument`].
#[derive(Clone)]
pub struct Semaphore {
    cp: CpObject,
    /// None for the sessionless kind.
    pub(super) state: Option<Arc<CpState>>,
}

cp_handle!(Semaphore);

#[blocking_api]
impl Cp {
    /// The semaphore called `name`.
    #[blocking_api(wrap)]
    pub fn semaphore(&self, name: &str) -> Call<Semaphore> {
        Call::unless_failed(|| {
            let proxy_name = Name::parse(name)?.qualified;
            let is_sessionless = self.cluster.invoke(&GetSemaphoreType { proxy_name });
            let opened = CpObject::open(self, "hz:raft:semaphoreService", name);
            let state = Arc::clone(&self.state);
            Ok(Call::composite(async move {
                let cp = opened.await?;
                Ok(Semaphore { cp, state: (!is_sessionless.await?.response).then_some(state) })
            }))
        })
    }
}

#[blocking_api]
impl Semaphore {
    /// Whether permits belong to the CP session of the client that took them.
    pub fn is_session_aware(&self) -> bool {
        self.state.is_some()
    }

    /// Sets the number of permits, unless it was ever set or changed. Tells whether it did; after
    /// a lost reply, it may have been this call that set it.
    pub fn init(&self, permits: usize) -> Call<bool> {
        let site = &self.cp.site;
        Call::unless_failed(|| {
            let permits = in_range(PERMITS, permits, 0)?;
            let request = Init { group_id: &site.group, name: &site.name, permits };
            Ok(self.cluster().invoke(&request).and_then(|set| Ok(set.response)))
        })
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
        TryCall::told_to_wait(move |wait| semaphore.take(permits, wait))
    }

    /// Takes all the permits that are free, which may be none.
    #[blocking_api(wrap)]
    pub fn drain_permits(&self) -> Call<Permits> {
        let (semaphore, available) = (self.clone(), self.available_permits());
        let (state, site) = (self.state.clone(), Arc::clone(&self.cp.site));
        let drained = background_call(self.cluster(), Duration::ZERO, async move |caller| {
            let (caller, site) = (&caller, &site);
            let Some(state) = state else {
                let count = sessionless::once(caller, |ids| site.drain(ids)).await?;
                return Ok(HeldPermits::new(site, None, count));
            };
            SessionOwner::with((&state, site), caller, |owner| async move {
                let count = owner.invoke(caller, |ids| site.drain(ids)).await?;
                Ok(HeldPermits::new(site, Some(owner), count))
            })
            .await
        });
        Call::composite(async move {
            // Members would charge a shortfall to the session, and refuse its guards' releases.
            let held = match available.await? {
                1.. => drained.await?,
                _ => HeldPermits::new(&semaphore.cp.site, None, 0),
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
        let (state, site) = (self.state.clone(), Arc::clone(&self.cp.site));
        Call::unless_failed(|| {
            let count = in_range(PERMITS, permits, 1)?;
            Ok(background_call(self.cluster(), Duration::ZERO, move |caller| {
                deadline::note_write();
                let holdings = match state {
                    Some(state) => state.forgotten.take(&site, count),
                    None => Ok(vec![HeldPermits::new(&site, None, count)]),
                };
                async move {
                    let mut outcome = Ok(());
                    for mut held in holdings? {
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

    pub(super) fn cluster(&self) -> &Cluster {
        &self.cp.object.cluster
    }

    fn take(&self, permits: usize, wait: Duration) -> Call<Option<Permits>> {
        let count = match in_range(PERMITS, permits, 1) {
            Ok(count) => count,
            Err(error) => return Call::failed(error),
        };
        let (semaphore, state, site) =
            (self.clone(), self.state.clone(), Arc::clone(&self.cp.site));
        let taken = background_call(self.cluster(), wait, async move |caller| {
            let (since, caller, site) = (Instant::now(), &caller, &site);
            let Some(state) = state else {
                let granted = sessionless::acquire(site, caller, count, wait).await?;
                return Ok(granted.then(|| HeldPermits::new(site, None, count)));
            };
            SessionOwner::with((&state, site), caller, |owner| async move {
                let request = |ids, millis| site.acquire(ids, count, millis);
                let granted = owner.wait_for(caller, (since, wait), request).await?;
                Ok(granted.then(|| HeldPermits::new(site, Some(owner), count)))
            })
            .await
        });
        taken.and_then(|held| Ok(held.map(|held| Permits { held, semaphore })))
    }

    fn change(&self, by: i32) -> Call<()> {
        if by == 0 {
            return Call::composite(async { Ok(()) });
        }
        let (state, site) = (self.state.clone(), Arc::clone(&self.cp.site));
        background_call(self.cluster(), Duration::ZERO, move |caller| {
            deadline::note_write();
            async move {
                let (caller, site) = (&caller, &site);
                let Some(state) = state else {
                    return sessionless::once(caller, |ids| site.change(ids, by)).await;
                };
                SessionOwner::with((&state, site), caller, |owner| async move {
                    let changed = owner.invoke(caller, |ids| site.change(ids, by)).await;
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
    ($site:ident, $ids:ident, $name:ident { $($field:ident),* }) => {
        &$name {
            group_id: &$site.group,
            name: &$site.name,
            session_id: $ids.session,
            thread_id: $ids.owner,
            invocation_uid: $ids.invocation,
            $($field),*
        }
    };
}

impl Site {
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
