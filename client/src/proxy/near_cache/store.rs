//! The entries of one cache, and the rule that a read which raced with a change is not kept.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

use bytes::Bytes;
use parking_lot::Mutex;
use quick_cache::{DefaultHashBuilder, Equivalent, Lifecycle, OptionsBuilder, UnitWeighter};

use super::NearCache;
use super::NearCacheStatistics;
use super::entry::{Entry, Ledger, Stamp, nanos};
use super::statistics::Counters;
use crate::cluster::Partition;
use crate::error::Result;
use crate::protocol::Data;

/// How long after a write was given up its key is not cached, as a member may yet run it.
const DOUBT: Duration = Duration::from_secs(30);
/// Keys share this many records of doubt, so that no number of such writes takes more memory.
const DOUBT_SLOTS: usize = 1024;

type Entries = quick_cache::sync::Cache<Data, Arc<Entry>, UnitWeighter, DefaultHashBuilder, Evict>;

pub(crate) struct Store {
    pub(super) ledger: Arc<Ledger>,
    entries: Entries,
    /// For each partition, the tickets of the keys being fetched. Its lock orders the changes to
    /// a key's entry; a hit does not take it.
    fetches: Box<[Mutex<HashMap<Data, u64>>]>,
    last_ticket: AtomicU64,
    /// By a key's hash, the time until which it is not cached.
    doubts: Box<[AtomicU64]>,
    pauses: AtomicUsize,
    needs_sweep: AtomicBool,
}

impl Store {
    pub(super) fn new(map: Arc<str>, settings: NearCache, partition_count: i32) -> Self {
        let partitions = partition_count.max(1).unsigned_abs() as usize;
        // The crate numbers its entries, and half as many evicted ones, in 32 bits.
        let capacity = settings.max_entries.min(i32::MAX as usize);
        // Each further shard would have a limit of its own, and evict before the cache is full.
        let options = OptionsBuilder::new()
            .shards(1)
            .estimated_items_capacity(capacity)
            .weight_capacity(capacity as u64)
            .build()
            .expect("both capacities are given");
        let (counters, epochs) = (Counters::default(), defaults(partitions));
        Self {
            ledger: Arc::new(Ledger { map, settings, counters, epochs, created: Instant::now() }),
            entries: Entries::with_options(options, UnitWeighter, Default::default(), Evict),
            fetches: defaults(partitions),
            last_ticket: AtomicU64::new(0),
            doubts: defaults(DOUBT_SLOTS),
            pauses: AtomicUsize::new(0),
            needs_sweep: AtomicBool::new(false),
        }
    }

    /// The entry for a serialized key, if it holds now.
    pub(crate) fn find(&self, key: &[u8]) -> Option<Arc<Entry>> {
        self.entries.get(&KeyBytes(Data::identity(key))).filter(|entry| entry.flaw().is_none())
    }

    /// As [`Self::find`] and [`Entry::read`] together.
    pub(crate) fn read(&self, key: &Data) -> Option<Option<Data>> {
        let Some(entry) = self.entries.get(key) else {
            self.ledger.counters.misses.increment();
            return None;
        };
        entry.read().map(Option::<&Data>::cloned)
    }

