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

/// Gives `$map` its `lock` and `try_lock` by the messages of `$service`, and declares their guard.
macro_rules! key_locks {
    ($map:ident, $guard:ident, $service:ident) => {
        /// The owner of the lock on one key. It may move between tasks and threads.
        ///
        /// While it lives, the key can be written only through it. Dropping it unlocks in the
        /// background; [`unlock`](Self::unlock) waits for that, and tells if the lock was lost.
        #[must_use = "dropping a guard unlocks"]
        pub struct $guard<K, V> {
            // First, so that the unlock is queued before the last handle closes the client.
            claim: std::sync::Arc<$crate::proxy::lock::Claim>,
            map: $map<K, V>,
        }

        const _: () = {
            use std::borrow::Borrow;
            use std::fmt;
            use std::sync::Arc;
            use std::time::Duration;

            use $crate::protocol::codec::$service::{TryLock, Unlock};
            use $crate::proxy::lock::{LockCall, Requests};
            use $crate::proxy::object::Object;
            use $crate::{Call, Data, Error, ErrorKind, ToData};

            static REQUESTS: Requests = Requests {
                try_lock: |out, claim, timeout| {
                    let request = TryLock {
                        name: &claim.map.name,
                        key: out.reuse(&claim.key),
                        thread_id: claim.owner,
                        lease: claim.lease,
                        timeout,
                        reference_id: claim.reference,
                    };
                    out.invoke(&request).and_then(|granted| Ok(granted.response))
                },
                unlock: |cluster, claim, reference_id| {
                    let (name, key) = (&claim.map.name, claim.key.data());
                    cluster.invoke(&Unlock { name, key, thread_id: claim.owner, reference_id })
                },
            };

            #[hazelcast_derive::blocking_api]
            impl<K, V> $guard<K, V> {
                /// Enters the lock once more. It is held until every guard made this way has let go.
                pub fn reenter(&self) -> Self {
                    Self { map: self.map.clone(), claim: Arc::clone(&self.claim) }
                }

                /// Lets go of the lock. If the call fails or is dropped, that goes on in the background.
                ///
                /// # Errors
                /// [`ErrorKind::LockLost`] if its lease ran out, it was forced open, or the members
                /// gave the client up.
                pub fn unlock(self) -> Call<()> {
                    self.claim.release(self.map.object)
                }

                fn owner(&self) -> i64 {
                    self.claim.owner
                }

                fn key(&self) -> &Data {
                    self.claim.key.data()
                }

                fn object(&self) -> &Object {
                    &self.map.object
                }
            }

            impl<K, V> fmt::Debug for $guard<K, V> {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    f.debug_struct(stringify!($guard))
                        .field("map", &self.map.name())
                        .field("owner", &self.owner())
                        .finish_non_exhaustive()
                }
            }

            #[hazelcast_derive::blocking_api]
            impl<K: Send + 'static, V: Send + 'static> $map<K, V> {
                /// Locks `key`, which need not have an entry, and waits as long as that takes.
                ///
                /// Each call is an owner of its own, so two tasks of one client exclude each other.
                /// Both sides of a network split can grant the same lock; where that matters, use
                /// the CP subsystem's lock.
                #[blocking_api(wrap)]
                pub fn lock<Q>(&self, key: &Q) -> LockCall<$guard<K, V>>
                where
                    K: Borrow<Q>,
                    Q: ToData + ?Sized,
                {
                    let map = self.clone();
                    let never = || Error::new(ErrorKind::Timeout, "the lock was not granted");
                    LockCall::new(&self.object, &REQUESTS, key, Duration::MAX, move |claim| {
                        Ok($guard { map, claim: Arc::new(claim.ok_or_else(never)?) })
                    })
                }

                /// Locks `key` if it is free, or comes free within the call's [`wait`](LockCall::wait).
                #[blocking_api(wrap)]
                pub fn try_lock<Q>(&self, key: &Q) -> LockCall<Option<$guard<K, V>>>
                where
                    K: Borrow<Q>,
                    Q: ToData + ?Sized,
                {
                    let map = self.clone();
                    LockCall::new(&self.object, &REQUESTS, key, Duration::ZERO, |claim| {
                        Ok(claim.map(|claim| $guard { map, claim: Arc::new(claim) }))
                    })
                }
            }
        };
    };
}
pub(crate) use key_locks;
