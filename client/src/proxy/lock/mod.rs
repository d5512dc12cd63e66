//! Locks on keys, owned by guards.

mod extend;
mod key_lock;

use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

pub(crate) use self::key_lock::{KeyLock, LockRequests};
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
    call: Deferred<T, (Options, MakeResult<T>)>,
}

call_with_options!(LockCall<T> => T);

/// Makes the call's result out of the lock, if that was granted.
type MakeResult<T> = Box<dyn FnOnce(Option<KeyLock>) -> Result<T> + Send>;

struct Options {
    map: Object,
    requests: &'static LockRequests,
    key: Result<Serialized>,
    lease: Option<Duration>,
    wait: Duration,
}

impl<T: Send + 'static> LockCall<T> {
    pub(crate) fn new(
        map: &Object,
        requests: &'static LockRequests,
        key: &(impl ToData + ?Sized),
        wait: Duration,
        make_result: impl FnOnce(Option<KeyLock>) -> Result<T> + Send + 'static,
    ) -> Self {
        let key = map.cluster.serialize(key);
        let options = Options { map: map.clone(), requests, key, lease: None, wait };
        let start = |(options, make_result): (_, MakeResult<T>)| {
            Call::composite(async move { make_result(key_lock::acquire(options).await?) })
        };
        Self { call: Deferred::new((options, Box::new(make_result) as MakeResult<T>), start) }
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
