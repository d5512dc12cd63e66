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
pub(super) fn poll_budget(cx: &mut Context<'_>) -> Poll<()> {
    if coop::has_budget_remaining() {
        return coop::poll_proceed(cx).map(|budget| budget.made_progress());
    }
    // Tokio's own way to yield may allocate.
    cx.waker().wake_by_ref();
    Poll::Pending
}

/// As [`poll_budget`], for a hit that deserializes nothing. Only some of those are charged, as a
/// yield may wake another worker, which takes as long as a hundred of them.
#[inline]
pub(crate) fn poll_cheap_budget(cx: &mut Context<'_>) -> Poll<()> {
    thread_local! {
        static HITS: Cell<u8> = const { Cell::new(0) };
    }
    let is_charged = HITS.replace(HITS.get().wrapping_add(1)).is_multiple_of(32);
    if is_charged { poll_budget(cx) } else { Poll::Ready(()) }
}
