//! Watches an election's entry, and takes it once its leader has released it or stopped renewing.

use std::ops::RangeInclusive;
use std::time::{Duration, SystemTime};

use parking_lot::Mutex;
use tokio::time::Instant;
use uuid::Uuid;

use super::lease::Lease;
use super::record::Record;
use crate::cluster::deadline;
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::proxy::arguments::millis;
use crate::proxy::map::StoredEntry;

const TTLS: RangeInclusive<Duration> = Duration::from_secs(1)..=Duration::from_secs(24 * 3600);
const MAX_POLL_PERIOD: Duration = Duration::from_secs(1);

pub(super) struct Candidate {
    pub(super) entry: StoredEntry,
    seen: Mutex<Option<Observation>>,
}

/// What a candidate has seen without a change since some time.
struct Observation {
    /// None if the entry has gone, as in a restart of the cluster. Its leader may not know yet.
    stored: Option<Data>,
    /// After a change of members, the bytes may be a backup's that missed a renewal.
    members: Vec<Uuid>,
    since: Instant,
    record: Record,
}

impl Candidate {
    pub(super) fn new(entry: StoredEntry) -> Self {
        Self { entry, seen: Mutex::default() }
    }

    pub(super) async fn acquire(&self, ttl: Duration) -> Result<Lease> {
        let mut has_warned = false;
        loop {
            match self.try_acquire(ttl).await {
                Ok(Some(lease)) => return Ok(lease),
                Ok(None) => has_warned = false,
                Err(cause) if cause.is_retryable() => {
                    if !std::mem::replace(&mut has_warned, true) {
                        let election = self.entry.map().name();
                        tracing::warn!(election, %cause, "could not stand for election; trying again");
                    }
                }
                Err(error) => return Err(error),
            }
            let period = (ttl / 8).min(MAX_POLL_PERIOD);
            tokio::time::sleep(period.mul_f64(0.5 + fastrand::f64() / 2.0)).await;
        }
    }

    pub(super) async fn try_acquire(&self, ttl: Duration) -> Result<Option<Lease>> {
        if !TTLS.contains(&ttl) {
            let range = format_args!("a lease's ttl must be from a second to a day, not {ttl:?}");
            return Err(Error::invalid_argument(range));
        }
        let (stored, record) = Record::read(&self.entry).await?.unzip();
        let Some(fence) = self.next_fence(stored.as_ref(), record) else { return Ok(None) };
        let record = Record {
            leader: Some(self.entry.cluster().client_name()),
            lease_id: Uuid::new_v4().to_string(),
            fence,
            ttl_millis: millis(ttl).unsigned_abs(),
            renewals: 0,
        };
        let won = Lease::take(&self.entry, record, stored.as_ref()).await;
        // A lease that may have been won is released, so the call is safe to repeat.
        deadline::forget_writes();
        won.map_err(|error| match error.kind() {
            ErrorKind::OutcomeUnknown => error.with_kind(ErrorKind::Timeout),
            _ => error,
        })
    }

    /// Notes what was read, and gives the next leader's fence if there may be one now.
    fn next_fence(&self, stored: Option<&Data>, record: Option<Record>) -> Option<i64> {
        let routes = self.entry.cluster().routes();
        let members: Vec<_> = routes.members.iter().map(|member| member.uuid).collect();
        let mut seen = self.seen.lock();
        if seen
            .as_ref()
            .is_none_or(|seen| seen.stored.as_ref() != stored || seen.members != members)
        {
            *seen = record.or(seen.take().map(|seen| seen.record)).map(|record| Observation {
                stored: stored.cloned(),
                members,
                since: Instant::now(),
                record,
            });
        }
        // Starting from the time keeps fences rising even if the cluster loses the entry.
        let floor = millis(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
        let Some(Observation { record, since, .. }) = &*seen else { return Some(floor) };
        let is_free = record.leader.is_none() || since.elapsed() >= record.ttl();
        is_free.then(|| record.fence.saturating_add(1).max(floor))
    }
}
