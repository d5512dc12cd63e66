//! A call whose result is in the Near Cache, so that it need not be sent.

use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::task::coop;

use super::{Call, Cluster, Incoming, SingleCall};
use crate::error::{Error, Result};

/// A result in serialized form, which may be invalidated before its call is polled.
pub(crate) trait CachedResult<T>: Send + Sync {
    /// The result, unless it was invalidated.
    fn value(&self, values: Incoming<'_>) -> Option<Result<T>>;

    /// The request that asks the cluster instead.
    fn fetch_remote(&self, cluster: &Cluster) -> SingleCall<T>;
}

pub(super) struct CacheHit<T> {
    pub(super) cluster: Cluster,
    pub(super) result: Arc<dyn CachedResult<T>>,
    pub(super) limit: Option<Duration>,
}

impl<T> CacheHit<T> {
    /// The result, if it is still valid and can be read without the cluster.
    pub(super) fn value(&self) -> Option<Result<T>> {
        if self.cluster.is_closed() {
            return None;
        }
        let lacks_schema = |error: &Error| error.missing_schema().is_some();
        self.result
            .value(self.cluster.incoming())
            .filter(|result| !result.as_ref().is_err_and(lacks_schema))
    }

    pub(super) fn fetch_remote(&self) -> Call<T> {
        let call = self.result.fetch_remote(&self.cluster);
        self.limit.into_iter().fold(call, SingleCall::timeout).into()
    }
}

/// Yields now and then, as a loop of calls that never wait would starve its runtime.
pub(super) fn poll_budget(cx: &mut Context<'_>) -> Poll<()> {
    if coop::has_budget_remaining() {
        return coop::poll_proceed(cx).map(|budget| budget.made_progress());
    }
    // Tokio's own way to yield may allocate.
    cx.waker().wake_by_ref();
    Poll::Pending
}
