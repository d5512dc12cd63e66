//! [`Lease`], and the task that renews it.
//!
//! Invariant: a lease ends less than its `ttl` after its last successful write was sent. A candidate
//! can have seen that write only after it was sent, and waits a whole `ttl` from then.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::sync::watch;
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::record::Record;
use crate::cluster::{Backoff, Call, Cluster};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::proxy::calls::with_call_timeout;
use crate::proxy::map::StoredEntry;

/// The share of its `ttl` for which a write keeps a lease. The rest is for the leader to stop its
/// work, and for clocks that run at different rates.
const USABLE_SHARE: f64 = 0.9;
const RENEWALS_PER_TTL: u32 = 4;
const RETRY_BACKOFF: Backoff = Backoff {
    initial: Duration::from_millis(20),
    max: Duration::from_millis(500),
    multiplier: 2.0,
    jitter: 0.2,
};

/// The leadership of a [`LeaderElection`](super::LeaderElection). The client renews it in the
/// background, four times in each `ttl`.
///
/// Dropping it ends it at once, and lets another lead as soon as the cluster has been told.
#[must_use = "dropping a lease releases it"]
pub struct Lease {
    term: Arc<Term>,
    /// Keeps the client open. Last, so that the release is queued before the client closes.
    cluster: Cluster,
}

/// What a lease shares with its task.
struct Term {
    entry: StoredEntry,
    record: Record,
    /// Once this has passed, it never moves again.
    end: watch::Sender<Instant>,
    needs_release: AtomicBool,
}

crate::cluster::telemetry::subject!(Lease, |lease| lease.term.entry.map().object());

#[blocking_api]
impl Lease {
    /// Ends once this is no longer the leader, for its work to `select!` on. It fails only by its
    /// own [`timeout`](crate::Call::timeout).
    ///
    /// It needs no word from the cluster: if renewals fail, it ends at least a tenth of the `ttl`
    /// before another can lead. It also ends when the lease is dropped or the client shuts down.
    #[blocking_api(waits)]
    pub fn lost(&self) -> Call<()> {
        let term = Arc::clone(&self.term);
        Call::composite(async move {
            term.ended().await;
            Ok(())
        })
    }

    /// Whether this is still the leader. It asks no member, and once it is false it stays so.
    pub fn is_held(&self) -> bool {
        Instant::now() < *self.term.end.borrow() && !self.cluster.is_closing()
    }

    /// A fencing token: a number above that of every earlier leader. A process can be paused
    /// between a check and a write, so send this with each write, and have the receiver refuse one
    /// below the highest that it has seen.
    ///
    /// If the cluster has lost the election's entry, this rests on the clients' wall clocks.
    pub fn fence(&self) -> i64 {
        self.term.record.fence
    }

    /// Steps down, so that another can lead at once. If the call fails or is dropped, that goes on
    /// in the background.
    ///
    /// # Errors
    /// [`ErrorKind::LockLost`] if the lease had been lost, so that another may have led meanwhile.
    pub fn release(self) -> Call<()> {
        let (was_held, cluster) = (self.is_held(), self.cluster.clone());
        self.term.end_now();
        with_call_timeout(&cluster, Duration::ZERO, async move {
            if !was_held {
                return Err(Error::new(ErrorKind::LockLost, "the lease had been lost"));
            }
            self.term.release().await
        })
    }
}

impl Lease {
    /// Replaces `old` with `record`, unless another candidate was faster.
    pub(super) async fn take(
        entry: &StoredEntry,
        record: Record,
        old: Option<&Data>,
    ) -> Result<Option<Self>> {
        let sent = Instant::now();
        let end = watch::Sender::new(sent + record.ttl().mul_f64(USABLE_SHARE));
        let term = Term { entry: entry.detached(), record, end, needs_release: true.into() };
        // Made before the write, so that it releases a write whose reply is lost or not awaited.
        let lease = Self { term: Arc::new(term), cluster: entry.cluster().clone() };
        let stored = lease.term.record.replace(entry, old).await?;
        let Some(stored) = stored.filter(|_| lease.is_held()) else { return Ok(None) };
        lease.cluster.in_background(Arc::clone(&lease.term).keep(stored, sent));
        Ok(Some(lease))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.term.end_now();
        if self.term.needs_release.load(Ordering::Relaxed) {
            self.cluster.in_background(Arc::clone(&self.term).release_in_background());
        }
    }
}

