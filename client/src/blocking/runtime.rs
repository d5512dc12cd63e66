//! The thread behind a blocking client, and waiting for its calls.

use std::sync::{Arc, LazyLock, OnceLock};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use futures_util::FutureExt;
use tokio::runtime::{Builder, Handle, RuntimeFlavor};
use tokio::sync::oneshot;
use tokio::task::coop;

use crate::cluster::Cluster;
use crate::error::{Error, ErrorKind, Result};

/// How long an async client's runtime may take to run a task, before it counts as not running.
const STALL_TIMEOUT: Duration = Duration::from_secs(10);

/// Starts its thread on first use. The thread ends once the last clone is gone.
#[derive(Clone, Default)]
pub(crate) struct Runtime {
    running: Arc<OnceLock<Result<Running>>>,
    /// Whether the iterator that owns this has just been refused.
    refused: bool,
    /// The runtime of an async client, if that runs only while a thread is in its `block_on`.
    current_thread: Option<Handle>,
}

struct Running {
    handle: Handle,
    _stop: oneshot::Sender<()>,
}

impl Runtime {
    /// For a client whose tasks are on a runtime of the user's. Its calls get their timers from a
    /// thread that all such clients share, as a timer panics if its runtime shuts down.
    pub(crate) fn of(cluster: &Cluster) -> Self {
        static TIMERS: LazyLock<Runtime> = LazyLock::new(Runtime::default);
        let runtime = cluster.runtime();
        let is_current_thread = runtime.runtime_flavor() == RuntimeFlavor::CurrentThread;
        Self { current_thread: is_current_thread.then(|| runtime.clone()), ..TIMERS.clone() }
    }

    pub(crate) fn wait<T>(&self, call: impl Future<Output = Result<T>>) -> Result<T> {
        if is_async_task() {
            let advice = "a blocking call would stall this async task: use the async client, or spawn_blocking";
            return Err(Error::new(ErrorKind::WouldBlock, advice));
        }
        let _context = self.handle()?.enter();
        self.check_running()?;
        pollster::block_on(call)
    }

    /// As [`Self::wait`], for an iterator. It ends after a refusal, or a loop over it would spin.
    pub(crate) fn next<T>(
        &mut self,
        item: impl Future<Output = Option<Result<T>>>,
    ) -> Option<Result<T>> {
        let item = self.wait(async { item.await.transpose() }).transpose()?;
        let refused = item.as_ref().is_err_and(|error| error.kind() == ErrorKind::WouldBlock);
        (!(std::mem::replace(&mut self.refused, refused) && refused)).then_some(item)
    }

    /// For shutdown, which cannot fail. It is brief, and needs nothing from the caller's runtime.
    pub(crate) fn block_on(&self, shutdown: impl Future<Output = ()>) {
        let shutdown = coop::unconstrained(shutdown);
        match self.check_running() {
            Ok(()) => pollster::block_on(shutdown),
            // The client ends when its runtime runs again.
            Err(_) => shutdown.now_or_never().unwrap_or_default(),
        }
    }

    fn handle(&self) -> Result<&Handle> {
        Ok(&self.running.get_or_init(start).as_ref().map_err(Error::clone)?.handle)
    }

    /// Without this a call could hang, as the client's tasks also keep its deadline.
    fn check_running(&self) -> Result<()> {
        let Some(runtime) = &self.current_thread else { return Ok(()) };
        let _context = self.handle()?.enter();
        let task = tokio::time::timeout(STALL_TIMEOUT, runtime.spawn(async {}));
        pollster::block_on(coop::unconstrained(task)).map(drop).map_err(|_| {
            let advice = "no thread is running the client's current-thread runtime: call from \
                          spawn_blocking, or connect with blocking::Client";
            Error::new(ErrorKind::WouldBlock, advice)
        })
    }
}

fn start() -> Result<Running> {
    let failed = |cause| {
        Error::new(ErrorKind::Config, "cannot start the client's thread").with_source(cause)
    };
    let runtime = Builder::new_current_thread().enable_all().build().map_err(failed)?;
    let (handle, (_stop, stopped)) = (runtime.handle().clone(), oneshot::channel());
    let serve = move || {
        runtime.block_on(async {
            let _ = stopped.await;
            // The client may still be releasing what it holds, which it does in bounded time.
            while runtime.metrics().num_alive_tasks() > 0 {
                tokio::time::sleep(Duration::from_millis(10)).await;
            }
        });
    };
    std::thread::Builder::new().name("hazelcast".to_owned()).spawn(serve).map_err(failed)?;
    Ok(Running { handle, _stop })
}

/// Tokio's blocking threads have a runtime too, so that does not tell. But only async tasks have
/// a budget, which this finds by using it up. Dropping a permit gives the budget back.
fn is_async_task() -> bool {
    if Handle::try_current().is_err() {
        return false;
    }
    let mut context = Context::from_waker(Waker::noop());
    let mut permits = Vec::new();
    while permits.len() <= u8::MAX.into()
        && coop::has_budget_remaining()
        && let Poll::Ready(permit) = coop::poll_proceed(&mut context)
    {
        permits.push(permit);
    }
    let has_budget = !coop::has_budget_remaining();
    permits.into_iter().rev().for_each(drop);
    has_budget
}
