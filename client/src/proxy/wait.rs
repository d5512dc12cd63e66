//! How long one request asks a member to wait.

use std::time::Duration;

use tokio::time::Instant;

use crate::cluster::deadline;

/// Members serve waiters in order, and by default send each to the back after this long, Java's
/// too. So a longer wait gains nothing, and this bounds how long one that was dropped is kept.
pub(super) const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// A member looks for long waits that have run out only once a second.
pub(super) const EXPIRY_DELAY: Duration = Duration::from_secs(2);

/// The time that the user lets a call wait.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    started: Instant,
    limit: Duration,
}

impl Wait {
    pub(super) fn begin(limit: Duration) -> Self {
        Self { started: Instant::now(), limit }
    }

    pub(super) fn left(self) -> Duration {
        self.limit.saturating_sub(self.started.elapsed())
    }

    pub(super) fn is_over(self) -> bool {
        self.left().is_zero()
    }

    /// The wait of the next request. It ends with the call's `timeout`, so that leaves no waiter.
    pub(super) fn step(self) -> Duration {
        self.left().min(LONGEST_WAIT).min(deadline::remaining().max(Duration::from_millis(1)))
    }
}
