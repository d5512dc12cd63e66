//! Getting the lock on a key, and making sure that it is freed.
//!
//! Invariant: every lock that a member grants belongs to a [`KeyLock`], which unlocks when it is
//! dropped. If the reply to a `tryLock` is lost, it goes on unlocking until no member can grant that.

use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, timeout};

use super::extend::Extension;
use super::{Options, next_id};
use crate::cluster::{Backoff, Call, Cluster, Outgoing, Serialized, SingleCall};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::errors;
use crate::proxy::arguments::millis;
use crate::proxy::object::Object;
use crate::proxy::wait::{EXPIRY_DELAY, MAX_REQUEST_WAIT, Wait};

/// The backoff between unlocks, while an unanswered `tryLock` may still be granted.
const UNLOCK_BACKOFF: Backoff = Backoff {
    initial: Duration::from_millis(50),
    max: Duration::from_secs(2),
    multiplier: 2.0,
    jitter: 0.2,
};

/// One service's messages for locks.
pub(crate) struct LockRequests {
    pub(crate) try_lock: fn(&Outgoing<'_>, &KeyLock, TryLockFields) -> SingleCall<bool>,
    /// Takes the request's reference id.
    pub(crate) unlock: fn(&Cluster, &KeyLock, i64) -> SingleCall<()>,
}

/// What differs between the `tryLock` requests of one owner. Times are in milliseconds.
#[derive(Clone, Copy)]
pub(crate) struct TryLockFields {
    pub(crate) reference_id: i64,
    pub(crate) lease: i64,
    pub(crate) wait: i64,
}

pub(super) fn check_lease(lease: Duration) -> Result<()> {
    if lease.is_zero() {
        return Err(Error::invalid_argument("a lease must be above zero"));
    }
    Ok(())
}

pub(super) fn is_not_owner(error: &Error) -> bool {
    error.code() == Some(errors::ILLEGAL_MONITOR_STATE)
}

pub(super) fn lock_lost() -> Error {
    let lost =
        "the lock was lost: its lease ran out, it was forced open, or the client was cut off";
    Error::new(ErrorKind::LockLost, lost)
}

pub(super) async fn acquire(options: Options) -> Result<Option<KeyLock>> {
    let Options { map, requests, key, lease, wait } = options;
    lease.map_or(Ok(()), check_lease)?;
    let (object, started, budget) = (&map, Instant::now(), Wait::start(wait));
    let mut key_lock = KeyLock {
        map: object.detached(),
        requests,
        key: key?,
        owner: next_id(),
        reference_id: next_id(),
        lease: lease.map_or(-1, millis),
        extension: Extension::new(false),
        is_copy: false,
        is_held: false,
        indeterminate_until: None,
    };
    loop {
        let request_wait = budget.for_next_request();
        let result;
        (key_lock, result) = key_lock.attempt(object, request_wait).await;
        let in_time =
            started.elapsed() < wait.saturating_add(object.cluster.options().call_timeout);
        match result {
            Ok(true) => return Ok(Some(key_lock)),
            // An attempt whose reply was lost may have won, which only one more can tell.
            Ok(false)
                if request_wait.is_zero()
                    || (budget.is_over() && key_lock.indeterminate_until.is_none()) =>
            {
                return Ok(None);
            }
            Ok(false) => {}
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown && in_time => {}
            Err(error) => return Err(error),
        }
    }
}

/// One owner's lock on a key, held or requested. Dropping it unlocks, also a lock that is granted later.
pub(crate) struct KeyLock {
    pub(crate) map: Object,
    pub(super) requests: &'static LockRequests,
    pub(crate) key: Serialized,
    pub(crate) owner: i64,
    /// The same for every attempt, so that the member counts them as one.
    pub(super) reference_id: i64,
    lease: i64,
    pub(super) extension: Extension,
    is_held: bool,
    /// Whether this is what a dropped one left to unlock in the background.
    is_copy: bool,
    /// Until then a member may grant an attempt whose reply will never come, even after an unlock.
    indeterminate_until: Option<Instant>,
}

impl KeyLock {
    /// Unlocks, unless another guard has entered the same lock.
    pub(crate) fn release(self: Arc<Self>, keep_open: Object) -> Call<()> {
        let key_lock = Arc::into_inner(self);
        Call::composite(async move {
            let Some(mut key_lock) = key_lock else { return Ok(()) };
            let result = key_lock.unlock(&keep_open).await;
            if result.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::LockLost) {
                key_lock.is_held = false;
            }
            result
        })
    }

    async fn attempt(self, map: &Object, wait: Duration) -> (Self, Result<bool>) {
        let call = self.try_lock(&map.cluster.outgoing(), wait).repeatable(false);
        call.record_outcome(&map.cluster, self, |key_lock, result| match result {
            Ok(true) => key_lock.is_held = true,
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                key_lock.indeterminate_until =
                    Some(Instant::now() + MAX_REQUEST_WAIT + EXPIRY_DELAY);
            }
            _ => {}
        })
        .await
    }

    fn try_lock(&self, out: &Outgoing<'_>, wait: Duration) -> SingleCall<bool> {
        let fields = TryLockFields {
            reference_id: self.reference_id,
            lease: self.lease,
            wait: millis(wait),
        };
        (self.requests.try_lock)(out, self, fields).waiting(wait)
    }

    fn unlock(&self, map: &Object) -> impl Future<Output = Result<()>> + use<> {
        let reference_id = next_id();
        let [first, again] = [false, true].map(|again| {
            (self.requests.unlock)(&map.cluster, self, reference_id).urgent().repeatable(again)
        });
        let leave = self.extension.is_unsettled().then(|| self.leave_extension(map));
        async move {
            if let Some(leave) = leave {
                leave.await?;
            }
            match first.await {
                Err(error) if is_not_owner(&error) => Err(lock_lost().with_source(error)),
                // If the first did run, the second finds the lock no longer ours.
                Err(error) if error.kind() == ErrorKind::OutcomeUnknown => again
                    .await
                    .or_else(|error| if is_not_owner(&error) { Ok(()) } else { Err(error) }),
                result => result,
            }
        }
    }

    /// Unlocks, and does so again for as long as an earlier attempt may still be granted.
    async fn unlock_repeatedly(self, indeterminate_until: Option<Instant>) {
        let cluster = &self.map.cluster;
        let is_free = |error: &Error| error.kind() == ErrorKind::LockLost;
        for round in 1.. {
            let is_last = cluster.is_closing()
                || indeterminate_until.is_none_or(|until| until <= Instant::now());
            let result =
                cluster.retry_until_run("unlock a key", || self.unlock(&self.map), is_free).await;
            if is_last || result.is_err_and(|error| !is_free(&error)) {
                return;
            }
            let _ = timeout(UNLOCK_BACKOFF.pause(round), cluster.closing()).await;
        }
    }
}

impl Drop for KeyLock {
    fn drop(&mut self) {
        if self.is_copy {
            return;
        }
        if self.extension.is_unsettled() {
            self.indeterminate_until = Some(Instant::now() + MAX_REQUEST_WAIT + EXPIRY_DELAY);
        }
        if self.is_held || self.indeterminate_until.is_some() {
            let key_lock = Self {
                map: self.map.clone(),
                key: self.key.clone(),
                extension: Extension::new(self.extension.is_unsettled()),
                is_copy: true,
                ..*self
            };
            self.map.cluster.in_background(key_lock.unlock_repeatedly(self.indeterminate_until));
        }
    }
}
