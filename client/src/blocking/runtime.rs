//! The thread behind a blocking client, and waiting for its calls.

use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use tokio::runtime::{Builder, Handle};
use tokio::sync::oneshot;
use tokio::task::coop;

use crate::error::{Error, ErrorKind, Result};

/// Starts its thread on first use. The thread ends once the last clone is gone.
#[derive(Clone, Default)]
pub(crate) struct Runtime {
    running: Arc<OnceLock<Result<Running>>>,
    /// Whether the iterator that owns this has just been refused.
    refused: bool,
}

struct Running {
    handle: Handle,
    _stop: oneshot::Sender<()>,
}

impl Runtime {
    pub(crate) fn wait<T>(&self, call: impl Future<Output = Result<T>>) -> Result<T> {
        if is_async_task() {
            let advice = "a blocking call would stall this async task: use the async client, or spawn_blocking";
            return Err(Error::new(ErrorKind::WouldBlock, advice));
        }
        let running = self.running.get_or_init(start).as_ref().map_err(Error::clone)?;
        let _context = running.handle.enter();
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
        pollster::block_on(coop::unconstrained(shutdown));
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
