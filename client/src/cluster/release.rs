//! Repeats a request that gives something back, as nobody else would try again.

use std::time::Duration;

use super::{Backoff, Cluster, telemetry};
use crate::error::{Error, ErrorKind, Result};

const RELEASE_BACKOFF: Backoff = Backoff {
    initial: Duration::from_millis(20),
    max: Duration::from_secs(2),
    multiplier: 2.0,
    jitter: 0.2,
};

impl Cluster {
    /// Makes an `attempt` until one succeeds, through outages and whatever a member refuses it for:
    /// split-brain protection, a passive cluster, overload. It gives up only on an error that
    /// `is_final`, if the structure is destroyed, or if the client has closed.
    pub(crate) async fn retry_until_run<T, F: Future<Output = Result<T>>>(
        &self,
        what: &str,
        mut attempt: impl FnMut() -> F,
        is_final: impl Fn(&Error) -> bool,
    ) -> Result<T> {
        let mut failures = 0_u32;
        loop {
            let cause = match attempt().await {
                Err(error)
                    if !(is_final(&error)
                        || matches!(error.kind(), ErrorKind::Closed | ErrorKind::Destroyed)) =>
                {
                    error
                }
                result => return result,
            };
            if failures == 0 {
                tracing::warn!(%cause, "could not {what}; trying again until it succeeds");
            }
            telemetry::note_retry(Some(&cause));
            failures = failures.saturating_add(1);
            tokio::time::sleep(RELEASE_BACKOFF.pause(failures)).await;
        }
    }
}
