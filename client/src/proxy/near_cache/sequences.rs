//! Finds lost invalidations. A partition's owner numbers those of each map from 1, under an id
//! that changes when the numbering is lost.

use std::collections::HashMap;

use uuid::Uuid;

use crate::cluster::Partition;

/// How far a partition's invalidations have come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) numbering: Uuid,
    pub(super) sequence: i64,
}

/// What the cache can make of a partition, given a member's word on it.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Whole,
    /// Invalidations may have been missed, so none of its entries can be trusted.
    Missed,
    /// The numbering began again, as it does only when the map is destroyed.
    Destroyed,
}

/// For each partition, the position up to which every change is accounted for.
#[derive(Clone, Default)]
pub(super) struct Sequences(HashMap<Partition, Position>);

impl Sequences {
    /// Takes in an invalidation. One that comes late, or out of order, changes nothing.
    pub(super) fn received(&mut self, partition: Partition, event: Position) -> Verdict {
        self.advance(partition, event, 1)
    }

    /// Takes in the owner's answer to a question that was asked when `before` held.
    pub(super) fn reported(
        &mut self,
        partition: Partition,
        now: Position,
        before: &Self,
    ) -> Verdict {
        match before.0.get(&partition) {
            Some(old) if old.numbering == now.numbering && old.sequence > now.sequence => {
                Verdict::Destroyed
            }
            _ => self.advance(partition, now, 0),
        }
    }

    fn advance(&mut self, partition: Partition, to: Position, seen: i64) -> Verdict {
        let known = self.0.get(&partition).filter(|known| known.numbering == to.numbering);
        let step = known.map(|known| to.sequence.saturating_sub(known.sequence));
        if step.is_none_or(|step| step > 0) {
            self.0.insert(partition, to);
        }
        if step.is_some_and(|step| step <= seen) { Verdict::Whole } else { Verdict::Missed }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Destroyed, Missed, Whole};
    use super::*;

    const PARTITION: Partition = Partition { id: 7, count: 271 };

    fn at(numbering: u128, sequence: i64) -> Position {
        Position { numbering: Uuid::from_u128(numbering), sequence }
    }

    #[time_limit::test]
    fn an_event_shows_a_gap_or_a_new_numbering() {
        let mut sequences = Sequences::default();
        let events = [at(1, 4), at(1, 5), at(1, 7), at(1, 6), at(1, 8), at(2, 1), at(2, 2)];
        let verdicts = events.map(|event| sequences.received(PARTITION, event));
        assert_eq!(verdicts, [Missed, Whole, Missed, Whole, Whole, Missed, Whole]);
    }

    #[time_limit::test]
    fn a_report_shows_a_single_loss_once() {
        let mut sequences = Sequences::default();
        let reports = [at(1, 0), at(1, 0), at(1, 1), at(1, 1), at(2, 1), at(2, 0)];
        let verdicts = reports.map(|now| sequences.reported(PARTITION, now, &sequences.clone()));
        assert_eq!(verdicts, [Missed, Whole, Missed, Whole, Missed, Destroyed]);
    }

    #[time_limit::test]
    fn an_event_may_overtake_a_report() {
        let mut sequences = Sequences::default();
        sequences.received(PARTITION, at(1, 1));
        let before = sequences.clone();
        sequences.received(PARTITION, at(1, 2));
        assert_eq!(sequences.reported(PARTITION, at(1, 1), &before), Whole);
    }
}
