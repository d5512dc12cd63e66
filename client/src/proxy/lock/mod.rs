//! Locks on keys, owned by guards.

mod claim;

use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

pub(crate) use self::claim::{Claim, Requests};
use super::calls::{Deferred, call_with_options};
use super::object::Object;
use crate::cluster::{Call, Serialized};
use crate::error::Result;
use crate::serialization::ToData;

/// The lock owner of every call that is not made through a guard. No guard has this id.
pub(crate) const NO_OWNER: i64 = 0;

/// An id for a lock's owner, or one by which a member knows a repeated request. Members keep
/// nothing of either once a lock is free, so none is used twice.
pub(crate) fn next_id() -> i64 {
    static LAST: AtomicI64 = AtomicI64::new(NO_OWNER);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

/// A [`Call`] that locks a key. Dropping it leaves no lock behind.
#[must_use = "a call sends nothing until it is awaited"]
pub struct LockCall<T> {
    call: Deferred<T, (Options, Finish<T>)>,
}

call_with_options!(LockCall<T> => T);

/// Makes the call's result out of the lock, if that was granted.
type Finish<T> = Box<dyn FnOnce(Option<Claim>) -> Result<T> + Send>;

struct Options {
    map: Object,
    requests: &'static Requests,
    key: Result<Serialized>,
    lease: Option<Duration>,
    wait: Duration,
}

impl<T: Send + 'static> LockCall<T> {
    pub(crate) fn new(
        map: &Object,
        requests: &'static Requests,
        key: &(impl ToData + ?Sized),
        wait: Duration,
        finish: impl FnOnce(Option<Claim>) -> Result<T> + Send + 'static,
    ) -> Self {
        let key = map.cluster.serialize(key);
        let options = Options { map: map.clone(), requests, key, lease: None, wait };
        let start = |(options, finish): (_, Finish<T>)| {
            Call::composite(async move { finish(claim::acquire(options).await?) })
        };
        Self { call: Deferred::new((options, Box::new(finish) as Finish<T>), start) }
    }

    /// Has the member free the lock this long after granting it, in case its holder hangs.
    pub fn lease(mut self, lease: Duration) -> Self {
        self.call.set(|(options, _)| options.lease = Some(lease));
        self
    }
}

impl<T: Send + 'static> LockCall<Option<T>> {
    /// Waits up to `time` before giving up.
    pub fn wait(mut self, time: Duration) -> Self {
        self.call.set(|(options, _)| options.wait = time);
        self
    }
}
