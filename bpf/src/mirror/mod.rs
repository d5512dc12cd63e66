//! Keeps a kernel map equal to a cluster map.

mod backoff;
mod kernel_state;
mod reads;
mod skipped;
mod source;
mod status;
mod task;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use hazelcast::{Client, FromData};
use parking_lot::Mutex;
use tokio::runtime::Handle;
use tokio::sync::watch;
use tokio::task::JoinHandle;

use self::kernel_state::KernelState;
use self::source::Source;
pub use self::status::{LeftOut, State, Status};
use self::task::MirrorTask;
use crate::converted::ConvMap;
use crate::error::{Error, Result};
use crate::map::KernelMap;

/// A task that keeps a kernel map equal to a cluster map.
///
/// It subscribes, loads the entries in batches, and then follows the events. Whenever it may have
/// missed a change it loads again, over what is there, and only then removes what the cluster no
/// longer has. It takes the kernel map for its own: entries that others write there do not last.
///
/// Dropping it stops it, and leaves the kernel map as it is. Nothing is written after that.
#[must_use = "dropping a mirror stops it"]
pub struct Mirror {
    kernel_state: Arc<Mutex<KernelState>>,
    status: watch::Receiver<Status>,
    task: JoinHandle<()>,
}

/// The options of a [`Mirror`].
#[must_use = "a mirror does nothing until it is started"]
pub struct MirrorBuilder<K, V> {
    source: Source<K, V>,
    interval: Duration,
}

impl Mirror {
    /// Prepares a mirror of the cluster's `Map<K, V>` called `name`. Only the `format` functions of
    /// `kernel` are used.
    pub fn builder<K, V>(
        client: &Client,
        name: &str,
        kernel: &ConvMap<K, V>,
    ) -> MirrorBuilder<K, V> {
        let source = Source {
            client: client.clone(),
            name: name.into(),
            kernel: kernel.clone(),
            buffer: 100_000,
        };
        MirrorBuilder { source, interval: Duration::from_secs(300) }
    }

    /// How the mirror is doing now.
    pub fn status(&self) -> Status {
        self.status.borrow().clone()
    }

    /// Waits until the mirror is [`InSync`](State::InSync) or [`Incomplete`](State::Incomplete),
    /// which it may be already. It waits through an outage, however long.
    ///
    /// # Errors
    /// The reason why the mirror has [stopped](State::Stopped).
    ///
    /// # Cancel safety
    /// Dropping the future does not affect the mirror.
    pub async fn synced(&self) -> Result<Status> {
        let is_settled =
            |status: &Status| !matches!(status.state, State::Syncing | State::Disconnected);
        let mut status = self.status.clone();
        let settled = status.wait_for(is_settled).await.map(|status| status.clone());
        settled.unwrap_or_else(|_| self.status()).unless_stopped()
    }

    /// Waits for a status that this method has not given yet. Of several, it gives the latest.
    ///
    /// # Errors
    /// The reason why the mirror has [stopped](State::Stopped).
    ///
    /// # Cancel safety
    /// Dropping the future loses no change.
    pub async fn changed(&mut self) -> Result<Status> {
        // The task's last word is that it has stopped.
        let _ = self.status.changed().await;
        self.status.borrow_and_update().clone().unless_stopped()
    }

    /// The cluster's entries that are not in the kernel map, each with the reason; up to 10,000.
    pub fn left_out(&self) -> Vec<LeftOut> {
        self.kernel_state.lock().skipped.list()
    }
}

impl<K, V> MirrorBuilder<K, V> {
    /// How often it loads again without a known cause; the default is 5 minutes. That repairs what
    /// no event tells of: events that an overloaded member dropped, and others' writes to the
    /// kernel map. Zero is never.
    pub fn reconciliation_interval(mut self, interval: Duration) -> Self {
        self.interval = if interval.is_zero() { Duration::MAX } else { interval };
        self
    }

    /// How many events may wait for the mirror, and how many changed keys it keeps in mind; the
    /// default is 100,000. Beyond that it loads again.
    pub fn buffer(mut self, events: usize) -> Self {
        self.source.buffer = events;
        self
    }

    /// Starts the mirror on the current tokio runtime, whose timers must be enabled.
    /// [`Mirror::synced`] waits for the first load.
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) outside a runtime, for an empty name,
    /// or if the buffer is 0.
    pub fn start(self) -> Result<Mirror>
    where
        K: FromData + Send + 'static,
        V: FromData + Send + 'static,
    {
        if self.source.buffer == 0 {
            return Err(Error::invalid_argument("a mirror's buffer must not be 0"));
        }
        if self.source.name.is_empty() {
            return Err(Error::invalid_argument("a map's name must not be empty"));
        }
        let runtime = Handle::try_current()
            .map_err(|_| Error::invalid_argument("a mirror must be started in a tokio runtime"))?;
        let kernel_state =
            Arc::new(Mutex::new(KernelState::new(self.source.kernel.stored().clone())));
        let (reporter, status) = status::channel();
        let task = MirrorTask::new(self.source, Arc::clone(&kernel_state), reporter, self.interval);
        Ok(Mirror { kernel_state, status, task: runtime.spawn(task.run()) })
    }
}

impl Drop for Mirror {
    fn drop(&mut self) {
        // The task may be running on another thread, and an abort only takes effect later.
        self.kernel_state.lock().close();
        self.task.abort();
    }
}

impl fmt::Debug for Mirror {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Mirror").field(&self.status()).finish()
    }
}

impl<K, V> fmt::Debug for MirrorBuilder<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MirrorBuilder").field("name", &self.source.name).finish_non_exhaustive()
    }
}
