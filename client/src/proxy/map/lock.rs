//! Locks on keys, owned by guards.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

use hazelcast_derive::twin;
use tokio::time::Instant;

use super::{Map, NO_OWNER};
use crate::cluster::{Call, Outgoing, Serialized};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::protocol::codec::{errors, map};
use crate::proxy::arguments::millis;
use crate::proxy::calls::{Deferred, call_with_options};
use crate::proxy::object::Object;
use crate::serialization::ToData;

/// An id for a lock's owner, or one by which a member knows a repeated request. Members keep
/// nothing of either once a lock is free, so none is used twice.
pub(super) fn next_id() -> i64 {
    static LAST: AtomicI64 = AtomicI64::new(NO_OWNER);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

/// The owner of the lock on one key. It may move between tasks and threads.
///
/// While it lives, the entry can be written only through it. Dropping it unlocks in the
/// background; [`unlock`](Self::unlock) waits for that, and tells if the lock was lost.
#[must_use = "dropping a guard unlocks"]
pub struct EntryGuard<K, V> {
    // First, so that the unlock is queued before the last handle closes the client.
    claim: Arc<Claim>,
    pub(super) map: Map<K, V>,
}

#[twin]
impl<K, V> EntryGuard<K, V> {
    /// Enters the lock once more. It is held until every guard made this way has let go.
    pub fn reenter(&self) -> Self {
        Self { map: self.map.clone(), claim: Arc::clone(&self.claim) }
    }

    /// Lets go of the lock.
    ///
    /// # Errors
    /// [`ErrorKind::LockLost`] if its lease ran out, it was forced open, or the members gave the client up.
    pub fn unlock(self) -> Call<()> {
        let (claim, keep_open) = (Arc::into_inner(self.claim), self.map.object);
        Call::composite(async move {
            let Some(mut claim) = claim else { return Ok(()) };
            let result = claim.unlock(&keep_open).await;
            if result.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::LockLost) {
                claim.state = State::Free;
            }
            result
        })
    }

    pub(super) fn owner(&self) -> i64 {
        self.claim.owner
    }

    pub(super) fn key(&self) -> &Data {
        self.claim.key.data()
    }

    pub(super) fn object(&self) -> &Object {
        &self.map.object
    }
}

impl<K, V> fmt::Debug for EntryGuard<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EntryGuard")
            .field("map", &self.map.name())
            .field("owner", &self.owner())
            .finish_non_exhaustive()
    }
}

/// A [`Call`] that locks a key. Dropping it leaves no lock behind.
#[must_use = "a call sends nothing until it is awaited"]
pub struct LockCall<T> {
    call: Deferred<T, Options>,
}

call_with_options!(LockCall<T> => T);

struct Options {
    map: Map<Data, Data>,
    key: Result<Serialized>,
    lease: Option<Duration>,
    wait: Duration,
}

impl<T: Send + 'static> LockCall<T> {
    /// Has the member free the lock this long after granting it, in case its holder hangs.
    pub fn lease(mut self, lease: Duration) -> Self {
        self.call.set(|options| options.lease = Some(lease));
        self
    }
}

impl<T: Send + 'static> LockCall<Option<T>> {
    /// Waits up to `time` before giving up.
    pub fn wait(mut self, time: Duration) -> Self {
        self.call.set(|options| options.wait = time);
        self
    }
}

#[twin]
impl<K: Send + 'static, V: Send + 'static> Map<K, V> {
    /// Locks `key`, which need not have an entry, and waits as long as that takes.
    ///
    /// Each call is an owner of its own, so two tasks of one client exclude each other. Both sides
    /// of a network split can grant the same lock; where that matters, use the CP subsystem's lock.
    #[twin(wrap)]
    pub fn lock<Q>(&self, key: &Q) -> LockCall<EntryGuard<K, V>>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        let start = |options| {
            let never = || Error::new(ErrorKind::Timeout, "the lock was not granted");
            Call::composite(async move { acquire(options).await?.ok_or_else(never) })
        };
        LockCall { call: Deferred::new(self.lock_options(key, Duration::MAX), start) }
    }

    /// Locks `key` if it is free, or comes free within the call's [`wait`](LockCall::wait).
    #[twin(wrap)]
    pub fn try_lock<Q>(&self, key: &Q) -> LockCall<Option<EntryGuard<K, V>>>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        LockCall {
            call: Deferred::new(self.lock_options(key, Duration::ZERO), |options| {
                Call::composite(acquire(options))
            }),
        }
    }

    fn lock_options(&self, key: &(impl ToData + ?Sized), wait: Duration) -> Options {
        Options { map: self.raw(), key: self.object.cluster.serialize(key), lease: None, wait }
    }
}

async fn acquire<K, V>(options: Options) -> Result<Option<EntryGuard<K, V>>> {
    let Options { map, key, lease, wait } = options;
    if lease == Some(Duration::ZERO) {
        return Err(Error::invalid_argument("a lease must be above zero"));
    }
    let (object, started) = (&map.object, Instant::now());
    let mut claim = Claim {
        map: object.detached(),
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
            Ok(true) => return Ok(Some(EntryGuard { map: map.cast(), claim: Arc::new(claim) })),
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
struct Claim {
    map: Object,
    key: Serialized,
    owner: i64,
    /// The same for every attempt, so that the member counts them as one.
    reference: i64,
    lease: i64,
    state: State,
}

impl Claim {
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
        let request = map::TryLock {
            name: &self.map.name,
            key: out.reuse(&self.key),
            thread_id: self.owner,
            lease: self.lease,
            timeout: millis(wait),
            reference_id: self.reference,
        };
        out.invoke(&request).waiting(wait).and_then(|granted| Ok(granted.response))
    }

    fn unlock(&self, map: &Object) -> impl Future<Output = Result<()>> + use<> {
        let request = map::Unlock {
            name: &map.name,
            key: self.key.data(),
            thread_id: self.owner,
            reference_id: next_id(),
        };
        let [first, again] =
            [false, true].map(|again| map.cluster.invoke(&request).urgent().repeatable(again));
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
    async fn release(self, in_doubt: bool) {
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
        self.map.cluster.in_background(claim.release(self.state == State::InDoubt));
    }
}
