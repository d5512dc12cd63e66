//! Getting the lock on a key, and making sure that it is freed.

use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, timeout};

use super::{Options, next_id};
use crate::cluster::{Backoff, Call, Cluster, Outgoing, Serialized, SingleCall};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::errors;
use crate::proxy::arguments::millis;
use crate::proxy::object::Object;
use crate::proxy::wait::{EXPIRY_DELAY, MAX_REQUEST_WAIT, Wait};

/// The pauses between the unlocks of an owner that is in doubt.
const DOUBT_BACKOFF: Backoff = Backoff {
    initial: Duration::from_millis(50),
    max: Duration::from_secs(2),
    multiplier: 2.0,
    jitter: 0.2,
};

/// One service's messages for locks.
pub(crate) struct Requests {
    /// Takes the milliseconds to wait.
    pub(crate) try_lock: fn(&Outgoing<'_>, &Claim, i64) -> SingleCall<bool>,
    /// Takes the request's reference id.
    pub(crate) unlock: fn(&Cluster, &Claim, i64) -> SingleCall<()>,
}

pub(super) async fn acquire(options: Options) -> Result<Option<Claim>> {
    let Options { map, requests, key, lease, wait } = options;
    if lease == Some(Duration::ZERO) {
        return Err(Error::invalid_argument("a lease must be above zero"));
    }
    let (object, started, steps) = (&map, Instant::now(), Wait::start(wait));
    let mut claim = Claim {
        map: object.detached(),
        requests,
        key: key?,
        owner: next_id(),
        reference: next_id(),
        lease: lease.map_or(-1, millis),
        is_held: false,
        in_doubt_until: None,
    };
    loop {
        let left = steps.for_next_request();
        let result;
        (claim, result) = claim.attempt(object, left).await;
        let in_time =
            started.elapsed() < wait.saturating_add(object.cluster.options().call_timeout);
        match result {
            Ok(true) => return Ok(Some(claim)),
            // An attempt whose reply was lost may have won, which only one more can tell.
            Ok(false) if left.is_zero() || (steps.is_over() && claim.in_doubt_until.is_none()) => {
                return Ok(None);
            }
            Ok(false) => {}
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown && in_time => {}
            Err(error) => return Err(error),
        }
    }
}

/// One owner's stake in a key. Dropping it frees whatever it has or may yet get.
pub(crate) struct Claim {
    pub(crate) map: Object,
    requests: &'static Requests,
    pub(crate) key: Serialized,
    pub(crate) owner: i64,
    /// The same for every attempt, so that the member counts them as one.
    pub(crate) reference: i64,
    pub(crate) lease: i64,
    is_held: bool,
    /// Until then a member may grant an attempt whose reply will never come, even after an unlock.
    in_doubt_until: Option<Instant>,
}

impl Claim {
    /// Unlocks, if this is the last guard's share.
    pub(crate) fn release(self: Arc<Self>, keep_open: Object) -> Call<()> {
        let claim = Arc::into_inner(self);
        Call::composite(async move {
            let Some(mut claim) = claim else { return Ok(()) };
            let result = claim.unlock(&keep_open).await;
            if result.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::LockLost) {
                claim.is_held = false;
            }
            result
        })
    }

    async fn attempt(self, map: &Object, wait: Duration) -> (Self, Result<bool>) {
        let call = self.try_lock(&map.cluster.outgoing(), wait).repeatable(false);
        call.record_outcome(&map.cluster, self, |claim, result| match result {
            Ok(true) => claim.is_held = true,
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                claim.in_doubt_until = Some(Instant::now() + MAX_REQUEST_WAIT + EXPIRY_DELAY);
            }
            _ => {}
        })
        .await
    }

    fn try_lock(&self, out: &Outgoing<'_>, wait: Duration) -> SingleCall<bool> {
        (self.requests.try_lock)(out, self, millis(wait)).waiting(wait)
    }

    fn unlock(&self, map: &Object) -> impl Future<Output = Result<()>> + use<> {
        let reference = next_id();
        let [first, again] = [false, true].map(|again| {
            (self.requests.unlock)(&map.cluster, self, reference).urgent().repeatable(again)
        });
        let not_owner = |error: &Error| error.code() == Some(errors::ILLEGAL_MONITOR_STATE);
        async move {
            match first.await {
                Err(error) if not_owner(&error) => {
                    let lost = "the lock was lost: its lease ran out, it was forced open, or the client was cut off";
                    Err(Error::new(ErrorKind::LockLost, lost).with_source(error))
                }
                // If the first did run, the second finds the lock no longer ours.
                Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                    again.await.or_else(|error| if not_owner(&error) { Ok(()) } else { Err(error) })
                }
                result => result,
            }
        }
    }

    /// Unlocks, and does so again for as long as an earlier attempt may still be granted.
    async fn release_for_good(self, in_doubt_until: Option<Instant>) {
        let cluster = &self.map.cluster;
        let is_free = |error: &Error| error.kind() == ErrorKind::LockLost;
        for round in 1.. {
            let is_last =
                cluster.is_closing() || in_doubt_until.is_none_or(|until| until <= Instant::now());
            let result =
                cluster.retry_until_run("unlock a key", || self.unlock(&self.map), is_free).await;
            if is_last || result.is_err_and(|error| !is_free(&error)) {
                return;
            }
            let _ = timeout(DOUBT_BACKOFF.pause(round), cluster.closing()).await;
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.is_held || self.in_doubt_until.is_some() {
            // The copy is marked free, or it would release itself again.
            let claim = Self {
                map: self.map.clone(),
                key: self.key.clone(),
                is_held: false,
                in_doubt_until: None,
                ..*self
            };
            self.map.cluster.in_background(claim.release_for_good(self.in_doubt_until));
        }
    }
}
