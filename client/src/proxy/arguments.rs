//! Conversions between Rust's durations and sizes and the wire's numbers.

use std::time::Duration;

use crate::error::{Error, Result};

/// Longer than anything runs, and short enough that a member can add it to its clock.
const MAX_MILLIS: i64 = i64::MAX / 4;

/// Rounds up, since zero means "forever" or "do not wait" to a member.
pub(crate) fn millis(duration: Duration) -> i64 {
    i64::try_from(duration.as_nanos().div_ceil(1_000_000))
        .map_or(MAX_MILLIS, |millis| millis.min(MAX_MILLIS))
}

pub(crate) fn size(count: i32) -> Result<usize> {
    usize::try_from(count)
        .map_err(|_| Error::protocol(format_args!("a member gave the size {count}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_zero_becomes_zero() {
        let durations =
            [Duration::ZERO, Duration::from_nanos(1), Duration::from_micros(1001), Duration::MAX];
        assert_eq!(durations.map(millis), [0, 1, 2, MAX_MILLIS]);
    }
}
