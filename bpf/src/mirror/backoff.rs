//! The pauses between loads that keep being needed, so that a fleet does not flood its cluster.

use std::time::Duration;

use tokio::time::Instant;

const FIRST: Duration = Duration::from_secs(1);
const LONGEST: Duration = Duration::from_secs(30);

/// Each pause is about twice the one before, until there has been no need for a while.
#[derive(Default)]
pub(super) struct Backoff {
    /// The last pause without its jitter, and when it ended.
    last: Option<(Duration, Instant)>,
}

impl Backoff {
    /// When the next pause, which starts `now`, is over.
    pub(super) fn next(&mut self, now: Instant) -> Instant {
        let recent = self.last.filter(|&(_, ended)| now < ended + LONGEST);
        let pause = recent.map_or(FIRST, |(pause, _)| LONGEST.min(2 * pause));
        let end = now + pause.mul_f64(1.0 + fastrand::f64() / 5.0);
        self.last = Some((pause, end));
        end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn pauses_double_to_their_limit_and_start_over_after_a_calm() {
        let (mut pauses, mut now) = (Backoff::default(), Instant::now());
        for (calm, seconds) in [(0, 1), (0, 2), (9, 4), (0, 8), (0, 16), (0, 30), (0, 30), (30, 1)]
        {
            let (start, least) = (now + Duration::from_secs(calm), Duration::from_secs(seconds));
            now = pauses.next(start);
            assert!((least..=least * 6 / 5).contains(&(now - start)), "{:?}", now - start);
        }
    }
}
