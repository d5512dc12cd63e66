//! [`FencedLockGuard`], and what it holds.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::time::sleep;
use uuid::Uuid;

use super::FencedLock;
use super::caller::{Caller, background_call};
use super::object::CpObjectId;
use super::session::Session;
use super::session_owner::{NO_WAIT, RequestIds, SessionOwner};
use crate::cluster::{Call, SingleCall};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::errors;
use crate::protocol::codec::fenced_lock::{TryLock, Unlock};

/// The fence of a lock that is free, or was refused.
pub(crate) const NO_FENCE: i64 = 0;

/// The ownership of a [`FencedLock`]. It may move between tasks and threads.
///
/// Dropping it unlocks in the background; [`unlock`](Self::unlock) waits for that, and tells if
/// the lock was lost.
#[must_use = "dropping a guard unlocks"]
pub struct FencedLockGuard {
    pub(super) hold: LockHold,
    pub(super) lock: FencedLock,
}

crate::cluster::telemetry::subject!(FencedLockGuard, |guard| guard.lock.object());

#[blocking_api]
impl FencedLockGuard {
    /// A number above that of every earlier owner. Send it with each write that the lock protects,
    /// and have the receiver refuse one below the highest that it has seen.
    #[doc(alias = "getFence", alias = "lockAndGetFence")]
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
        let ownership = self.ownership();
        let entered = background_call(lock.cluster(), Duration::ZERO, async move |caller| {
            let got =
                owner.session_owner.invoke(&caller, |ids| owner.try_lock(ids, NO_WAIT)).await?;
            Ok(LockHold::new(owner, got))
        });
        Call::composite(async move {
            match entered.await? {
                Some(hold) if hold.fence == fence => Ok(Self { hold, lock }),
                None if ownership.is_current().await? => Err(Error::new(
                    ErrorKind::ReentryLimit,
                    format_args!("the lock {:?} is at its lock-acquire-limit", lock.name()),
                )),
                _ => Err(not_held()),
            }
        })
    }

    /// Asks the cluster whether this guard still holds the lock. Only the fence can tell whether
    /// it still does when a write arrives.
    #[doc(alias = "isLockedByCurrentThread")]
    pub fn is_held(&self) -> Call<bool> {
        let ownership = self.ownership();
        Call::composite(async move { ownership.is_current().await })
    }

    /// Ends once the lock is no longer this owner's, for a leader to `select!` on. It fails only
    /// by its own [`timeout`](crate::Call::timeout).
    ///
    /// That is within a heartbeat of the cluster closing the CP session or destroying the lock. A
    /// client that is cut off gives the lock up by itself, before the members can pass it on.
    #[blocking_api(waits)]
    pub fn lost(&self) -> Call<()> {
        let (ownership, period) = (self.ownership(), self.hold.owner.session_owner.info.heartbeat);
        Call::composite(async move {
            let watch = async {
                loop {
                    sleep(period).await;
                    if let Ok(false) = ownership.is_current().await {
                        return Ok(());
                    }
                }
            };
            ownership.session.while_alive(watch).await.or(Ok(()))
        })
    }

    /// Lets go of the lock. If the call fails or is dropped, that goes on in the background.
    ///
    /// # Errors
    /// [`ErrorKind::LockLost`] if the CP session was lost, so that another may have held the lock.
    pub fn unlock(self) -> Call<()> {
        let Self { mut hold, lock } = self;
        background_call(lock.cluster(), Duration::ZERO, move |caller| {
            hold.released = true;
            Arc::clone(&hold.owner).unlock(Some(caller))
        })
    }

    fn ownership(&self) -> Ownership {
        let session = Arc::clone(&self.hold.owner.session_owner.session);
        Ownership { lock: self.lock.clone(), session, fence: self.fence() }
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

/// One holding of a lock, which can be checked without keeping the lock or its session alive.
struct Ownership {
    lock: FencedLock,
    session: Arc<Session>,
    fence: i64,
}

impl Ownership {
    async fn is_current(&self) -> Result<bool> {
        match self.session.while_alive(self.lock.ownership().urgent()).await {
            Ok(current) => Ok(current.fence == self.fence),
            Err(error) if self.session.has_ended() || error.kind() == ErrorKind::Destroyed => {
                Ok(false)
            }
            Err(error) => Err(error),
        }
    }
}

/// One count of a reentrant lock. Dropping it unlocks.
pub(super) struct LockHold {
    owner: Arc<LockOwner>,
    fence: i64,
    released: bool,
}

impl LockHold {
    pub(super) fn new(owner: Arc<LockOwner>, fence: i64) -> Option<Self> {
        (fence != NO_FENCE).then(|| Self { owner, fence, released: false })
    }
}

impl Drop for LockHold {
    fn drop(&mut self) {
        if !self.released {
            let unlock = Arc::clone(&self.owner).unlock(None);
            self.owner.object_id.cluster.in_background(async move {
                if let Err(error) = unlock.await {
                    tracing::debug!(%error, "could not unlock for a dropped guard");
                }
            });
        }
    }
}

/// The session owner that holds one lock, shared by a guard and those that re-entered through it.
pub(super) struct LockOwner {
    pub(super) session_owner: SessionOwner,
    pub(super) object_id: Arc<CpObjectId>,
}

impl LockOwner {
    pub(super) fn try_lock(&self, ids: RequestIds, timeout_ms: i64) -> SingleCall<i64> {
        let request = TryLock {
            group_id: &self.object_id.group,
            name: &self.object_id.name,
            session_id: ids.session,
            thread_id: ids.owner,
            invocation_uid: ids.invocation,
            timeout_ms,
        };
        self.object_id.cluster.invoke(&request).and_then(|fence| Ok(fence.response))
    }

    async fn unlock(self: Arc<Self>, caller: Option<Caller>) -> Result<()> {
        match self.session_owner.release(caller.as_ref(), |ids| unlock(&self.object_id, ids)).await
        {
            Err(error) if error.code() == Some(errors::ILLEGAL_MONITOR_STATE) => {
                // A repeat finds the lock free, if the first try and the other guards freed it.
                if self.session_owner.is_indeterminate() {
                    Ok(())
                } else {
                    Err(not_held().with_source(error))
                }
            }
            // The lock may still be ours.
            result => result.inspect_err(|error| {
                if error.kind() != ErrorKind::Destroyed {
                    self.session_owner.mark_indeterminate();
                }
            }),
        }
    }
}

/// Members forget a request once its owner has unlocked, so a delayed copy of it, as from a frozen
/// member, can take the lock again. An indeterminate owner therefore keeps unlocking until the
/// session is closed, with a period that grows to the session's time to live.
impl Drop for LockOwner {
    fn drop(&mut self) {
        if !self.session_owner.is_indeterminate() {
            return;
        }
        let (object_id, session) =
            (Arc::clone(&self.object_id), Arc::clone(&self.session_owner.session));
        let (ids, info) = (self.session_owner.new_ids(), self.session_owner.info);
        self.object_id.cluster.in_background(async move {
            let repeated_unlocks = async {
                let mut period = info.heartbeat;
                while !session.has_ended() {
                    sleep(period).await;
                    period = (period * 2).min(info.ttl);
                    let _ =
                        unlock(&object_id, RequestIds { invocation: Uuid::new_v4(), ..ids }).await;
                }
                Ok(())
            };
            let _ = session.while_alive(repeated_unlocks).await;
        });
    }
}

fn unlock(object_id: &CpObjectId, ids: RequestIds) -> SingleCall<()> {
    object_id.cluster.send(&Unlock {
        group_id: &object_id.group,
        name: &object_id.name,
        session_id: ids.session,
        thread_id: ids.owner,
        invocation_uid: ids.invocation,
    })
}

fn not_held() -> Error {
    Error::new(ErrorKind::LockLost, "the guard no longer holds the lock")
}
