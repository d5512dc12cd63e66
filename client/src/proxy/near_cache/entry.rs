//! One cached value, which can tell by itself whether it still holds.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use super::NearCache;
use super::statistics::{Counter, Counters};
use crate::protocol::Data;

/// What the entries of one cache share.
pub(super) struct Ledger {
    pub(super) map: Arc<str>,
    pub(super) settings: NearCache,
    pub(super) counters: Counters,
    /// For each partition, how often all its entries were given up.
    pub(super) epochs: Box<[AtomicU64]>,
    pub(super) created: Instant,
}

impl Ledger {
    /// The cache's own clock.
    pub(super) fn now(&self) -> u64 {
        nanos(self.created.elapsed())
    }

    pub(super) fn has_expiry(&self) -> bool {
        !(self.settings.ttl.is_zero() && self.settings.max_idle.is_zero())
    }
}

pub(super) fn nanos(time: Duration) -> u64 {
    time.as_nanos().try_into().unwrap_or(u64::MAX)
}

/// A partition, and its epoch when a read began.
#[derive(Clone, Copy)]
pub(super) struct Stamp {
    pub(super) partition: usize,
    pub(super) epoch: u64,
}

pub(crate) struct Entry {
    ledger: Arc<Ledger>,
    key: Data,
    /// That a key has no entry is worth keeping too.
    value: Option<Data>,
    stamp: Stamp,
    fetched: u64,
    last_read: AtomicU64,
    /// Set as it leaves the store, for calls that hold it and have yet to be polled.
    retired: AtomicBool,
}

impl Entry {
    pub(super) fn new(ledger: Arc<Ledger>, key: Data, value: Option<Data>, stamp: Stamp) -> Self {
        let fetched = ledger.now();
        let (last_read, retired) = (fetched.into(), false.into());
        Self { ledger, key, value, stamp, fetched, last_read, retired }
    }

    pub(crate) fn map(&self) -> &str {
        &self.ledger.map
    }

    pub(crate) fn key(&self) -> &Data {
        &self.key
    }

    /// The value, if it still holds. Counts a hit or a miss.
    pub(crate) fn read(&self) -> Option<Option<&Data>> {
        if self.flaw().is_some() {
            self.ledger.counters.misses.increment();
            return None;
        }
        if !self.ledger.settings.max_idle.is_zero() {
            self.last_read.store(self.ledger.now(), Relaxed);
        }
        self.ledger.counters.hits.increment();
        Some(self.value.as_ref())
    }

    /// The counter of the reason why it no longer holds, if there is one.
    pub(super) fn flaw(&self) -> Option<&Counter> {
        let Ledger { settings, counters, epochs, .. } = &*self.ledger;
        if self.retired.load(SeqCst)
            || epochs[self.stamp.partition].load(SeqCst) != self.stamp.epoch
        {
            return Some(&counters.invalidations);
        }
        let now = self.ledger.has_expiry().then(|| self.ledger.now())?;
        let past =
            |since, limit: Duration| !limit.is_zero() && now.saturating_sub(since) >= nanos(limit);
        (past(self.fetched, settings.ttl) || past(self.last_read.load(Relaxed), settings.max_idle))
            .then_some(&counters.expirations)
    }

    /// Counts it under its flaw, or else under `reason`.
    pub(super) fn retire(&self, reason: fn(&Counters) -> &Counter) {
        self.flaw().unwrap_or_else(|| reason(&self.ledger.counters)).increment();
        self.retired.store(true, SeqCst);
    }
}
