//! Background work, and the order in which a client ends.

use std::convert::Infallible;
use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use futures_util::future::{BoxFuture, FusedFuture, FutureExt};
use futures_util::stream::{FuturesUnordered, StreamExt};
use parking_lot::Mutex;
use tokio::sync::{SetOnce, mpsc};
use tokio::time::Instant;

use super::{Cluster, LifecycleEvent};
use crate::error::{Error, ErrorKind};

/// How long shutdown waits for locks and the like to be released.
const GRACE_PERIOD: Duration = Duration::from_secs(1);

type BackgroundTask = BoxFuture<'static, ()>;

pub(super) struct Lifecycle {
    tasks: mpsc::UnboundedSender<BackgroundTask>,
    closing: SetOnce<Error>,
    closed: SetOnce<()>,
    /// Whether it closes by itself, for want of a cluster.
    has_given_up: AtomicBool,
    /// Shutdown may wait until then, if that is later than [`GRACE_PERIOD`] allows.
    linger_until: Mutex<Instant>,
}

pub(super) struct BackgroundTasks(mpsc::UnboundedReceiver<BackgroundTask>);

impl Lifecycle {
    pub(super) fn new() -> (Self, BackgroundTasks) {
        let (tasks, queue) = mpsc::unbounded_channel();
        (
            Self {
                tasks,
                closing: SetOnce::new(),
                closed: SetOnce::new(),
                has_given_up: AtomicBool::new(false),
                linger_until: Mutex::new(Instant::now()),
            },
            BackgroundTasks(queue),
        )
    }

    pub(super) fn begin_closing(&self, why: Error) {
        let _ = self.closing.set(why);
    }

    pub(super) fn give_up(&self, cause: Error) {
        self.has_given_up.store(true, Ordering::Relaxed);
        self.begin_closing(
            cause.context("the client gave up on the cluster").with_kind(ErrorKind::Closed),
        );
    }
}

impl Cluster {
    /// Queues `task` for the client's task, so it is fit for `Drop`. Shutdown gives it a moment
    /// to finish. It must hold only [detached](Self::detached) handles.
    pub(crate) fn in_background(&self, task: impl Future<Output = ()> + Send + 'static) {
        let _ = self.shared().lifecycle.tasks.send(Box::pin(task));
    }

    /// Lets shutdown wait for a call that cannot be cancelled, and that a member answers within `time`.
    pub(crate) fn linger_for(&self, time: Duration) {
        let mut until = self.shared().lifecycle.linger_until.lock();
        *until = until.max(Instant::now() + time);
    }

    /// Ends when shutdown begins.
    pub(crate) async fn closing(&self) {
        self.shared().lifecycle.closing.wait().await;
    }

    pub(crate) async fn shutdown(&self) {
        self.shared().lifecycle.begin_closing(Error::closed());
        self.closed().await;
    }

    pub(super) async fn closed(&self) {
        self.shared().lifecycle.closed.wait().await;
    }

    /// The error for calls after shutdown.
    pub(crate) fn why_closed(&self) -> Error {
        self.shared().lifecycle.closing.get().cloned().unwrap_or_else(Error::closed)
    }

    #[cfg(feature = "metrics")]
    pub(crate) fn has_given_up(&self) -> bool {
        self.shared().lifecycle.has_given_up.load(Ordering::Relaxed)
    }

    #[inline]
    pub(crate) fn is_closing(&self) -> bool {
        self.shared().lifecycle.closing.initialized()
    }

    /// Whether this handle may no longer send.
    #[inline]
    pub(crate) fn is_closed(&self) -> bool {
        if !self.is_detached() {
            self.is_closing()
        } else {
            self.shared().lifecycle.closed.initialized()
        }
    }
}

impl BackgroundTasks {
    /// The client's task: runs `supervisor` and the tasks until shutdown.
    pub(super) fn run(
        mut self,
        cluster: Cluster,
        supervisor: impl Future<Output = Infallible>,
    ) -> impl Future<Output = ()> {
        let ending = CloseOnDrop(cluster);
        async move {
            tokio::select! {
                never = supervisor => match never {},
                () = self.work(&ending.0) => {}
            }
        }
    }

    async fn work(&mut self, cluster: &Cluster) {
        let mut running = FuturesUnordered::new();
        let mut closing = pin!(cluster.closing());
        loop {
            tokio::select! {
                () = &mut closing => break,
                Some(task) = self.0.recv() => running.push(task),
                Some(()) = running.next() => {}
            }
        }
        let finish = async {
            let mut takers = pin!(cluster.end_takers().fuse());
            while !(takers.is_terminated() && running.is_empty() && self.0.is_empty()) {
                tokio::select! {
                    () = &mut takers => {}
                    Some(task) = self.0.recv() => running.push(task),
                    Some(()) = running.next() => {}
                }
            }
        };
        let linger_until = *cluster.shared().lifecycle.linger_until.lock();
        let _ =
            tokio::time::timeout_at(linger_until.max(Instant::now() + GRACE_PERIOD), finish).await;
    }
}

/// Also runs if the task is dropped with its runtime.
struct CloseOnDrop(Cluster);

impl Drop for CloseOnDrop {
    fn drop(&mut self) {
        let lifecycle = &self.0.shared().lifecycle;
        lifecycle.begin_closing(Error::closed().context("its runtime has ended"));
        self.0.publish(self.0.routes().during_outage(Error::closed()));
        let _ = self.0.shared().events.lifecycle.send(LifecycleEvent::Closed);
        let _ = lifecycle.closed.set(());
    }
}
