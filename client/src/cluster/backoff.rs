//! Pauses that grow from one failure to the next.

use std::time::Duration;

/// The pauses between attempts to connect.
///
/// By default they grow by half each time, from 100 ms to 5 s, with a jitter of 0.2.
///
/// ```
/// use std::time::Duration;
/// use hazelcast::{Backoff, Client};
///
/// let gentle = Backoff::default().initial(Duration::from_secs(1)).jitter(1.0);
/// let builder = Client::builder().backoff(gentle);
/// ```
#[doc(alias = "ConnectionRetryConfig")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Backoff {
    pub(crate) initial: Duration,
    pub(crate) max: Duration,
    pub(crate) multiplier: f64,
    pub(crate) jitter: f64,
}

impl Default for Backoff {
    fn default() -> Self {
        Self {
            initial: Duration::from_millis(100),
            max: Duration::from_secs(5),
            multiplier: 1.5,
            jitter: 0.2,
        }
    }
}

impl Backoff {
    /// The first pause.
    pub fn initial(self, initial: Duration) -> Self {
        Self { initial, ..self }
    }

    /// The pause at which they stop growing.
    pub fn max(self, max: Duration) -> Self {
        Self { max, ..self }
    }

    /// The factor from one pause to the next.
    pub fn multiplier(self, multiplier: f64) -> Self {
        Self { multiplier, ..self }
    }

    /// The share, from 0 to 1, by which a pause is longer or shorter at random, so that clients
    /// do not all come back at once. The first attempt after the loss of the cluster waits for up
    /// to this share of the [`initial`](Self::initial) pause.
    pub fn jitter(self, jitter: f64) -> Self {
        Self { jitter, ..self }
    }

    pub(crate) fn is_valid(&self) -> bool {
        !self.initial.is_zero()
            && self.initial <= self.max
            && self.multiplier >= 1.0
            && (0.0..=1.0).contains(&self.jitter)
    }

    /// The pause before the first attempt after a loss, which all clients see at the same time.
    pub(crate) fn first_pause(&self) -> Duration {
        let seconds = self.initial.as_secs_f64() * self.jitter * fastrand::f64();
        Duration::try_from_secs_f64(seconds).unwrap_or(self.initial)
    }

    /// The pause after `failures` in a row; none before the first.
    pub(crate) fn pause(&self, failures: u32) -> Duration {
        let Some(growths) = failures.checked_sub(1) else { return Duration::ZERO };
        let grown = self.initial.as_secs_f64() * self.multiplier.powf(growths.into());
        let spread = 1.0 + self.jitter * (2.0 * fastrand::f64() - 1.0);
        Duration::try_from_secs_f64(grown.min(self.max.as_secs_f64()) * spread).unwrap_or(self.max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn pauses_grow_to_the_maximum_and_spread() {
        let second = Duration::from_secs(1);
        let even = Backoff { initial: second, max: 5 * second, multiplier: 2.0, jitter: 0.0 };
        assert_eq!(
            [0, 1, 2, 3, 4, u32::MAX].map(|failures| even.pause(failures).as_secs()),
            [0, 1, 2, 4, 5, 5]
        );

        let pauses: Vec<_> = (0..100).map(|_| Backoff { jitter: 0.5, ..even }.pause(2)).collect();
        assert!(pauses.iter().all(|pause| (second..=3 * second).contains(pause)));
        assert!(pauses.iter().any(|pause| *pause != pauses[0]));

        let first: Vec<_> =
            (0..100).map(|_| Backoff { jitter: 0.5, ..even }.first_pause()).collect();
        assert!(first.iter().all(|pause| *pause <= second / 2));
        assert!(first.iter().any(|pause| *pause != first[0]));
        assert_eq!(even.first_pause(), Duration::ZERO);
    }
}
