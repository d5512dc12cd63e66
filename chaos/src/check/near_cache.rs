//! A client reads its own writes through its Near Cache.

use anyhow::{Result, ensure};

use crate::history::{Call, Disruptions, Outcome, Span};

/// A write by the only writer of a key, and that writer's next read.
#[derive(Debug)]
pub(crate) struct ReadAfterWrite {
    pub(crate) value: i64,
    pub(crate) write: Call<()>,
    pub(crate) read: Call<Option<i64>>,
}

pub(crate) fn check_own_writes(history: &[ReadAfterWrite], seen: &Disruptions) -> Result<()> {
    for entry @ ReadAfterWrite { value, write, read } in history {
        let (Outcome::Ok(()), Outcome::Ok(found)) = (write.outcome, read.outcome) else { continue };
        let ran_late = |other: &ReadAfterWrite| {
            other.write.is_unanswered() && other.value < *value && Some(other.value) == found
        };
        ensure!(
            found == Some(*value)
                || history.iter().any(ran_late)
                || seen.may_discard(Span { start: write.span.start, end: read.span.end }),
            "a client did not read its own write: {entry:?}"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::history::Outcome::{Ok, Unknown};
    use crate::history::fixtures::*;

    /// Writes 1 and then 2, and reads 1 after each.
    fn stale(first: Outcome<()>) -> [ReadAfterWrite; 2] {
        [
            ReadAfterWrite { value: 1, write: call(0, first), read: call(2, Ok(Some(1))) },
            ReadAfterWrite { value: 2, write: call(4, Ok(())), read: call(6, Ok(Some(1))) },
        ]
    }

    #[time_limit::test]
    fn an_older_value_needs_a_late_write_or_a_split() {
        assert!(check_own_writes(&stale(Ok(())), &calm()).is_err());
        assert!(check_own_writes(&stale(Ok(())), &crash(5)).is_err());
        assert!(check_own_writes(&stale(Ok(())), &split(5, 9)).is_ok());
        assert!(check_own_writes(&stale(Unknown), &calm()).is_ok());
    }
}
