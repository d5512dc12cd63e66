//! The TTL with which a rewritten entry expires when it would have.
//!
//! A write can only give a time to live. The member adds that to its own clock, and rounds the sum
//! down to a second. So the client estimates that clock, and reads back what the member made of it.

use std::ops::Range;

use crate::cluster::MemberTime;
use crate::protocol::codec::types::SimpleEntryView;

const SECOND: i64 = 1000;

/// When an entry's TTL runs out, in milliseconds on the members' clock.
#[derive(Clone, Copy)]
pub(super) struct KeptTtl {
    end: i64,
    /// With a `max_idle`, each read works the end out anew, from a TTL that was rounded down.
    whole_seconds: bool,
}

impl KeptTtl {
    pub(super) fn of(view: &SimpleEntryView) -> Option<Self> {
        let ttl = limited(view.ttl)?;
        let end = match max_idle_of(view) {
            Some(max_idle) if max_idle < ttl => view.last_update_time.saturating_add(ttl),
            _ => view.expiration_time,
        };
        Some(Self { end: limited(end)?, whole_seconds: false })
    }

    pub(super) fn with_max_idle(self, has_max_idle: bool) -> Self {
        Self { whole_seconds: has_max_idle, ..self }
    }

    /// Aims at the middle of the second, so that an estimate which is off by less than half hits it.
    pub(super) fn remaining(self, now: MemberTime) -> i64 {
        let past = if self.whole_seconds { now.millis.rem_euclid(SECOND) } else { SECOND / 2 };
        self.end.saturating_sub(now.millis).saturating_add(past)
    }

    /// As [`remaining`](Self::remaining), but if the clock may be wrong, long enough that the entry
    /// is still there to be corrected.
    pub(super) fn first_guess(self, now: MemberTime) -> i64 {
        match self.remaining(now) {
            remaining @ 1.. if now.is_measured => remaining,
            remaining => remaining.max(5 * SECOND),
        }
    }

    pub(super) fn ends_with(self, other: Self) -> bool {
        self.end == other.end
    }

    /// The member's time when it was given `ttl`, and came to this end.
    pub(super) fn written_within(self, ttl: i64) -> Range<i64> {
        let earliest = self.end.saturating_sub(ttl);
        earliest..earliest.saturating_add(SECOND)
    }
}

pub(super) fn max_idle_of(view: &SimpleEntryView) -> Option<i64> {
    limited(view.max_idle)
}

/// Members write the largest long for "never".
fn limited(millis: i64) -> Option<i64> {
    (1..i64::MAX).contains(&millis).then_some(millis)
}
