//! The mirror's task: when to load, and how a load and the events share the kernel map.

use std::collections::HashSet;
use std::error::Error as _;
use std::future::pending;
use std::sync::Arc;
use std::time::Duration;

use futures_util::stream::{BoxStream, Stream, StreamExt};
use hazelcast::{Data, FromData, Map};
use parking_lot::Mutex;
use tokio::task::{coop, yield_now};
use tokio::time::{Instant, sleep_until};

use super::ledger::Ledger;
use super::pauses::Pauses;
use super::reads::Reads;
use super::source::{BATCH_SIZE, Notice, Notices, Reading, Source, Step};
use super::status::{Reporter, State, Status};
use crate::bytes::RawBytes;
use crate::error::{Error, ErrorKind, Result};
use crate::map::KernelMap;

/// The wait before a load that could come too early, and between audits.
const PAUSE: Duration = Duration::from_secs(1);

pub(super) struct Follower<K, V> {
    source: Arc<Source<K, V>>,
    ledger: Arc<Mutex<Ledger>>,
    reporter: Reporter,
    interval: Duration,
    map: Option<Map<Data, Data>>,
    notices: Option<Notices>,
    /// The subscription before `notices`, whose last events may still come during the load.
    earlier_notices: Option<Notices>,
    reads: Reads,
    load: Option<BoxStream<'static, Result<Step>>>,
    /// The keys that were read since the load subscribed. What it has of them may be older.
    fresher: HashSet<Data>,
    /// Whether a change may have been missed that the running load, if any, will not see.
    missed: bool,
    /// Whether the running load makes up for missed changes.
    catching_up: bool,
    next_load: Option<Instant>,
    /// No load starts before this.
    paused_until: Instant,
    retries: Pauses,
    repairs: Pauses,
    /// Whether `next_load` was brought forward for what is left out.
    is_repair_due: bool,
    next_audit: Option<Instant>,
    loads: u64,
    failure: Option<Error>,
}

impl<K: FromData + Send + 'static, V: FromData + Send + 'static> Follower<K, V> {
    pub(super) fn new(
        source: Source<K, V>,
        ledger: Arc<Mutex<Ledger>>,
        reporter: Reporter,
        interval: Duration,
    ) -> Self {
        Self {
            source: Arc::new(source),
            ledger,
            reporter,
            interval,
            map: None,
            notices: None,
            earlier_notices: None,
            reads: Reads::default(),
            load: None,
            fresher: HashSet::new(),
            missed: true,
            catching_up: false,
            next_load: None,
            paused_until: Instant::now(),
            retries: Pauses::default(),
            repairs: Pauses::default(),
            is_repair_due: false,
            next_audit: None,
            loads: 0,
            failure: None,
        }
    }

    pub(super) async fn run(mut self) {
        let mut outages = Some(self.source.outages());
        loop {
            match self.step(&mut outages).await {
                Ok(()) => {}
                Err(error) if may_pass(&error) => {
                    // Many reads fail for one cause, and count as one.
                    if self.paused_until <= Instant::now() {
                        self.paused_until = self.retries.next(Instant::now());
                    }
                    (self.missed, self.failure) = (true, Some(error));
                }
                Err(error) => return self.reporter.stop(error),
            }
            self.report();
            coop::consume_budget().await;
        }
    }

    async fn step(&mut self, outages: &mut Option<Notices>) -> Result<()> {
        if let Some(map) = &self.map {
            self.reads.start(|key| Arc::clone(&self.source).read(map.clone(), key));
        }
        // Without room, events wait in their subscription, which tells if it overflows.
        let has_room = self.reads.len() < self.source.buffer;
        let wanted = if self.missed { Some(self.paused_until) } else { self.next_load };
        let load_at = wanted.filter(|_| self.load.is_none()).map(|at| at.max(self.paused_until));
        tokio::select! {
            Some(notice) = next(outages) => self.notice(notice),
            Some(notice) = next(&mut self.notices), if has_room => self.notice(notice),
            Some(notice) = next(&mut self.earlier_notices), if has_room => {
                // The load makes up for what this one missed.
                if !matches!(notice, Notice::Missed) {
                    self.notice(notice);
                }
            }
            reading = self.reads.next() => reading.map_or(Ok(()), |reading| self.apply_read(reading?))?,
            step = next(&mut self.load) => match step {
                Some(Ok(Step::Subscribed(map, notices))) => self.begin_load(map, notices)?,
                Some(Ok(Step::Entries(readings))) => self.apply_loaded(readings).await?,
                Some(Err(error)) => {
                    self.load = None;
                    return Err(error);
                }
                None => self.end_load().await?,
            },
            () = until(load_at) => self.load = Some(Arc::clone(&self.source).load()),
            () = until(self.next_audit), if self.load.is_none() && !self.missed => self.audit().await?,
        }
        self.schedule_repairs();
        Ok(())
    }

    /// A running load is never given up for a new one, so that loads end however busy the map is.
    fn notice(&mut self, notice: Notice) {
        match notice {
            Notice::Key(key) => self.reads.want(key),
            Notice::Missed => self.missed = true,
            // Members announce it before they drop the map's listeners and entries.
            Notice::Destroyed => self.load_after_pause(),
        }
    }

    fn load_after_pause(&mut self) {
        (self.missed, self.paused_until) = (true, Instant::now() + PAUSE);
    }

