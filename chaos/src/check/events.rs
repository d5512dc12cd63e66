//! A subscription gives each change once and in order, or says that it missed some.

use std::collections::HashMap;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::history::{Call, Disruptions};

#[derive(Debug, Default)]
pub(crate) struct Received {
    pub(crate) events: Vec<Event>,
    /// When the stream last said that it had missed events.
    pub(crate) last_gap: Option<Duration>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub(crate) key: i64,
    pub(crate) value: i64,
    /// The member on which the change was made.
    pub(crate) member: u128,
}

/// The writes of a round, by their values.
pub(crate) type Writes = HashMap<i64, Call<()>>;

/// No event is made up, repeated or out of order.
pub(crate) fn check_sound(writes: &Writes, received: &Received, seen: &Disruptions) -> Result<()> {
    let (mut counts, mut latest) = (HashMap::new(), HashMap::new());
    for event @ Event { key, value, member } in &received.events {
        let write = writes.get(value).with_context(|| format!("nobody wrote {event:?}"))?;
        let count: &mut usize = counts.entry(value).or_default();
        *count += 1;
        ensure!(*count <= seen.max_runs(write), "{count} events tell of {value}: {write:?}");
        // While a partition moves, its old and its new owner both send.
        let (start, earlier) = latest.entry((key, member)).or_insert((write.span.start, value));
        // A member that was given up may run its copy of a write after the retry was answered.
        let may_be_late = *start <= write.effect_span().end || seen.may_repeat(write.span);
        ensure!(may_be_late, "{event:?} of {write:?} came after the newer {earlier}");
        if write.span.start > *start {
            (*start, *earlier) = (write.span.start, value);
        }
    }
    Ok(())
}

/// Every acknowledged write has its event, unless the stream reported a gap after it began.
pub(crate) fn check_complete(writes: &Writes, received: &Received) -> Result<()> {
    let mut due: HashMap<_, _> = (writes.iter())
        .filter(|(_, write)| write.is_ok() && Some(write.span.start) > received.last_gap)
        .collect();
    for event in &received.events {
        due.remove(&event.value);
    }
    let first = due.iter().min_by_key(|(_, write)| write.span.start);
    let (count, gap) = (due.len(), received.last_gap);
    ensure!(due.is_empty(), "{count} writes have no event, from {first:?} on; last gap: {gap:?}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::history::Outcome::{Failed, Ok};
    use crate::history::fixtures::*;

    fn writes() -> Writes {
        [(1, call(0, Ok(()))), (2, call(2, Ok(()))), (3, call(4, Failed))].into()
    }

    fn received(values: &[i64]) -> Received {
        let events = values.iter().map(|&value| Event { key: 0, value, member: 0 }).collect();
        Received { events, last_gap: None }
    }

    #[time_limit::test]
    fn events_come_once_and_only_for_writes_that_ran() {
        assert!(check_sound(&writes(), &received(&[1, 2]), &calm()).is_ok());
        for wrong in [[1, 2, 2], [1, 2, 3], [1, 2, 4]] {
            assert!(check_sound(&writes(), &received(&wrong), &calm()).is_err());
        }
        assert!(check_sound(&writes(), &received(&[1, 2, 2]), &crash(2)).is_ok());
    }

    #[time_limit::test]
    fn events_of_one_member_keep_their_order() {
        let mut swapped = received(&[2, 1]);
        assert!(check_sound(&writes(), &swapped, &calm()).is_err());
        assert!(check_sound(&writes(), &swapped, &split(0, 1)).is_ok());
        assert!(check_sound(&writes(), &swapped, &split(2, 3)).is_err());
        swapped.events[0].member = 1;
        assert!(check_sound(&writes(), &swapped, &calm()).is_ok());
    }

    #[time_limit::test]
    fn a_missing_event_needs_a_later_gap() {
        let with_gap = |at| Received { last_gap: Some(Duration::from_secs(at)), ..received(&[1]) };
        assert!(check_complete(&writes(), &received(&[1, 2])).is_ok());
        assert!(check_complete(&writes(), &received(&[1])).is_err());
        assert!(check_complete(&writes(), &with_gap(1)).is_err());
        assert!(check_complete(&writes(), &with_gap(3)).is_ok());
    }
}
