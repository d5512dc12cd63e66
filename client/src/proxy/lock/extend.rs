//! Gives a held lock a new lease, for which the protocol has no request.
//!
//! A member sets the lease anew when the owner enters the lock again, so an extension enters and
//! leaves. It also ignores a request whose reference id is that of the last one. Every extension of
//! a lock uses the same two ids, so the lock is always in one of two states, however often and
//! however late a request arrives:
//!
//! | State | Last reference id | `tryLock` with the extension's id | `unlock` with the lock's id |
//! | --- | --- | --- | --- |
//! | Entered once | The lock's | Enters twice, with a new lease | Does nothing |
//! | Entered twice | The extension's | Does nothing | Leaves once |
//!
//! That `unlock` fails if the lock is not this owner's, so it is also the test for ownership.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::key_lock::{KeyLock, TryLockFields, check_lease, is_not_owner, lock_lost};
use super::next_id;
use crate::cluster::Call;
use crate::error::{ErrorKind, Result};
use crate::proxy::arguments::millis;
use crate::proxy::calls::with_call_timeout;
use crate::proxy::object::Object;

impl KeyLock {
    /// The call holds the lock only while it runs, so that one which is never polled delays no unlock.
    pub(crate) fn extend(self: &Arc<Self>, map: &Object, lease: Duration) -> Call<()> {
        let (key_lock, object) = (Arc::downgrade(self), map.clone());
        with_call_timeout(&map.cluster, Duration::ZERO, async move {
            check_lease(lease)?;
            key_lock.upgrade().ok_or_else(lock_lost)?.enter_and_leave(&object, lease).await
        })
    }

    async fn enter_and_leave(&self, map: &Object, lease: Duration) -> Result<()> {
        let _one_at_a_time = self.extension.turn.lock().await;
        self.leave_extension(map).await?;
        let fields = TryLockFields {
            reference_id: self.extension.reference_id,
            lease: millis(lease),
            wait: 0,
        };
        let mut has_lost_reply = self.extension.set_unsettled(true);
        let is_entered = loop {
            let enter = (self.requests.try_lock)(&map.cluster.outgoing(), self, fields);
            match enter.urgent().repeatable(false).await {
                Err(error) if error.kind() == ErrorKind::OutcomeUnknown => has_lost_reply = true,
                result => break result?,
            }
        };
        if !is_entered {
            return Err(lock_lost());
        }
        self.leave_extension(map).await?;
        self.extension.set_unsettled(has_lost_reply);
        // If the lock was lost just before, `tryLock` took it anew, and leaving has freed it.
        self.leave_extension(map).await
    }

    /// Brings the lock to "entered once".
    pub(super) fn leave_extension(&self, map: &Object) -> impl Future<Output = Result<()>> + use<> {
        let leave = (self.requests.unlock)(&map.cluster, self, self.reference_id).urgent();
        async move {
            leave.await.map_err(|error| {
                if is_not_owner(&error) { lock_lost().with_source(error) } else { error }
            })
        }
    }
}

pub(super) struct Extension {
    reference_id: i64,
    turn: tokio::sync::Mutex<()>,
    /// Whether the lock may be entered twice, now or when a delayed request arrives.
    unsettled: AtomicBool,
}

impl Extension {
    pub(super) fn new(unsettled: bool) -> Self {
        Self { reference_id: next_id(), turn: Default::default(), unsettled: unsettled.into() }
    }

    pub(super) fn is_unsettled(&self) -> bool {
        self.unsettled.load(Ordering::Relaxed)
    }

    /// Gives the value before.
    fn set_unsettled(&self, unsettled: bool) -> bool {
        self.unsettled.swap(unsettled, Ordering::Relaxed)
    }
}
