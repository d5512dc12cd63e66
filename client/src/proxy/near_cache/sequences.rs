//! Finds lost invalidations. A partition's owner numbers those of each map from 1, under a
//! partition UUID that changes when the owner loses count.

use std::collections::HashMap;

use uuid::Uuid;

use crate::cluster::Partition;

/// The last invalidation of a partition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) partition_uuid: Uuid,
    pub(super) sequence: i64,
}

/// Whether the cache has seen all of a partition's invalidations.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Continuity {
    Complete,
    /// Invalidations may have been missed, so none of its entries can be trusted.
    Missed,
    /// The sequence began again, as it does only when the map is destroyed.
    Destroyed,
}

/// For each partition, the position up to which every change is accounted for.
#[derive(Clone, Default)]
pub(super) struct Sequences(HashMap<Partition, Position>);

impl Sequences {
    /// Records an invalidation. One that comes late, or out of order, changes nothing.
    pub(super) fn received(&mut self, partition: Partition, event: Position) -> Continuity {
        self.advance(partition, event, 1)
    }

    /// Records the position that the owner reported. `before` is `self` as it was at the request.
    pub(super) fn reported(
        &mut self,
        partition: Partition,
        now: Position,
        before: &Self,
    ) -> Continuity {
        match before.0.get(&partition) {
            Some(old)
                if old.partition_uuid == now.partition_uuid && old.sequence > now.sequence =>
            {
                Continuity::Destroyed
            }
            _ => self.advance(partition, now, 0),
        }
    }

    fn advance(&mut self, partition: Partition, to: Position, seen: i64) -> Continuity {
        let known =
            self.0.get(&partition).filter(|known| known.partition_uuid == to.partition_uuid);
        let step = known.map(|known| to.sequence.saturating_sub(known.sequence));
        if step.is_none_or(|step| step > 0) {
            self.0.insert(partition, to);
        }
        if step.is_some_and(|step| step <= seen) {
            Continuity::Complete
        } else {
            Continuity::Missed
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Continuity::{Complete, Destroyed, Missed};
    use super::*;

    const PARTITION: Partition = Partition { id: 7, count: 271 };

    fn at(partition_uuid: u128, sequence: i64) -> Position {
        Position { partition_uuid: Uuid::from_u128(partition_uuid), sequence }
    }

    #[time_limit::test]
    fn an_event_shows_a_gap_or_a_new_partition_uuid() {
        let mut sequences = Sequences::default();
        let events = [at(1, 4), at(1, 5), at(1, 7), at(1, 6), at(1, 8), at(2, 1), at(2, 2)];
        let found = events.map(|event| sequences.received(PARTITION, event));
        assert_eq!(found, [Missed, Complete, Missed, Complete, Complete, Missed, Complete]);
    }

    #[time_limit::test]
    fn a_report_shows_a_single_loss_once() {
        let mut sequences = Sequences::default();
        let reports = [at(1, 0), at(1, 0), at(1, 1), at(1, 1), at(2, 1), at(2, 0)];
        let found = reports.map(|now| sequences.reported(PARTITION, now, &sequences.clone()));
        assert_eq!(found, [Missed, Complete, Missed, Complete, Missed, Destroyed]);
    }

    #[time_limit::test]
    fn an_event_may_overtake_a_report() {
        let mut sequences = Sequences::default();
        sequences.received(PARTITION, at(1, 1));
        let before = sequences.clone();
        sequences.received(PARTITION, at(1, 2));
        assert_eq!(sequences.reported(PARTITION, at(1, 1), &before), Complete);
    }
}
