//! Leader election on a map, for clusters without the CP subsystem.
//!
//! The map has one entry, which names the leader. The leader rewrites it again and again by
//! compare-and-set. A candidate replaces it once it has seen the same bytes for a whole lease. Each
//! side measures time by its own monotonic clock, so no two clocks need to agree.

mod candidate;
mod lease;
mod record;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use hazelcast_derive::blocking_api;

use self::candidate::Candidate;
pub use self::lease::Lease;
use self::record::Record;
use super::calls::with_call_timeout;
use super::map::{Map, StoredEntry};
use crate::cluster::{Call, Cluster};
use crate::error::Result;

/// Elects one leader among the clients that use the same name. Cheap to clone.
///
/// **It is safe in a network split only if its map has split-brain protection.** Without that,
/// each side elects a leader. The map has the election's name, and needs enough backups that every
/// majority of the members holds a copy.
///
/// ```no_run
/// # async fn send_reports() {}
/// # async fn example(client: hazelcast::Client) -> hazelcast::Result<()> {
/// let election = client.leader_election("leader-reports").await?;
/// let lease = election.acquire(std::time::Duration::from_secs(15)).await?;
/// tokio::select! {
///     _ = lease.lost() => println!("no longer the leader"),
///     () = send_reports() => lease.release().await?,
/// }
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct LeaderElection {
    pub(crate) cluster: Cluster,
    candidate: Arc<Candidate>,
}

impl LeaderElection {
    pub(crate) fn new(map: &Map<String, String>) -> Result<Self> {
        let entry = StoredEntry::new(map, "leader")?;
        Ok(Self { cluster: entry.cluster().clone(), candidate: Arc::new(Candidate::new(entry)) })
    }
}

crate::cluster::telemetry::subject!(LeaderElection, |election| election
    .candidate
    .entry
    .map()
    .object());

#[blocking_api]
impl LeaderElection {
    /// The name of the election, and of its map.
    pub fn name(&self) -> &str {
        self.candidate.entry.map().name()
    }

    /// Waits until this caller is the leader, through outages and for as long as that takes.
    ///
    /// `ttl` is how long the lease lasts without a renewal, and so about how long there is no
    /// leader after a crash. Each call is a candidate of its own. Candidates are served in no order.
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) unless `ttl` is from a second to a day.
    ///
    /// # Cancel safety
    /// A lease that a dropped call wins is released.
    #[blocking_api(wrap, waits)]
    pub fn acquire(&self, ttl: Duration) -> Call<Lease> {
        let candidate = Arc::clone(&self.candidate);
        Call::composite(async move { candidate.acquire(ttl).await })
    }

    /// As [`acquire`](Self::acquire), but gives `None` if there is a leader.
    ///
    /// A leader that has crashed counts as one until this handle has seen its lease go unrenewed
    /// for its whole `ttl`. So keep the handle, and ask again.
    #[blocking_api(wrap)]
    pub fn try_acquire(&self, ttl: Duration) -> Call<Option<Lease>> {
        let candidate = Arc::clone(&self.candidate);
        let attempt = async move { candidate.try_acquire(ttl).await };
        with_call_timeout(&self.cluster, Duration::ZERO, attempt)
    }

    /// The [client name](crate::ClientBuilder::client_name) of the last leader, unless it has
    /// released its lease. It may have crashed since.
    pub fn leader(&self) -> Call<Option<String>> {
        let entry = self.candidate.entry.clone();
        Call::composite(async move {
            Ok(Record::read(&entry).await?.and_then(|(_, record)| record.leader))
        })
    }
}

impl fmt::Debug for LeaderElection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LeaderElection").field("name", &self.name()).finish_non_exhaustive()
    }
}
