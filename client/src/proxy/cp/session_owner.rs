//! An owner in a CP session, and its requests.
//!
//! Members recognize a retry by its [`RequestIds`] and apply it once, so every request here is
//! idempotent and is retried until it is answered.

use std::future::pending;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::time::{Instant, sleep, timeout};
use uuid::Uuid;

use super::CpState;
use super::caller::{Caller, back_off_to_retry, retry_release};
use super::object::CpObjectId;
use super::session::{Session, SessionInfo};
use crate::cluster::SingleCall;
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::errors;
use crate::proxy::arguments::millis;

/// Values of `timeoutMs`. A request with the ids of a waiting one and [`SHORTEST_WAIT`] cancels that
/// wait and gets its outcome, whichever of the two arrives first.
pub(super) const NO_WAIT: i64 = 0;
const SHORTEST_WAIT: i64 = 1;
const WAIT_FOREVER: i64 = -1;

/// The ids by which members recognize the retry of a request.
#[derive(Clone, Copy)]
pub(super) struct RequestIds {
    pub(super) session: i64,
    pub(super) owner: i64,
    pub(super) invocation: Uuid,
}

/// An owner id in a CP session, where Java has a thread id. It keeps the session alive.
///
/// Dropping it frees the id for reuse, so by then every request must have been answered, or the
/// owner be [marked indeterminate](Self::mark_indeterminate).
pub(super) struct SessionOwner {
    pub(super) session: Arc<Session>,
    pub(super) info: SessionInfo,
    id: i64,
    indeterminate: AtomicBool,
}

impl SessionOwner {
    /// Runs `work` with a new owner, and again in a new session if its session is lost.
    pub(super) async fn with<T, F: Future<Output = Result<T>>>(
        (state, object_id): (&CpState, &CpObjectId),
        caller: &Caller,
        work: impl Fn(Self) -> F,
    ) -> Result<T> {
        let mut failures = 0;
        loop {
            let (session, id) = state.sessions.add_owner(object_id);
            let added = scopeguard::guard(session, |session| session.remove_owner(id));
            let info = tokio::select! {
                biased;
                error = caller.gone() => return Err(error),
                info = added.info() => info?,
            };
            let session = scopeguard::ScopeGuard::into_inner(added);
            match work(Self { session, info, id, indeterminate: false.into() }).await {
                Err(error) if error.kind() == ErrorKind::LockLost => {
                    back_off_to_retry(&error, &mut failures).await
                }
                result => return result,
            }
        }
    }

    /// Another owner in the same session.
    pub(super) fn sibling(&self) -> Self {
        let (session, id) = (Arc::clone(&self.session), self.session.add_owner());
        Self { session, info: self.info, id, indeterminate: false.into() }
    }

    /// Notes that a request went unanswered, and so may still run.
    pub(super) fn mark_indeterminate(&self) {
        self.indeterminate.store(true, Ordering::Relaxed);
        self.session.retire();
    }

    pub(super) fn is_indeterminate(&self) -> bool {
        self.indeterminate.load(Ordering::Relaxed)
    }

    pub(super) fn new_ids(&self) -> RequestIds {
        RequestIds { session: self.info.id, owner: self.id, invocation: Uuid::new_v4() }
    }

