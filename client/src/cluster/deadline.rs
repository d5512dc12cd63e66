//! A user's time limit on a call that is made of several requests.

use std::cell::Cell;
use std::pin::{Pin, pin};
use std::time::Duration;

use tokio::time::Instant;

use crate::error::{Error, ErrorKind, Result};

tokio::task_local! {
    static LIMIT: Limit;
}

struct Limit {
    timeout: Duration,
    started: Instant,
    /// Whether the call has sent anything that is not safe to repeat.
    wrote: Cell<bool>,
}

/// Drops `steps` when time runs out, which releases whatever they were about to get.
pub(crate) async fn within<T: Send>(
    timeout: Duration,
    steps: impl Future<Output = Result<T>> + Send,
) -> Result<T> {
    let mut result = None;
    run_within(timeout, pin!(async { result = Some(steps.await) })).await?;
    result.expect("the steps have ended")
}

/// Not generic, so that it is compiled once and not for every kind of call.
async fn run_within(
    timeout: Duration,
    steps: Pin<&mut (dyn Future<Output = ()> + Send)>,
) -> Result<()> {
    let limited = async {
        let result = tokio::time::timeout(timeout, steps).await;
        result.map_err(|_| timed_out("the call", timeout, LIMIT.with(|limit| limit.wrote.get())))
    };
    LIMIT.scope(Limit { timeout, started: Instant::now(), wrote: Cell::new(false) }, limited).await
}

/// The limit of the call that the current request is a step of.
pub(crate) fn enclosing() -> Option<Duration> {
    LIMIT.try_with(|limit| limit.timeout).ok()
}

/// What is left of that limit; `MAX` without one.
pub(crate) fn remaining() -> Duration {
    LIMIT
        .try_with(|limit| limit.timeout.saturating_sub(limit.started.elapsed()))
        .unwrap_or(Duration::MAX)
}

pub(crate) fn note_write() {
    let _ = LIMIT.try_with(|limit| limit.wrote.set(true));
}

/// For a call whose writes so far are known to have changed nothing.
pub(crate) fn forget_writes() {
    let _ = LIMIT.try_with(|limit| limit.wrote.set(false));
}

pub(super) fn timed_out(what: &str, timeout: Duration, in_doubt: bool) -> Error {
    let (kind, doubt) = if in_doubt {
        (ErrorKind::OutcomeUnknown, ", and may or may not have run")
    } else {
        (ErrorKind::Timeout, "")
    };
    Error::new(kind, format_args!("{what} timed out after {timeout:?}{doubt}"))
}
