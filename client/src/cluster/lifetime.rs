//! Background work, and the order in which a client ends.

use std::convert::Infallible;
use std::pin::pin;
use std::time::Duration;

use futures_util::future::{BoxFuture, FusedFuture, FutureExt};
use futures_util::stream::{FuturesUnordered, StreamExt};
use parking_lot::Mutex;
use tokio::sync::{SetOnce, mpsc};
use tokio::time::Instant;

use super::{Cluster, LifecycleEvent};
use crate::error::Error;

/// How long shutdown waits for locks and the like to be released.
const GRACE: Duration = Duration::from_secs(1);

type Chore = BoxFuture<'static, ()>;

pub(super) struct Lifetime {
    chores: mpsc::UnboundedSender<Chore>,
    closing: SetOnce<Error>,
    closed: SetOnce<()>,
    /// Shutdown may wait until then, if that is later than [`GRACE`] allows.
    linger_until: Mutex<Instant>,
}

pub(super) struct Chores(mpsc::UnboundedReceiver<Chore>);

impl Lifetime {
    pub(super) fn new() -> (Self, Chores) {
        let (chores, queue) = mpsc::unbounded_channel();
        (
            Self {
                chores,
                closing: SetOnce::new(),
                closed: SetOnce::new(),
                linger_until: Mutex::new(Instant::now()),
            },
            Chores(queue),
        )
    }

    pub(super) fn begin_closing(&self, why: Error) {
        let _ = self.closing.set(why);
    }
}

impl Cluster {
    /// Queues `chore` for the client's task, so it is fit for `Drop`. Shutdown gives it a moment
    /// to finish. It must hold only [detached](Self::detached) handles.
    pub(crate) fn in_background(&self, chore: impl Future<Output = ()> + Send + 'static) {
        let _ = self.shared().lifetime.chores.send(Box::pin(chore));
    }

    /// Lets shutdown wait for a call that cannot be cancelled, and that a member answers within `time`.
    pub(crate) fn linger_for(&self, time: Duration) {
        let mut until = self.shared().lifetime.linger_until.lock();
        *until = until.max(Instant::now() + time);
    }

    /// Ends when shutdown begins.
    pub(crate) async fn closing(&self) {
        self.shared().lifetime.closing.wait().await;
    }

    pub(crate) async fn shutdown(&self) {
        self.shared().lifetime.begin_closing(Error::closed());
        self.closed().await;
    }

    pub(super) async fn closed(&self) {
        self.shared().lifetime.closed.wait().await;
    }

    /// The error for calls after shutdown.
    pub(crate) fn why_closed(&self) -> Error {
        self.shared().lifetime.closing.get().cloned().unwrap_or_else(Error::closed)
    }

    pub(crate) fn is_closing(&self) -> bool {
        self.shared().lifetime.closing.initialized()
    }

    /// Whether this handle may no longer send.
    pub(crate) fn is_closed(&self) -> bool {
        if self.0.keeps_open {
            self.is_closing()
        } else {
            self.shared().lifetime.closed.initialized()
        }
    }
}

impl Chores {
    /// The client's task: runs `supervisor` and the chores until shutdown.
    pub(super) fn run(
        mut self,
        cluster: Cluster,
        supervisor: impl Future<Output = Infallible>,
    ) -> impl Future<Output = ()> {
        let ending = MarkClosed(cluster);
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
                Some(chore) = self.0.recv() => running.push(chore),
                Some(()) = running.next() => {}
            }
        }
        let finish = async {
            let mut takers = pin!(cluster.end_takers().fuse());
            while !(takers.is_terminated() && running.is_empty() && self.0.is_empty()) {
                tokio::select! {
                    () = &mut takers => {}
                    Some(chore) = self.0.recv() => running.push(chore),
                    Some(()) = running.next() => {}
                }
            }
        };
        let linger_until = *cluster.shared().lifetime.linger_until.lock();
        let _ = tokio::time::timeout_at(linger_until.max(Instant::now() + GRACE), finish).await;
    }
}

/// Also runs if the task is dropped with its runtime.
struct MarkClosed(Cluster);

impl Drop for MarkClosed {
    fn drop(&mut self) {
        let lifetime = &self.0.shared().lifetime;
        lifetime.begin_closing(Error::closed().context("its runtime has ended"));
        self.0.publish(self.0.routes().during_outage(Error::closed()));
        let _ = self.0.shared().news.lifecycle.send(LifecycleEvent::Closed);
        let _ = lifetime.closed.set(());
    }
}
