//! The mirror's task: when to load, and how a load and the events share the kernel map.
//!
//! It is *loading*, *following* events, or *waiting* to load because it may have missed a change.
//! A load subscribes first and scans afterwards, and an event only names a key, whose entry is then
//! read. The invariant: no value replaces one that was read later, and only a complete load removes
//! entries that no event named.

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

use super::backoff::Backoff;
use super::kernel_state::KernelState;
use super::reads::PendingReads;
use super::source::{BATCH_SIZE, ConvertedEntry, Notice, Notices, Source, Step};
use super::status::{Reporter, State, Status};
use crate::bytes::RawBytes;
use crate::error::{Error, ErrorKind, Result};
use crate::map::KernelMap;

/// The wait before a load that could come too early, and between audits.
const PAUSE: Duration = Duration::from_secs(1);

pub(super) struct MirrorTask<K, V> {
    source: Arc<Source<K, V>>,
    kernel_state: Arc<Mutex<KernelState>>,
    reporter: Reporter,
    interval: Duration,
    map: Option<Map<Data, Data>>,
    notices: Option<Notices>,
    /// The subscription before `notices`, whose last events may still come during the load.
    earlier_notices: Option<Notices>,
    reads: PendingReads,
    load: Option<BoxStream<'static, Result<Step>>>,
    /// The keys that were read since the load subscribed. What it has of them may be older.
    read_during_load: HashSet<Data>,
    /// Whether a change may have been missed that the running load, if any, will not see.
    missed: bool,
    /// Whether the running load makes up for missed changes.
    catching_up: bool,
    next_load: Option<Instant>,
    /// No load starts before this.
    paused_until: Instant,
    retries: Backoff,
    repairs: Backoff,
    /// Whether `next_load` was brought forward for what is left out.
    is_repair_due: bool,
    next_audit: Option<Instant>,
    loads: u64,
    failure: Option<Error>,
}

impl<K: FromData + Send + 'static, V: FromData + Send + 'static> MirrorTask<K, V> {
    pub(super) fn new(
        source: Source<K, V>,
        kernel_state: Arc<Mutex<KernelState>>,
        reporter: Reporter,
        interval: Duration,
    ) -> Self {
        Self {
            source: Arc::new(source),
            kernel_state,
            reporter,
            interval,
            map: None,
            notices: None,
            earlier_notices: None,
            reads: PendingReads::default(),
            load: None,
            read_during_load: HashSet::new(),
            missed: true,
            catching_up: false,
            next_load: None,
            paused_until: Instant::now(),
            retries: Backoff::default(),
            repairs: Backoff::default(),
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
                Err(error) if is_transient(&error) => {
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

    fn apply_read(&mut self, reading: ConvertedEntry) -> Result<()> {
        if self.load.is_some() {
            if self.read_during_load.len() < self.source.buffer {
                self.read_during_load.insert(reading.key.clone());
            } else {
                self.missed |= !self.read_during_load.contains(&reading.key);
            }
        }
        self.with_kernel_state(|kernel_state| kernel_state.apply([reading]))?
    }

    fn begin_load(&mut self, map: Map<Data, Data>, notices: Notices) -> Result<()> {
        self.map = Some(map);
        self.earlier_notices = self.notices.replace(notices);
        self.catching_up |= self.missed;
        // A pause that began while it subscribed asks for a later load.
        self.missed &= self.paused_until > Instant::now();
        self.read_during_load.clear();
        self.reads.supersede_all();
        self.with_kernel_state(KernelState::begin_load)
    }

    async fn apply_loaded(&mut self, mut readings: Vec<ConvertedEntry>) -> Result<()> {
        readings.retain(|reading| !self.read_during_load.contains(&reading.key));
        readings.iter().for_each(|reading| self.reads.supersede(&reading.key));
        self.with_kernel_state(|kernel_state| kernel_state.apply(readings))??;
        yield_now().await;
        Ok(())
    }

    /// Only a complete load shows what the cluster lacks, so only now is anything removed.
    async fn end_load(&mut self) -> Result<()> {
        (self.earlier_notices, self.read_during_load) = (None, HashSet::new());
        let wanted_load =
            self.with_kernel_state(|kernel_state| std::mem::take(&mut kernel_state.wants_load))?;
        self.with_kernel_state(KernelState::end_load)?;
        self.audit().await?;
        self.free_slots(self.with_kernel_state(|kernel_state| kernel_state.stale_slots())?).await?;
        // What was removed just now may have kept entries out that there is room for after all.
        if self.with_kernel_state(|kernel_state| {
            std::mem::replace(&mut kernel_state.wants_load, wanted_load)
        })? {
            self.load_after_pause();
        }
        (self.catching_up, self.failure, self.loads) = (false, None, self.loads + 1);
        self.next_load = Instant::now().checked_add(self.interval);
        (self.retries, self.is_repair_due) = (Backoff::default(), false);
        Ok(())
    }

    /// Compares the kernel map's keys with the kernel state's.
    async fn audit(&mut self) -> Result<()> {
        self.next_audit = None;
        self.with_kernel_state(KernelState::begin_audit)?;
        let (map, mut foreign_keys) = (self.source.kernel.stored().clone(), Vec::new());
        for batch in map.get_batch(BATCH_SIZE) {
            let batch = batch?;
            foreign_keys.extend(
                self.with_kernel_state(|kernel_state| kernel_state.find_foreign_keys(batch))?,
            );
            yield_now().await;
        }
        self.with_kernel_state(KernelState::end_audit)?;
        self.free_slots(foreign_keys).await
    }

    async fn free_slots(&mut self, slots: Vec<RawBytes>) -> Result<()> {
        for slots in slots.chunks(BATCH_SIZE) {
            self.with_kernel_state(|kernel_state| kernel_state.free_slots(slots))??;
            yield_now().await;
        }
        Ok(())
    }

    fn schedule_repairs(&mut self) {
        let kernel_state = self.kernel_state.lock();
        if kernel_state.wants_load && self.load.is_none() && !self.is_repair_due {
            let repair = self.repairs.next(Instant::now());
            self.next_load = Some(self.next_load.map_or(repair, |at| at.min(repair)));
            self.is_repair_due = true;
        }
        if kernel_state.wants_audit {
            self.next_audit.get_or_insert_with(|| Instant::now() + PAUSE);
        }
    }

    fn with_kernel_state<T>(&self, change: impl FnOnce(&mut KernelState) -> T) -> Result<T> {
        let mut kernel_state = self.kernel_state.lock();
        if kernel_state.is_closed() {
            return Err(Error::new(ErrorKind::Other, "the mirror was dropped"));
        }
        Ok(change(&mut kernel_state))
    }

    fn report(&self) {
        let kernel_state = self.kernel_state.lock();
        let (entries, left_out) = (kernel_state.len(), kernel_state.skipped.len());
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
fn is_transient(error: &Error) -> bool {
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
