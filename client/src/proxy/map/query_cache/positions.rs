//! How far the events of each partition have come, and which ones are missing.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use tokio::time::Instant;

use super::publisher::{Series, Side};

/// The sequence of the event that tells that a partition has a new owner, which counts from 1.
const END_OF_SEQUENCE: i64 = -1;

/// How long a missing event is waited for. Members replay events every five seconds.
const REPLAY_TIMEOUT: Duration = Duration::from_secs(8);

/// Members hold back what is written while a publisher starts, and send it as one batch with the
/// partition's next event or their next replay. After this long, they have done so.
const HOLD_TIME: Duration = Duration::from_secs(30);

pub(super) struct Positions {
    started: Instant,
    /// The sequence of the last event. A series that is absent has had none.
    last: BTreeMap<Series, i64>,
    /// As `last`, at the last reconciliation.
    earlier: BTreeMap<Series, i64>,
    /// The series whose next event is a replay, and so out of order with the other side's events.
    replayed: BTreeSet<Series>,
    /// The partitions with an event that has not come, and since when that is known.
    overdue: BTreeMap<i32, Instant>,
}

impl Positions {
    pub(super) fn new() -> Self {
        Self {
            started: Instant::now(),
            last: BTreeMap::new(),
            earlier: BTreeMap::new(),
            replayed: BTreeSet::new(),
            overdue: BTreeMap::new(),
        }
    }

    fn next(&self, series: Series) -> i64 {
        self.last.get(&series).map_or(1, |last| last.saturating_add(1))
    }

    /// Tells whether the event has come in order, with none missing before it.
    pub(super) fn receive(&mut self, series @ (_, partition): Series, sequence: i64) -> bool {
        let is_next = sequence == self.next(series) && !self.may_be_overtaken(series);
        self.last.insert(series, if sequence == END_OF_SEQUENCE { 0 } else { sequence });
        self.overdue.remove(&partition);
        !self.replayed.remove(&series) && is_next
    }

    /// Whether the next event may have been held back, while the other side told of later writes.
    fn may_be_overtaken(&self, series @ (side, partition): Series) -> bool {
        side == Side::Matching
            && !self.last.contains_key(&series)
            && self.last.contains_key(&(Side::Others, partition))
            && self.started.elapsed() < HOLD_TIME
    }

    /// The events to ask for. That of a busy series is likely on its way, and would come twice.
    pub(super) fn next_of_quiet(
        &mut self,
        all: impl Iterator<Item = Series>,
    ) -> Vec<(Series, i64)> {
        let quiet = all.filter(|series| self.last.get(series) == self.earlier.get(series));
        let next = quiet.map(|series| (series, self.next(series))).collect();
        self.earlier.clone_from(&self.last);
        next
    }

    /// A member has the event that it was asked for, and will send it again.
    pub(super) fn note_replay(&mut self, series @ (_, partition): Series, sequence: i64) {
        if sequence == self.next(series) {
            self.replayed.insert(series);
            self.expect_event(partition);
        }
    }

    pub(super) fn expect_event(&mut self, partition: i32) {
        self.overdue.entry(partition).or_insert_with(Instant::now);
    }

    /// For partitions that are loaded anyway.
    pub(super) fn expect_nothing(&mut self, partitions: &BTreeSet<i32>) {
        self.overdue.retain(|partition, _| !partitions.contains(partition));
    }

    /// When to give up on the missing events, if there are any.
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.overdue.values().min().map(|&since| since + REPLAY_TIMEOUT)
    }
}
