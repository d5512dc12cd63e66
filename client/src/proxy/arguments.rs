//! Conversions between Rust's durations and sizes and the wire's numbers.

use std::sync::LazyLock;
use std::time::Duration;

use crate::cluster::Target;
use crate::error::{Error, Result};

/// Longer than anything runs, and short enough that a member can add it to its clock.
const MAX_MILLIS: i64 = i64::MAX / 4;

/// Rounds up, since zero means "forever" or "do not wait" to a member.
pub(crate) fn millis(duration: Duration) -> i64 {
    i64::try_from(duration.as_nanos().div_ceil(1_000_000))
        .map_or(MAX_MILLIS, |millis| millis.min(MAX_MILLIS))
}

/// A negative time is zero.
pub(crate) fn nanos(count: i64) -> Duration {
    Duration::from_nanos(count.try_into().unwrap_or(0))
}

pub(crate) fn size(count: impl Into<i64>) -> Result<usize> {
    let count = count.into();
    usize::try_from(count)
        .map_err(|_| Error::protocol(format_args!("a member gave the size {count}")))
}

/// No collection is long enough to tell the largest `int` from a larger number.
pub(crate) fn index(index: usize) -> i32 {
    index.try_into().unwrap_or(i32::MAX)
}

/// `value` as a member's `int`, if it is no less than `min`.
pub(crate) fn in_range(what: &str, value: usize, min: i32) -> Result<i32> {
    i32::try_from(value).ok().filter(|&value| value >= min).ok_or_else(|| {
        let max = i32::MAX;
        Error::invalid_argument(format_args!("{what} must be from {min} to {max}, not {value}"))
    })
}

/// Members say "none" with -1.
pub(crate) fn unless_negative<T: TryFrom<i64>>(number: impl Into<i64>) -> Option<T> {
    Some(number.into()).filter(|number| *number >= 0)?.try_into().ok()
}

pub(crate) fn non_empty<T>(list: Vec<T>, name: &str) -> Result<Vec<T>> {
    if list.is_empty() {
        return Err(Error::invalid_argument(format_args!("`{name}` must not be empty")));
    }
    Ok(list)
}

pub(crate) fn present<T>(value: Option<T>) -> Result<T> {
    value.ok_or_else(|| Error::protocol("a member gave no value where one is due"))
}

/// For what every member has a copy of. A process keeps to one, so its reads do not go back in time.
pub(crate) fn any_partition() -> Target {
    static HASH: LazyLock<i32> = LazyLock::new(|| fastrand::i32(..));
    Target::Key(*HASH)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn only_zero_becomes_zero() {
        let durations =
            [Duration::ZERO, Duration::from_nanos(1), Duration::from_micros(1001), Duration::MAX];
        assert_eq!(durations.map(millis), [0, 1, 2, MAX_MILLIS]);
    }
}
