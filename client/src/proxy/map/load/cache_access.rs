//! The requests of one `get_or_load`, which are left out once the cluster counts as down.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::oneshot;

use super::Options;
use crate::cluster::{Call, Serialized};
use crate::error::{ErrorKind, Result};
use crate::protocol::Data;
use crate::proxy::map::EntryGuard;
use crate::proxy::map::stored_entry::StoredEntry;

/// How long the key stays locked after its loader's process has stopped.
const LEASE: Duration = Duration::from_secs(10);
/// How long one request waits for the lock, if silence is to be told from another's slow loader.
const LOCK_WAIT: Duration = Duration::from_secs(1);
/// A member looks for waits that have run out only now and then.
const LOCK_WAIT_SLACK: Duration = Duration::from_secs(2);

pub(super) struct CacheAccess {
    entry: StoredEntry,
    options: Options,
    lock: Option<RenewedLock>,
    is_down: bool,
}

impl CacheAccess {
    pub(super) fn new(entry: &StoredEntry, options: Options) -> Self {
        Self { entry: entry.clone(), options, lock: None, is_down: false }
    }

    /// Gives `None` if the cluster is down, and the user chose to go on without it.
    pub(super) async fn unless_down<T: Send + 'static>(
        &mut self,
        call: Call<T>,
    ) -> Result<Option<T>> {
        self.waiting_unless_down(Duration::ZERO, call).await
    }

    /// Reads from the member, under the key's lock if the load is cluster-wide.
    pub(super) async fn lock_and_get(&mut self) -> Result<Option<Data>> {
        if self.options.cluster_wide {
            self.lock().await?;
        }
        Ok(self.unless_down(self.entry.get().into()).await?.flatten())
    }

    /// Gives the value that was in the way. After a lost lock it stores nothing, as a `delete` may
    /// have come since the loader read its source.
    pub(super) async fn put_if_absent(&mut self, value: &Serialized) -> Result<Option<Data>> {
        if let Some(extend) = self.lock.as_ref().map(|lock| lock.guard.extend(LEASE)) {
            match self.unless_down(extend).await {
                Err(error) if error.kind() == ErrorKind::LockLost => {
                    return Ok(self.unless_down(self.entry.get().into()).await?.flatten());
                }
                result => result?,
            };
        }
        let entry = self.entry.through(self.lock.as_ref().map(|lock| &*lock.guard));
        // A second run finds the first one's value, which is as good.
        let put = entry.put_if_absent(value, self.options.expiry).repeatable(true);
        Ok(self.unless_down(put.into()).await?.flatten())
    }

    /// An unlock that fails goes on in the background.
    pub(super) async fn unlock(&mut self) {
        if let Some(guard) = self.lock.take().and_then(|lock| Arc::into_inner(lock.guard)) {
            let _ = self.unless_down(guard.unlock()).await;
        }
    }

    async fn lock(&mut self) -> Result<()> {
        self.unless_down(Call::composite(self.entry.send_key_schemas())).await?;
        let wait = if self.options.bypass_after.is_some() { LOCK_WAIT } else { Duration::MAX };
        // The guard is shared with the client's task, which must not keep the client open.
        let entry = self.entry.detached();
        while self.lock.is_none() && !self.is_down {
            let lock = Call::composite(entry.map().try_lock(entry.key()).lease(LEASE).wait(wait));
            let guard = self.waiting_unless_down(LOCK_WAIT + LOCK_WAIT_SLACK, lock).await?;
            self.lock = guard.flatten().map(RenewedLock::new);
        }
        Ok(())
    }

    async fn waiting_unless_down<T: Send + 'static>(
        &mut self,
        wait: Duration,
        call: Call<T>,
    ) -> Result<Option<T>> {
        let Some(limit) = self.options.bypass_after else { return call.await.map(Some) };
        if self.is_down {
            return Ok(None);
        }
        // Without a connection the call is still polled once, as the Near Cache may answer it.
        let is_connected = self.entry.cluster().routes().is_connected();
        let limit = if is_connected { limit.saturating_add(wait) } else { Duration::ZERO };
        match call.timeout(limit).await {
            Err(cause) if cause.is_retryable() || cause.kind() == ErrorKind::OutcomeUnknown => {
                tracing::debug!(map = self.entry.map().name(), %cause, "loading without the cluster");
                self.is_down = true;
                Ok(None)
            }
            result => result.map(Some),
        }
    }
}

/// A lock whose lease the client's task extends, as a blocking loader leaves its caller no turn to.
struct RenewedLock {
    guard: Arc<EntryGuard<Data, Data>>,
    _stop: oneshot::Sender<()>,
}

impl RenewedLock {
    fn new(guard: EntryGuard<Data, Data>) -> Self {
        let (cluster, (_stop, stopped)) = (guard.object().cluster.clone(), oneshot::channel());
        let guard = Arc::new(guard);
        let held = Arc::downgrade(&guard);
        let renew = async move {
            loop {
                tokio::time::sleep(LEASE / 4).await;
                let Some(extend) = held.upgrade().map(|guard| guard.extend(LEASE)) else { return };
                if extend.await.is_err_and(|error| error.kind() == ErrorKind::LockLost) {
                    return;
                }
            }
        };
        guard.object().cluster.in_background(async move {
            tokio::select! {
                _ = stopped => {}
                () = cluster.closing() => {}
                () = renew => {}
            }
        });
        Self { guard, _stop }
    }
}
