//! [`FencedLockGuard`], and what it holds.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::time::sleep;
use uuid::Uuid;

use super::caller::{Caller, delegate};
use super::lock::FencedLock;
use super::object::Site;
use super::seat::{Ids, NOT_AT_ALL, Seat};
use super::session::Session;
use crate::cluster::{Call, SingleCall};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::errors;
use crate::protocol::codec::fenced_lock::{TryLock, Unlock};

/// The fence of a lock that is free, or was refused.
pub(super) const NO_FENCE: i64 = 0;

/// The ownership of a [`FencedLock`]. It may move between tasks and threads.
///
/// Dropping it unlocks in the background; [`unlock`](Self::unlock) waits for that, and tells if
/// the lock was lost.
#[must_use = "dropping a guard unlocks"]
pub struct FencedLockGuard {
    pub(super) hold: Hold,
    pub(super) lock: FencedLock,
}

#[blocking_api]
impl FencedLockGuard {
    /// A number above that of every earlier owner. Send it with each write that the lock protects,
    /// and have the receiver refuse one below the highest that it has seen.
    pub fn fence(&self) -> i64 {
        self.hold.fence
    }

    /// Enters the lock once more, with the same fence. It is held until every guard has let go.
    ///
    /// # Errors
    /// [`ErrorKind::ReentryLimit`] at the lock's `lock-acquire-limit`, and
    /// [`ErrorKind::LockLost`] if this guard no longer holds it.
    pub fn reenter(&self) -> Call<Self> {
        let (owner, fence, lock) = (Arc::clone(&self.hold.owner), self.fence(), self.lock.clone());
        let tenure = self.tenure();
        let entered = delegate(lock.cluster(), Duration::ZERO, async move |caller| {
            let got = owner.seat.ask(&caller, |ids| owner.try_lock(ids, NOT_AT_ALL)).await?;
            Ok(Hold::new(owner, got))
        });
        Call::composite(async move {
            match entered.await? {
                Some(hold) if hold.fence == fence => Ok(Self { hold, lock }),
                None if tenure.lasts().await? => Err(Error::new(
                    ErrorKind::ReentryLimit,
                    format_args!("the lock {:?} is at its lock-acquire-limit", lock.name()),
                )),
                _ => Err(not_held()),
            }
        })
    }

    /// Asks the cluster whether this guard still holds the lock. Only the fence can tell whether
    /// it still does when a write arrives.
    pub fn is_held(&self) -> Call<bool> {
        let tenure = self.tenure();
        Call::composite(async move { tenure.lasts().await })
    }

    /// Ends once the lock is no longer this owner's, for a leader to `select!` on. It fails only
    /// by its own [`timeout`](crate::Call::timeout).
    ///
    /// That is within a heartbeat of the cluster closing the CP session or destroying the lock. A
    /// client that is cut off gives the lock up by itself, before the members can pass it on.
    #[blocking_api(waits)]
    pub fn lost(&self) -> Call<()> {
        let (tenure, period) = (self.tenure(), self.hold.owner.seat.terms.heartbeat);
        Call::composite(async move {
            let watch = async {
                loop {
                    sleep(period).await;
                    if let Ok(false) = tenure.lasts().await {
                        return Ok(());
                    }
                }
            };
            tenure.session.during(watch).await.or(Ok(()))
        })
    }

    /// Lets go of the lock. If the call fails or is dropped, that goes on in the background.
    ///
    /// # Errors
    /// [`ErrorKind::LockLost`] if the CP session was lost, so that another may have held the lock.
    pub fn unlock(self) -> Call<()> {
        let Self { mut hold, lock } = self;
        delegate(lock.cluster(), Duration::ZERO, move |caller| {
            hold.released = true;
            Arc::clone(&hold.owner).unlock(Some(caller))
        })
    }

    fn tenure(&self) -> Tenure {
        let session = Arc::clone(&self.hold.owner.seat.session);
        Tenure { lock: self.lock.clone(), session, fence: self.fence() }
    }
}

