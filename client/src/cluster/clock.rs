//! An estimate of the members' clock, which the protocol does not tell.

use std::ops::Range;
use std::time::{Duration, SystemTime};

use tokio::time::Instant;

use super::Cluster;

/// The members' time at one instant of the client's, in milliseconds since the Unix epoch.
#[derive(Clone, Copy)]
pub(crate) struct MemberTime {
    pub(crate) millis: i64,
    pub(crate) at: Instant,
    /// False while it is only the client's own wall clock.
    pub(crate) is_measured: bool,
    epoch: u64,
}

impl Cluster {
    pub(crate) fn member_time(&self) -> MemberTime {
        let (at, epoch) = (Instant::now(), self.routes().epoch);
        let measured = self.shared().member_time.lock().filter(|time| time.epoch == epoch);
        let millis = match measured {
            Some(time) => time.millis.saturating_add(whole_millis(at - time.at)),
            None => whole_millis(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()),
        };
        MemberTime { millis, at, is_measured: measured.is_some(), epoch }
    }

    /// Notes that a member's clock was within `seen` at some time between `estimate` and now.
    pub(crate) fn correct_member_time(&self, estimate: MemberTime, seen: Range<i64>) {
        let possible = seen.start.saturating_sub(whole_millis(estimate.at.elapsed()))..seen.end;
        let millis = if possible.contains(&estimate.millis) {
            estimate.millis
        } else {
            possible.start.midpoint(possible.end)
        };
        *self.shared().member_time.lock() =
            Some(MemberTime { millis, is_measured: true, ..estimate });
    }
}

fn whole_millis(duration: Duration) -> i64 {
    duration.as_millis().try_into().unwrap_or(i64::MAX)
}
