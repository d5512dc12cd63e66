//! Calls whose reply may grant something that must not be left held.

use super::{Cluster, SingleCall};
use crate::error::Result;

impl<T: Send + 'static> SingleCall<T> {
    /// Awaits the request, and has `record` note its result in `claim`, whose `Drop` releases
    /// what was granted.
    ///
    /// If this future is dropped after a member may have seen the request, all that still happens,
    /// in the background. So `claim` must hold only [detached](Cluster::detached) handles.
    pub(crate) async fn settling<C: Send + 'static>(
        self,
        cluster: &Cluster,
        claim: C,
        record: fn(&mut C, &Result<T>),
    ) -> (C, Result<T>) {
        let mut pending =
            scopeguard::guard((self.outlasting_caller(), claim), |(mut call, mut claim)| {
                if !call.withdraw() {
                    let call = call.detached();
                    cluster.in_background(async move {
                        let late = call.await;
                        record(&mut claim, &late);
                    });
                }
            });
        let result = (&mut pending.0).await;
        let (_, mut claim) = scopeguard::ScopeGuard::into_inner(pending);
        record(&mut claim, &result);
        (claim, result)
    }
}