    /// To be taken before the read of `key` is sent. There is none while the key is not cached.
    pub(crate) fn reserve(&self, key: &Data) -> Option<Reservation<'_>> {
        let hash = key.partition_hash();
        let partition = self.partition(hash);
        let mut fetches = self.fetches[partition].lock();
        // A pause or a doubt that begins after this is followed by a new epoch.
        let stamp = Stamp { partition, epoch: self.ledger.epochs[partition].load(SeqCst) };
        if self.pauses.load(SeqCst) > 0 || self.doubt(hash).load(SeqCst) > self.ledger.now() {
            return None;
        }
        let next = || self.last_ticket.fetch_add(1, Relaxed);
        let ticket = *fetches.entry(key.clone()).or_insert_with(next);
        Some(Reservation { store: self, key: key.clone(), stamp, ticket })
    }

    /// Drops the entry for `key`, and what reads under way will bring. `in_doubt` says that the
    /// change may be yet to come.
    pub(crate) fn invalidate(&self, key: &Data, in_doubt: bool) {
        let hash = key.partition_hash();
        if in_doubt {
            self.doubt(hash).fetch_max(self.ledger.now() + nanos(DOUBT), SeqCst);
        }
        let mut fetches = self.fetches[self.partition(hash)].lock();
        fetches.remove(key);
        self.remove(key);
    }

    /// As [`Self::invalidate`], for every key.
    pub(crate) fn invalidate_all(&self, in_doubt: bool) {
        if in_doubt {
            let until = self.ledger.now() + nanos(DOUBT);
            for doubt in &self.doubts {
                doubt.fetch_max(until, SeqCst);
            }
        }
        self.begin_epochs(&self.ledger.epochs);
        self.sweep();
    }

    pub(super) fn invalidate_partition(&self, partition: Partition) {
        let epochs = &self.ledger.epochs;
        // A cluster that came back with another count has partitions that cut across these.
        let same_count = usize::try_from(partition.count) == Ok(epochs.len());
        let at = usize::try_from(partition.id).ok().filter(|_| same_count);
        self.begin_epochs(at.and_then(|at| epochs.get(at..=at)).unwrap_or(epochs));
    }

    /// Empties the store, and keeps it empty while the result lives.
    pub(super) fn pause(self: &Arc<Self>) -> Pause {
        self.pauses.fetch_add(1, SeqCst);
        self.invalidate_all(false);
        Pause(Arc::clone(self))
    }

    /// Frees the entries that no longer hold.
    pub(super) fn sweep(&self) {
        if self.needs_sweep.swap(false, SeqCst) || self.ledger.has_expiry() {
            self.entries.retain(|_, entry| {
                let holds = entry.flaw().is_none();
                if !holds {
                    entry.retire(|counters| &counters.expirations);
                }
                holds
            });
        }
    }

    pub(crate) fn statistics(&self) -> NearCacheStatistics {
        self.ledger.counters.snapshot(&self.ledger.map, self.entries.len())
    }

    fn begin_epochs(&self, epochs: &[AtomicU64]) {
        for epoch in epochs {
            epoch.fetch_add(1, SeqCst);
        }
        self.needs_sweep.store(true, SeqCst);
    }

    fn remove(&self, key: &Data) {
        if let Some((_, entry)) = self.entries.remove(key) {
            entry.retire(|counters| &counters.invalidations);
        }
    }

    fn partition(&self, hash: i32) -> usize {
        Partition::of(hash, self.fetches.len() as i32).id.unsigned_abs() as usize
    }

    fn doubt(&self, hash: i32) -> &AtomicU64 {
        &self.doubts[hash.unsigned_abs() as usize % DOUBT_SLOTS]
    }
}

fn defaults<T: Default>(count: usize) -> Box<[T]> {
    std::iter::repeat_with(T::default).take(count).collect()
}

pub(super) struct Pause(Arc<Store>);

impl Drop for Pause {
    fn drop(&mut self) {
        self.0.pauses.fetch_sub(1, SeqCst);
    }
}

/// The right to cache what a read brings, which an invalidation meanwhile takes away.
pub(crate) struct Reservation<'a> {
    store: &'a Store,
    key: Data,
    stamp: Stamp,
    ticket: u64,
}

impl Reservation<'_> {
    pub(crate) fn fill(self, value: Option<&Data>) -> Result<()> {
        let Self { store, stamp, .. } = self;
        // Either may be a small part of a large buffer, which the cache must not keep alive.
        let copy = |data: &Data| Data::from_bytes(Bytes::copy_from_slice(data.as_bytes()));
        let (key, value) = (copy(&self.key)?, value.map(copy).transpose()?);
        let entry = Entry::new(Arc::clone(&store.ledger), key.clone(), value, stamp);
        let mut fetches = store.fetches[stamp.partition].lock();
        if self.release(&mut fetches) && entry.flaw().is_none() {
            store.remove(&key);
            store.entries.insert(key, Arc::new(entry));
        }
        Ok(())
    }

    /// Tells whether the ticket was still good.
    fn release(&self, fetches: &mut HashMap<Data, u64>) -> bool {
        fetches.get(&self.key) == Some(&self.ticket) && fetches.remove(&self.key).is_some()
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        self.release(&mut self.store.fetches[self.stamp.partition].lock());
    }
}

/// Finds a [`Data`] by its [identity](Data::identity), with no need to allocate one.
#[derive(Hash)]
struct KeyBytes<'a>(&'a [u8]);

impl Equivalent<Data> for KeyBytes<'_> {
    fn equivalent(&self, key: &Data) -> bool {
        self.0 == Data::identity(key.as_bytes())
    }
}

#[derive(Clone)]
struct Evict;

impl Lifecycle<Data, Arc<Entry>> for Evict {
    type RequestState = ();

    fn on_evict(&self, (): &mut (), _: Data, entry: Arc<Entry>) {
        entry.retire(|counters| &counters.evictions);
    }
}
