//! An owner in a CP session, and its requests, which members apply once however often they come.

use std::future::pending;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::time::{Instant, sleep, timeout};
use uuid::Uuid;

use super::CpState;
use super::caller::{Caller, pause, retry_release};
use super::object::Site;
use super::session::{Session, Terms};
use crate::cluster::SingleCall;
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::errors;
use crate::proxy::arguments::millis;

/// The times for which a request may ask to wait. With the ids of a request that is
/// waiting, [`BRIEFLY`] puts an end to that wait and learns its outcome, in whichever order they come.
pub(super) const NOT_AT_ALL: i64 = 0;
const BRIEFLY: i64 = 1;
const WITHOUT_END: i64 = -1;

/// What members know a request by.
#[derive(Clone, Copy)]
pub(super) struct Ids {
    pub(super) session: i64,
    pub(super) owner: i64,
    pub(super) invocation: Uuid,
}

/// The sole use of an owner id, which keeps its session alive. Dropping it hands the id on, so
/// every request must by then be answered, or the seat be [in doubt](Self::doubt).
pub(super) struct Seat {
    pub(super) session: Arc<Session>,
    pub(super) terms: Terms,
    pub(super) owner: i64,
    in_doubt: AtomicBool,
}

impl Seat {
    /// Runs `work` in a seat, and again in a new session if it loses the one it has.
    pub(super) async fn with<T, F: Future<Output = Result<T>>>(
        (state, site): (&CpState, &Site),
        caller: &Caller,
        work: impl Fn(Self) -> F,
    ) -> Result<T> {
        let mut failures = 0;
        loop {
            let (session, owner) = state.sessions.admit(site);
            let admitted = scopeguard::guard(session, |session| session.leave(owner));
            let terms = tokio::select! {
                biased;
                error = caller.left() => return Err(error),
                terms = admitted.terms() => terms?,
            };
            let session = scopeguard::ScopeGuard::into_inner(admitted);
            match work(Self { session, terms, owner, in_doubt: false.into() }).await {
                Err(error) if error.kind() == ErrorKind::LockLost => pause(&mut failures).await,
                result => return result,
            }
        }
    }

    /// Another seat in the same session.
    pub(super) fn neighbour(&self) -> Self {
        let (session, owner) = (Arc::clone(&self.session), self.session.admit());
        Self { session, terms: self.terms, owner, in_doubt: false.into() }
    }

    /// Notes that a request went unanswered, and so may still run.
    pub(super) fn doubt(&self) {
        self.in_doubt.store(true, Ordering::Relaxed);
        self.session.retire();
    }

    pub(super) fn is_in_doubt(&self) -> bool {
        self.in_doubt.load(Ordering::Relaxed)
    }

    pub(super) fn new_ids(&self) -> Ids {
        Ids { session: self.terms.id, owner: self.owner, invocation: Uuid::new_v4() }
    }

    /// Sends a request until it is answered or the session ends, or until the `caller` leaves before
    /// any member has seen it.
    pub(super) async fn ask<T: Send + 'static>(
        &self,
        caller: &Caller,
        request: impl Fn(Ids) -> SingleCall<T>,
    ) -> Result<T> {
        let ids = self.new_ids();
        self.session.during(self.insist(Some(caller), || request(ids))).await
    }

    /// Sends a request that gives something back until it has run or the session ends. The `caller`
    /// is told of the first refusal.
    pub(super) async fn release(
        &self,
        caller: Option<&Caller>,
        request: impl Fn(Ids) -> SingleCall<()>,
    ) -> Result<()> {
        let ids = self.new_ids();
        self.session
            .during(retry_release(
                self.session.cluster(),
                caller,
                || self.insist(None, || request(ids)),
                |_| false,
            ))
            .await
    }

    /// As [`Self::ask`], for a request that members hold until it is granted, `wait` has passed
    /// `since`, or the caller leaves. `request` also takes its `timeoutMs`.
    pub(super) async fn wait_for<T: Send + 'static>(
        &self,
        caller: &Caller,
        (since, wait): (Instant, Duration),
        request: impl Fn(Ids, i64) -> SingleCall<T>,
    ) -> Result<T> {
        let left = wait.saturating_sub(since.elapsed());
        if left.is_zero() {
            return self.ask(caller, |ids| request(ids, NOT_AT_ALL)).await;
        }
        let ids = self.new_ids();
        self.session.during(self.queue(caller, left, |millis| request(ids, millis))).await
    }

    async fn queue<T: Send + 'static>(
        &self,
        caller: &Caller,
        wait: Duration,
        request: impl Fn(i64) -> SingleCall<T>,
    ) -> Result<T> {
        let mut enough = pin!(async {
            tokio::select! {
                () = async { if wait == Duration::MAX { pending().await } else { sleep(wait).await } } => {}
                _ = caller.left() => {}
            }
        });
        let (started, mut failures) = (Instant::now(), 0);
        let unanswered = loop {
            // The members keep the time too, in case this client dies before it calls the wait off.
            let left = millis(wait.saturating_sub(started.elapsed())).max(BRIEFLY);
            let mut call = request(if wait == Duration::MAX { WITHOUT_END } else { left })
                .waiting(Duration::MAX)
                .repeatable(false);
            let error = tokio::select! {
                biased;
                () = &mut enough => break (!call.withdraw()).then_some(call),
                result = &mut call => match result {
                    Err(error) if self.must_repeat(&error) || error.kind() == ErrorKind::Connection => error,
                    result => return result,
                },
            };
            if matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Connection) {
                // No member could be reached. Only a waiter from an earlier try needs calling off.
                if !self.is_in_doubt() {
                    return Err(error);
                }
                caller.dismiss(error);
                break None;
            }
            pause(&mut failures).await;
        };
        let Some(mut call) = unanswered else {
            return self.insist(Some(caller), || request(BRIEFLY)).await;
        };
        let call_off = || self.insist(None, || request(BRIEFLY));
        let outcome = retry_release(self.session.cluster(), None, call_off, |_| false).await;
        if !call.withdraw() && !matches!(timeout(self.terms.heartbeat, call).await, Ok(Ok(_))) {
            self.doubt();
        }
        outcome
    }

    async fn insist<T: Send + 'static>(
        &self,
        caller: Option<&Caller>,
        request: impl Fn() -> SingleCall<T>,
    ) -> Result<T> {
        let mut failures = 0;
        loop {
            // Repeats are safe, so a frozen member need not keep a lock from coming free.
            let patience = self.terms.heartbeat * (failures + 1);
            let call = request().urgent().repeatable(false).timeout(patience);
            // A session that ends now takes the answer with it.
            let unanswered = scopeguard::guard((), |()| self.doubt());
            let result = match caller.filter(|_| !self.is_in_doubt()) {
                Some(caller) => caller.unless_left(call).await,
                None => call.await,
            };
            scopeguard::ScopeGuard::into_inner(unanswered);
            match result {
                Err(error) if self.must_repeat(&error) => pause(&mut failures).await,
                result => return result,
            }
        }
    }

    /// Whether `error` is no answer. The repeats are made here, as only then is it known that
    /// there were any.
    fn must_repeat(&self, error: &Error) -> bool {
        use errors::{LEADER_DEMOTED_EXCEPTION, NOT_LEADER_EXCEPTION};
        if error.kind() == ErrorKind::OutcomeUnknown {
            self.doubt();
        }
        matches!(error.kind(), ErrorKind::OutcomeUnknown | ErrorKind::Timeout)
            || matches!(error.code(), Some(NOT_LEADER_EXCEPTION | LEADER_DEMOTED_EXCEPTION))
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.session.leave(self.owner);
    }
}
