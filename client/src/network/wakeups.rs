//! Wakes the callers of a batch of replies.
//!
//! On tokio's multi-thread runtime, each wake from within a task may unpark another worker. That one
//! runs the few callers woken so far and parks again, many times in a batch. A wake that a task has
//! put off by yielding unparks nobody until all such wakes are done, so a batch costs one unpark.

use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Wake, Waker};

use parking_lot::Mutex;
use tokio::runtime::{Handle, RuntimeFlavor};

/// Putting wakes off costs one more look at the sockets, which fewer callers do not repay.
const MIN_BATCH: usize = 4;

pub(super) struct Wakeups {
    /// `None` where a wake unparks nobody.
    deferred: Option<Arc<Deferred>>,
}

impl Wakeups {
    pub(super) fn new() -> Self {
        let has_workers = Handle::current().runtime_flavor() == RuntimeFlavor::MultiThread;
        Self { deferred: has_workers.then(Arc::default) }
    }

    pub(super) fn wake_all(&self, callers: &mut Vec<Waker>) {
        let Some(deferred) = self.deferred.as_ref().filter(|_| callers.len() >= MIN_BATCH) else {
            return callers.drain(..).for_each(Waker::wake);
        };
        deferred.0.lock().append(callers);
        let waker = Waker::from(Arc::clone(deferred));
        // A yield is pending once, and has the runtime wake whichever waker it was polled with.
        if pin!(tokio::task::yield_now()).poll(&mut Context::from_waker(&waker)).is_ready() {
            waker.wake();
        }
    }
}

#[derive(Default)]
struct Deferred(Mutex<Vec<Waker>>);

impl Wake for Deferred {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        let callers = std::mem::take(&mut *self.0.lock());
        callers.into_iter().for_each(Waker::wake);
    }
}
