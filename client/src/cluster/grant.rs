//! Calls whose reply may grant something that must not be left held.

use super::{Cluster, SingleCall};
use crate::error::Result;

impl<T: Send + 'static> SingleCall<T> {
    /// Awaits the request, and has `record` note its result in `guard`, whose `Drop` releases
    /// what was granted.
    ///
    /// If this future is dropped after a member may have seen the request, all that still happens,
    /// in the background. So `guard` must hold only [detached](Cluster::detached) handles.
    pub(crate) async fn record_outcome<C: Send + 'static>(
        self,
        cluster: &Cluster,
        guard: C,
        record: fn(&mut C, &Result<T>),
    ) -> (C, Result<T>) {
        let mut pending =
            scopeguard::guard((self.outlasting_caller(), guard), |(mut call, mut guard)| {
                if !call.withdraw() {
                    let call = call.detached();
                    cluster.in_background(async move {
                        let late = call.await;
                        record(&mut guard, &late);
                    });
                }
            });
        let result = (&mut pending.0).await;
        let (_, mut guard) = scopeguard::ScopeGuard::into_inner(pending);
        record(&mut guard, &result);
        (guard, result)
    }
}
