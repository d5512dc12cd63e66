//! One cached value, which can tell by itself whether it is stale.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use super::statistics::{Counter, Counters};
use super::{Kind, NearCache};
use crate::cluster::ObjectId;
use crate::protocol::Data;

/// What the entries of one cache share.
pub(super) struct CacheState {
    pub(super) kind: Kind,
    pub(super) map: Arc<str>,
    pub(super) settings: NearCache,
    pub(super) counters: Counters,
    /// For each partition, how often all its entries were invalidated.
    pub(super) epochs: Box<[AtomicU64]>,
    pub(super) created: Instant,
}

impl CacheState {
    /// The cache's own clock.
    pub(super) fn now(&self) -> u64 {
        nanos(self.created.elapsed())
    }

    pub(super) fn object_id(&self) -> ObjectId {
        ObjectId { service: self.kind.service(), name: Arc::clone(&self.map) }
    }

    #[inline]
    pub(super) fn is_current(&self, PartitionEpoch { partition, epoch }: PartitionEpoch) -> bool {
        self.epochs[partition].load(SeqCst) == epoch
    }

    #[inline]
    pub(super) fn has_expiry(&self) -> bool {
        !(self.settings.ttl.is_zero() && self.settings.max_idle.is_zero())
    }
}

pub(super) fn nanos(time: Duration) -> u64 {
    time.as_nanos().try_into().unwrap_or(u64::MAX)
}

/// A partition, and its epoch when a read began.
#[derive(Clone, Copy)]
pub(super) struct PartitionEpoch {
    pub(super) partition: usize,
    pub(super) epoch: u64,
}

pub(crate) struct Entry {
    pub(super) state: Arc<CacheState>,
    key: Data,
    /// That a key has no entry is worth keeping too.
    value: Option<Data>,
    read_epoch: PartitionEpoch,
    fetched: u64,
    last_read: AtomicU64,
    /// Set as it leaves the store, for calls that hold it and have yet to be polled.
    removed: AtomicBool,
}

impl Entry {
    pub(super) fn new(
        state: Arc<CacheState>,
        key: Data,
        value: Option<Data>,
        read_epoch: PartitionEpoch,
    ) -> Self {
        let fetched = state.now();
        let (last_read, removed) = (fetched.into(), false.into());
        Self { state, key, value, read_epoch, fetched, last_read, removed }
    }

    /// When it was fetched, if it is valid and has a value.
    pub(super) fn present_since(&self) -> Option<u64> {
        (self.value.is_some() && self.staleness().is_none()).then_some(self.fetched)
    }

    pub(crate) fn key(&self) -> &Data {
        &self.key
    }

    /// The value, unless it is stale. Counts a hit or a miss.
    #[inline]
    pub(crate) fn read(&self) -> Option<Option<&Data>> {
        if self.staleness().is_some() {
            self.state.counters.misses.increment();
            return None;
        }
        self.note_hit();
        Some(self.value())
    }

    /// The value, even if it is stale.
    #[inline]
    pub(super) fn value(&self) -> Option<&Data> {
        self.value.as_ref()
    }

    #[inline]
    pub(super) fn note_hit(&self) {
        if !self.state.settings.max_idle.is_zero() {
            self.last_read.store(self.state.now(), Relaxed);
        }
        self.state.counters.count_hit();
    }

    /// The counter of the reason why it is stale, if it is.
    #[inline]
    pub(super) fn staleness(&self) -> Option<&Counter> {
        let CacheState { settings, counters, .. } = &*self.state;
        if self.removed.load(SeqCst) || !self.state.is_current(self.read_epoch) {
            return Some(&counters.invalidations);
        }
        let now = self.state.has_expiry().then(|| self.state.now())?;
        let past =
            |since, limit: Duration| !limit.is_zero() && now.saturating_sub(since) >= nanos(limit);
        (past(self.fetched, settings.ttl) || past(self.last_read.load(Relaxed), settings.max_idle))
            .then_some(&counters.expirations)
    }

    /// Counts it as stale if it is, or else under `reason`.
    pub(super) fn mark_removed(&self, reason: fn(&Counters) -> &Counter) {
        self.staleness().unwrap_or_else(|| reason(&self.state.counters)).increment();
        self.removed.store(true, SeqCst);
    }
}
