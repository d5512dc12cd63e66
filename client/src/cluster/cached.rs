//! A call whose result is in the Near Cache, so that it need not be sent.

use std::any::Any;
use std::cell::Cell;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::task::coop;

use super::{Call, Cluster, Incoming};
use crate::error::{Error, Result};

/// A cache's entry, which may be invalidated before its call is polled, and how it gives a `T`.
pub(crate) struct CachedResult<T> {
    pub(crate) entry: Arc<dyn Any + Send + Sync>,
    /// Whether `value` deserializes nothing, as a rule.
    pub(crate) is_cheap: bool,
    /// The result, unless it was invalidated.
    pub(crate) value: fn(&dyn Any, Incoming<'_>) -> Option<Result<T>>,
    /// The call that asks the cluster instead, within the user's limit.
    pub(crate) fetch_remote: fn(&dyn Any, &Cluster, Option<Duration>) -> Call<T>,
}

pub(super) struct CacheHit<T> {
    pub(super) cluster: Cluster,
    pub(super) result: CachedResult<T>,
    pub(super) limit: Option<Duration>,
}

impl<T> CacheHit<T> {
    /// The result, if it is still valid and can be read without the cluster.
    pub(super) fn value(&self) -> Option<Result<T>> {
        if self.cluster.is_closed() {
            return None;
        }
        let lacks_schema = |error: &Error| error.missing_schema().is_some();
        (self.result.value)(&*self.result.entry, self.cluster.incoming())
            .filter(|result| !result.as_ref().is_err_and(lacks_schema))
    }

    pub(super) fn fetch_remote(&self) -> Call<T> {
        (self.result.fetch_remote)(&*self.result.entry, &self.cluster, self.limit)
    }
}

/// Yields now and then, as a loop of calls that never wait would starve its runtime.
#[inline]
pub(super) fn poll_budget(cx: &mut Context<'_>, is_cheap: bool) -> Poll<()> {
    thread_local! {
        static CHEAP_HITS: Cell<u8> = const { Cell::new(0) };
    }
    // Charging for each would spend a fifth of the time on yields.
    if is_cheap && !CHEAP_HITS.replace(CHEAP_HITS.get().wrapping_add(1)).is_multiple_of(8) {
        return Poll::Ready(());
    }
    if coop::has_budget_remaining() {
        return coop::poll_proceed(cx).map(|budget| budget.made_progress());
    }
    // Tokio's own way to yield may allocate.
    cx.waker().wake_by_ref();
    Poll::Pending
}