impl fmt::Debug for Lease {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lease")
            .field("election", &self.term.entry.map().name())
            .field("fence", &self.fence())
            .finish_non_exhaustive()
    }
}

impl Term {
    async fn keep(self: Arc<Self>, stored: Data, sent: Instant) {
        let election = self.entry.map().name();
        tokio::select! {
            () = self.ended() => {}
            () = self.renew(stored, sent) => {
                tracing::warn!(election, "the lease is lost, as its entry was replaced or removed");
            }
        }
        self.end_now();
        if self.entry.cluster().is_closing() {
            self.release_in_background().await;
        }
    }

    /// Ends if the entry is no longer this lease's.
    async fn renew(&self, mut stored: Data, mut sent: Instant) {
        let (mut record, ttl) = (self.record.clone(), self.record.ttl());
        loop {
            sleep_until(sent + ttl / RENEWALS_PER_TTL).await;
            for failures in 1.. {
                (record.renewals, sent) = (record.renewals + 1, Instant::now());
                match record.replace(&self.entry, Some(&stored)).await {
                    Ok(Some(written)) => {
                        stored = written;
                        break;
                    }
                    // An earlier renewal whose reply was lost may have run.
                    Ok(None) => match self.read_own().await {
                        Ok(Some(own)) => stored = own,
                        Ok(None) => return,
                        Err(_) => {}
                    },
                    Err(cause) if failures == 1 => {
                        let election = self.entry.map().name();
                        tracing::warn!(election, %cause, "could not renew a lease; trying again");
                    }
                    Err(_) => {}
                }
                sleep(RETRY_BACKOFF.pause(failures)).await;
            }
            self.move_end(sent + ttl.mul_f64(USABLE_SHARE));
        }
    }

    async fn release(&self) -> Result<()> {
        let released = Record { leader: None, ..self.record.clone() };
        while let Some(own) = self.read_own().await? {
            match released.replace(&self.entry, Some(&own)).await {
                Ok(Some(_)) => break,
                Err(error) if error.kind() != ErrorKind::OutcomeUnknown => return Err(error),
                Ok(None) | Err(_) => {}
            }
        }
        self.needs_release.store(false, Ordering::Relaxed);
        Ok(())
    }

    /// Gives up after the `ttl`, when candidates take over anyway.
    async fn release_in_background(self: Arc<Self>) {
        let is_final = |error: &Error| error.kind() == ErrorKind::Serialization;
        let release =
            self.entry.cluster().retry_until_run("release a lease", || self.release(), is_final);
        let _ = timeout(self.record.ttl(), release).await;
    }

    /// The stored bytes, if they say that this lease is held.
    async fn read_own(&self) -> Result<Option<Data>> {
        let is_own =
            |record: &Record| record.leader.is_some() && record.lease_id == self.record.lease_id;
        Ok(Record::read(&self.entry)
            .await?
            .filter(|(_, record)| is_own(record))
            .map(|(own, _)| own))
    }

    async fn ended(&self) {
        let mut end = self.end.subscribe();
        loop {
            let until = *end.borrow_and_update();
            if until <= Instant::now() {
                return;
            }
            tokio::select! {
                () = self.entry.cluster().closing() => return,
                () = sleep_until(until) => {}
                _ = end.changed() => {}
            }
        }
    }

    fn end_now(&self) {
        self.move_end(Instant::now());
    }

    fn move_end(&self, to: Instant) {
        self.end.send_modify(|end| {
            if Instant::now() < *end {
                *end = to;
            }
        });
    }
}