impl fmt::Debug for FencedLockGuard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FencedLockGuard")
            .field("lock", &self.lock.name())
            .field("fence", &self.fence())
            .finish_non_exhaustive()
    }
}

/// One owner's time with a lock, which can be watched without prolonging it.
struct Tenure {
    lock: FencedLock,
    session: Arc<Session>,
    fence: i64,
}

impl Tenure {
    async fn lasts(&self) -> Result<bool> {
        match self.session.during(self.lock.ownership().urgent()).await {
            Ok(ownership) => Ok(ownership.fence == self.fence),
            Err(error) if self.session.has_ended() || error.kind() == ErrorKind::Destroyed => {
                Ok(false)
            }
            Err(error) => Err(error),
        }
    }
}

/// One entry into a lock, which dropping it undoes.
pub(super) struct Hold {
    owner: Arc<Owner>,
    fence: i64,
    released: bool,
}

impl Hold {
    pub(super) fn new(owner: Arc<Owner>, fence: i64) -> Option<Self> {
        (fence != NO_FENCE).then(|| Self { owner, fence, released: false })
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        if !self.released {
            let unlock = Arc::clone(&self.owner).unlock(None);
            self.owner.site.cluster.in_background(async move {
                if let Err(error) = unlock.await {
                    tracing::debug!(%error, "could not unlock for a dropped guard");
                }
            });
        }
    }
}

/// A seat that is used for one lock, by a guard and those made from it.
pub(super) struct Owner {
    pub(super) seat: Seat,
    pub(super) site: Arc<Site>,
}

impl Owner {
    pub(super) fn try_lock(&self, ids: Ids, timeout_ms: i64) -> SingleCall<i64> {
        let request = TryLock {
            group_id: &self.site.group,
            name: &self.site.name,
            session_id: ids.session,
            thread_id: ids.owner,
            invocation_uid: ids.invocation,
            timeout_ms,
        };
        self.site.cluster.invoke(&request).and_then(|fence| Ok(fence.response))
    }

    async fn unlock(self: Arc<Self>, caller: Option<Caller>) -> Result<()> {
        match self.seat.release(caller.as_ref(), |ids| unlock(&self.site, ids)).await {
            Err(error) if error.code() == Some(errors::ILLEGAL_MONITOR_STATE) => {
                // A repeat finds the lock free, if the first try and the other guards freed it.
                if self.seat.is_in_doubt() { Ok(()) } else { Err(not_held().with_source(error)) }
            }
            // The lock may still be ours.
            result => result.inspect_err(|error| {
                if error.kind() != ErrorKind::Destroyed {
                    self.seat.doubt();
                }
            }),
        }
    }
}

/// Members forget a request once its owner has let go, so a copy that was held up on its way, as
/// in a frozen member, can take the lock anew. This undoes that until the session is closed,
/// ever less often: in the end once in the time that the lock of a dead client would stay taken.
impl Drop for Owner {
    fn drop(&mut self) {
        if !self.seat.is_in_doubt() {
            return;
        }
        let (site, session) = (Arc::clone(&self.site), Arc::clone(&self.seat.session));
        let (ids, terms) = (self.seat.new_ids(), self.seat.terms);
        self.site.cluster.in_background(async move {
            let sweep = async {
                let mut period = terms.heartbeat;
                while !session.has_ended() {
                    sleep(period).await;
                    period = (period * 2).min(terms.ttl);
                    let _ = unlock(&site, Ids { invocation: Uuid::new_v4(), ..ids }).await;
                }
                Ok(())
            };
            let _ = session.during(sweep).await;
        });
    }
}

fn unlock(site: &Site, ids: Ids) -> SingleCall<()> {
    site.cluster.send(&Unlock {
        group_id: &site.group,
        name: &site.name,
        session_id: ids.session,
        thread_id: ids.owner,
        invocation_uid: ids.invocation,
    })
}

fn not_held() -> Error {
    Error::new(ErrorKind::LockLost, "the guard no longer holds the lock")
}