    fn apply_read(&mut self, reading: Reading) -> Result<()> {
        if self.load.is_some() {
            if self.fresher.len() < self.source.buffer {
                self.fresher.insert(reading.key.clone());
            } else {
                self.missed |= !self.fresher.contains(&reading.key);
            }
        }
        self.with_ledger(|ledger| ledger.apply([reading]))?
    }

    fn begin_load(&mut self, map: Map<Data, Data>, notices: Notices) -> Result<()> {
        self.map = Some(map);
        self.earlier_notices = self.notices.replace(notices);
        self.catching_up |= self.missed;
        // A pause that began while it subscribed asks for a later load.
        self.missed &= self.paused_until > Instant::now();
        self.fresher.clear();
        self.reads.overtake_all();
        self.with_ledger(Ledger::begin_load)
    }

    async fn apply_loaded(&mut self, mut readings: Vec<Reading>) -> Result<()> {
        readings.retain(|reading| !self.fresher.contains(&reading.key));
        readings.iter().for_each(|reading| self.reads.overtake(&reading.key));
        self.with_ledger(|ledger| ledger.apply(readings))??;
        yield_now().await;
        Ok(())
    }

    /// Only a complete load shows what the cluster lacks, so only now is anything removed.
    async fn end_load(&mut self) -> Result<()> {
        (self.earlier_notices, self.fresher) = (None, HashSet::new());
        let wanted_load = self.with_ledger(|ledger| std::mem::take(&mut ledger.wants_load))?;
        self.with_ledger(Ledger::end_load)?;
        self.audit().await?;
        self.vacate(self.with_ledger(|ledger| ledger.stale_slots())?).await?;
        // What was removed just now may have kept entries out that there is room for after all.
        if self.with_ledger(|ledger| std::mem::replace(&mut ledger.wants_load, wanted_load))? {
            self.load_after_pause();
        }
        (self.catching_up, self.failure, self.loads) = (false, None, self.loads + 1);
        self.next_load = Instant::now().checked_add(self.interval);
        (self.retries, self.is_repair_due) = (Pauses::default(), false);
        Ok(())
    }

    /// Compares the kernel map's keys with the ledger's.
    async fn audit(&mut self) -> Result<()> {
        self.next_audit = None;
        self.with_ledger(Ledger::begin_audit)?;
        let (map, mut strays) = (self.source.kernel.stored().clone(), Vec::new());
        for batch in map.get_batch(BATCH_SIZE) {
            let batch = batch?;
            strays.extend(self.with_ledger(|ledger| ledger.find_strays(batch))?);
            yield_now().await;
        }
        self.with_ledger(Ledger::end_audit)?;
        self.vacate(strays).await
    }

    async fn vacate(&mut self, slots: Vec<RawBytes>) -> Result<()> {
        for slots in slots.chunks(BATCH_SIZE) {
            self.with_ledger(|ledger| ledger.vacate(slots))??;
            yield_now().await;
        }
        Ok(())
    }

    fn schedule_repairs(&mut self) {
        let ledger = self.ledger.lock();
        if ledger.wants_load && self.load.is_none() && !self.is_repair_due {
            let repair = self.repairs.next(Instant::now());
            self.next_load = Some(self.next_load.map_or(repair, |at| at.min(repair)));
            self.is_repair_due = true;
        }
        if ledger.wants_audit {
            self.next_audit.get_or_insert_with(|| Instant::now() + PAUSE);
        }
    }

    fn with_ledger<T>(&self, change: impl FnOnce(&mut Ledger) -> T) -> Result<T> {
        let mut ledger = self.ledger.lock();
        if ledger.is_closed() {
            return Err(Error::new(ErrorKind::Other, "the mirror was dropped"));
        }
        Ok(change(&mut ledger))
    }

    fn report(&self) {
        let ledger = self.ledger.lock();
        let (entries, left_out) = (ledger.len(), ledger.shelf.len());
        let state = if !self.source.client.is_connected() {
            State::Disconnected
        } else if self.missed || self.catching_up {
            State::Syncing
        } else if left_out > 0 {
            State::Incomplete
        } else {
            State::InSync
        };
        self.reporter.report(Status {
            state,
            entries,
            left_out,
            loads: self.loads,
            error: self.failure.clone(),
        });
    }
}

/// Whether time can cure the error, be it the cluster's or the kernel's.
fn may_pass(error: &Error) -> bool {
    use hazelcast::ErrorKind::{Authentication, Closed, Config, PermissionDenied, Unsupported};
    match error.source().map(|cause| cause.downcast_ref::<hazelcast::Error>()) {
        Some(Some(cause)) => !matches!(
            cause.kind(),
            Authentication | Closed | Config | PermissionDenied | Unsupported
        ),
        Some(None) => error.kind() == ErrorKind::Other,
        None => error.kind() == ErrorKind::Interrupted,
    }
}

/// Takes away a stream that ends, and never ends without one.
async fn next<S: Stream + Unpin>(stream: &mut Option<S>) -> Option<S::Item> {
    let Some(items) = stream else { return pending().await };
    let item = items.next().await;
    stream.take_if(|_| item.is_none());
    item
}

async fn until(time: Option<Instant>) {
    match time {
        Some(time) => sleep_until(time).await,
        None => pending().await,
    }
}
