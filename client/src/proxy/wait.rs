//! How long one request asks a member to wait.

use std::time::Duration;

use tokio::time::Instant;

use crate::cluster::deadline;

/// By default a member times a waiting operation out after this long, and its retry joins the end of
/// the wait queue. So a longer wait gains nothing, and this bounds how long a dropped one is kept.
pub(super) const MAX_REQUEST_WAIT: Duration = Duration::from_secs(60);
/// A member looks for long waits that have run out only once a second.
pub(super) const EXPIRY_DELAY: Duration = Duration::from_secs(2);

/// The time that the user lets a call wait.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    started: Instant,
    limit: Duration,
}

impl Wait {
    pub(super) fn start(limit: Duration) -> Self {
        Self { started: Instant::now(), limit }
    }

    pub(super) fn remaining(self) -> Duration {
        self.limit.saturating_sub(self.started.elapsed())
    }

    pub(super) fn is_over(self) -> bool {
        self.remaining().is_zero()
    }

    /// How long the next request may wait. It ends by the call's `timeout`, so that a call which times
    /// out leaves no waiter on the member.
    pub(super) fn for_next_request(self) -> Duration {
        self.remaining()
            .min(MAX_REQUEST_WAIT)
            .min(deadline::remaining().max(Duration::from_millis(1)))
    }
}
