//! A call whose result may be at hand, so that it need not be sent.

use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::task::coop;

use super::{Call, Cluster, Incoming};
use crate::error::{Error, Result};

/// A result in serialized form, which may cease to hold before its call is polled.
pub(crate) trait Shortcut<T>: Send + Sync {
    /// The result, if it still holds.
    fn take(&self, values: Incoming<'_>) -> Option<Result<T>>;

    /// The single request that asks the cluster instead.
    fn detour(&self, cluster: &Cluster) -> Call<T>;
}

pub(super) struct Local<T> {
    pub(super) cluster: Cluster,
    pub(super) shortcut: Arc<dyn Shortcut<T>>,
    pub(super) limit: Option<Duration>,
}

impl<T> Local<T> {
    /// The result, if it holds and can be read without the cluster.
    pub(super) fn take(&self) -> Option<Result<T>> {
        if self.cluster.is_closed() {
            return None;
        }
        let lacks_schema = |error: &Error| error.missing_schema().is_some();
        self.shortcut
            .take(self.cluster.incoming())
            .filter(|result| !result.as_ref().is_err_and(lacks_schema))
    }

    pub(super) fn detour(&self) -> Call<T> {
        self.shortcut.detour(&self.cluster).edit(|invocation| {
            if let Some(limit) = self.limit {
                invocation.limit_to(limit);
            }
        })
    }
}

/// Yields now and then, as a loop of calls that never wait would starve its runtime.
pub(super) fn poll_turn(cx: &mut Context<'_>) -> Poll<()> {
    if coop::has_budget_remaining() {
        return coop::poll_proceed(cx).map(|turn| turn.made_progress());
    }
    // Tokio's own way to yield may allocate.
    cx.waker().wake_by_ref();
    Poll::Pending
}