    /// Sends a request until it is answered or the session ends, or until the `caller` leaves before
    /// any member has seen it.
    pub(super) async fn invoke<T: Send + 'static>(
        &self,
        caller: &Caller,
        request: impl Fn(RequestIds) -> SingleCall<T>,
    ) -> Result<T> {
        let ids = self.new_ids();
        self.session.while_alive(self.retry_until_answered(Some(caller), || request(ids))).await
    }

    /// Sends a request that gives something back until it has run or the session ends. The `caller`
    /// is told of the first refusal.
    pub(super) async fn release(
        &self,
        caller: Option<&Caller>,
        request: impl Fn(RequestIds) -> SingleCall<()>,
    ) -> Result<()> {
        let ids = self.new_ids();
        self.session
            .while_alive(retry_release(
                self.session.cluster(),
                caller,
                || self.retry_until_answered(None, || request(ids)),
                |_| false,
            ))
            .await
    }

    /// As [`Self::invoke`], for a request that members hold until it is granted, `wait` has passed
    /// `since`, or the caller leaves. `request` also takes its `timeoutMs`.
    pub(super) async fn wait_for<T: Send + 'static>(
        &self,
        caller: &Caller,
        (since, wait): (Instant, Duration),
        request: impl Fn(RequestIds, i64) -> SingleCall<T>,
    ) -> Result<T> {
        let left = wait.saturating_sub(since.elapsed());
        if left.is_zero() {
            return self.invoke(caller, |ids| request(ids, NO_WAIT)).await;
        }
        let ids = self.new_ids();
        self.session
            .while_alive(self.wait_in_queue(caller, left, |millis| request(ids, millis)))
            .await
    }

    async fn wait_in_queue<T: Send + 'static>(
        &self,
        caller: &Caller,
        wait: Duration,
        request: impl Fn(i64) -> SingleCall<T>,
    ) -> Result<T> {
        let mut give_up = pin!(async {
            tokio::select! {
                () = async { if wait == Duration::MAX { pending().await } else { sleep(wait).await } } => {}
                _ = caller.gone() => {}
            }
        });
        let (started, mut failures) = (Instant::now(), 0);
        let unanswered = loop {
            // The members keep the time too, in case this client dies before it cancels the wait.
            let left = millis(wait.saturating_sub(started.elapsed())).max(SHORTEST_WAIT);
            let mut call = request(if wait == Duration::MAX { WAIT_FOREVER } else { left })
                .waiting(Duration::MAX)
                .repeatable(false);
            let error = tokio::select! {
                biased;
                () = &mut give_up => break (!call.withdraw()).then_some(call),
                result = &mut call => match result {
                    Err(error) if self.must_retry(&error) || error.kind() == ErrorKind::Connection => error,
                    result => return result,
                },
            };
            if matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Connection) {
                // No member could be reached. Only a waiter from an earlier try needs cancelling.
                if !self.is_indeterminate() {
                    return Err(error);
                }
                caller.fail(error);
                break None;
            }
            back_off_to_retry(&error, &mut failures).await;
        };
        let Some(mut call) = unanswered else {
            return self.retry_until_answered(Some(caller), || request(SHORTEST_WAIT)).await;
        };
        let cancel_wait = || self.retry_until_answered(None, || request(SHORTEST_WAIT));
        let outcome = retry_release(self.session.cluster(), None, cancel_wait, |_| false).await;
        if !call.withdraw() && !matches!(timeout(self.info.heartbeat, call).await, Ok(Ok(_))) {
            self.mark_indeterminate();
        }
        outcome
    }

    async fn retry_until_answered<T: Send + 'static>(
        &self,
        caller: Option<&Caller>,
        request: impl Fn() -> SingleCall<T>,
    ) -> Result<T> {
        let mut failures = 0;
        loop {
            // A short timeout, as a retry is safe and a frozen member must not delay a release.
            let timeout = self.info.heartbeat * (failures + 1);
            let call = request().urgent().repeatable(false).timeout(timeout);
            // If the session ends now, this future is dropped and the outcome is unknown.
            let unanswered = scopeguard::guard((), |()| self.mark_indeterminate());
            let result = match caller.filter(|_| !self.is_indeterminate()) {
                Some(caller) => caller.unless_gone(call).await,
                None => call.await,
            };
            scopeguard::ScopeGuard::into_inner(unanswered);
            match result {
                Err(error) if self.must_retry(&error) => {
                    back_off_to_retry(&error, &mut failures).await
                }
                result => return result,
            }
        }
    }

    /// Whether `error` leaves the request unanswered. Retries are made here and not by the
    /// invocation, so that the owner knows when an earlier attempt may still run.
    fn must_retry(&self, error: &Error) -> bool {
        use errors::{LEADER_DEMOTED_EXCEPTION, NOT_LEADER_EXCEPTION};
        if error.kind() == ErrorKind::OutcomeUnknown {
            self.mark_indeterminate();
        }
        matches!(error.kind(), ErrorKind::OutcomeUnknown | ErrorKind::Timeout)
            || matches!(error.code(), Some(NOT_LEADER_EXCEPTION | LEADER_DEMOTED_EXCEPTION))
    }
}

impl Drop for SessionOwner {
    fn drop(&mut self) {
        self.session.remove_owner(self.id);
    }
}
