//! Getting the lock on a key, and making sure that it is freed.

use std::sync::Arc;
use std::time::Duration;

use tokio::time::Instant;

use super::{Options, next_id};
use crate::cluster::{Call, Cluster, Outgoing, Serialized};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::errors;
use crate::proxy::arguments::millis;
use crate::proxy::object::Object;

/// One service's messages for locks.
pub(crate) struct Requests {
    /// Takes the milliseconds to wait.
    pub(crate) try_lock: fn(&Outgoing<'_>, &Claim, i64) -> Call<bool>,
    /// Takes the request's reference id.
    pub(crate) unlock: fn(&Cluster, &Claim, i64) -> Call<()>,
}

pub(super) async fn acquire(options: Options) -> Result<Option<Claim>> {
    let Options { map, requests, key, lease, wait } = options;
    if lease == Some(Duration::ZERO) {
        return Err(Error::invalid_argument("a lease must be above zero"));
    }
    let (object, started) = (&map, Instant::now());
    let mut claim = Claim {
        map: object.detached(),
        requests,
        key: key?,
        owner: next_id(),
        reference: next_id(),
        lease: lease.map_or(-1, millis),
        state: State::Free,
    };
    loop {
        let left = wait.saturating_sub(started.elapsed());
        let result;
        (claim, result) = claim.attempt(object, left.min(claim_slice(object))).await;
        let in_time =
            started.elapsed() < wait.saturating_add(object.cluster.options().call_timeout);
        match result {
            Ok(true) => return Ok(Some(claim)),
            // An attempt whose reply was lost may have won, which only one more can tell.
            Ok(false)
                if left.is_zero() || (started.elapsed() >= wait && claim.state == State::Free) =>
            {
                return Ok(None);
            }
            Ok(false) => {}
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown && in_time => {}
            Err(error) => return Err(error),
        }
    }
}

/// A long wait is made of waits this long. A member cannot be asked to forget a waiter, so this
/// bounds how long it keeps one that was dropped, or whose connection broke.
fn claim_slice(map: &Object) -> Duration {
    (map.cluster.options().call_timeout / 4).min(Duration::from_secs(30))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Free,
    /// A member may have, or may yet grant, a request whose reply will never come.
    InDoubt,
    Held,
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
    state: State,
}

impl Claim {
    /// Unlocks, if this is the last guard's share.
    pub(crate) fn release(self: Arc<Self>, keep_open: Object) -> Call<()> {
        let claim = Arc::into_inner(self);
        Call::composite(async move {
            let Some(mut claim) = claim else { return Ok(()) };
            let result = claim.unlock(&keep_open).await;
            if result.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::LockLost) {
                claim.state = State::Free;
            }
            result
        })
    }

    async fn attempt(self, map: &Object, wait: Duration) -> (Self, Result<bool>) {
        let call = self.try_lock(&map.cluster.outgoing(), wait).repeatable(false);
        call.settling(&map.cluster, self, |claim, result| match result {
            Ok(true) => claim.state = State::Held,
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown => claim.state = State::InDoubt,
            _ => {}
        })
        .await
    }

    fn try_lock(&self, out: &Outgoing<'_>, wait: Duration) -> Call<bool> {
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

    /// Goes on through an outage of any length, as nobody else will try again.
    async fn release_for_good(self, in_doubt: bool) {
        loop {
            if in_doubt {
                // This outlasts any earlier attempt, and finds out whether one of them won.
                let attempt = self.try_lock(&self.map.cluster.outgoing(), claim_slice(&self.map));
                let _ = attempt.urgent().await;
            }
            match self.unlock(&self.map).await {
                Err(error) if error.kind() == ErrorKind::Timeout => {}
                Err(error) => {
                    return tracing::debug!(%error, "could not unlock for a dropped guard");
                }
                Ok(()) => return,
            }
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.state == State::Free {
            return;
        }
        // The copy is marked free, or it would release itself again.
        let claim =
            Self { map: self.map.clone(), key: self.key.clone(), state: State::Free, ..*self };
        self.map.cluster.in_background(claim.release_for_good(self.state == State::InDoubt));
    }
}
