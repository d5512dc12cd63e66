//! The entries of one cache, and the rule that a read which raced with a change is not kept.

use std::any::Any;
use std::collections::HashMap;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use bytes::Bytes;
use crossbeam_utils::sync::{ShardedLock, ShardedLockReadGuard, ShardedLockWriteGuard};
use parking_lot::Mutex;
use quick_cache::{DefaultHashBuilder, Lifecycle, OptionsBuilder, UnitWeighter};
use smallvec::SmallVec;

use super::entry::{CacheState, Entry, PartitionEpoch, nanos};
use super::statistics::Counters;
use super::{Kind, NearCache, NearCacheStatistics};
use crate::cluster::Partition;
use crate::error::Result;
use crate::protocol::Data;

/// How long a key is not cached after a write whose outcome is unknown, as a member may yet run it.
const INDETERMINATE_WRITE_TIME: Duration = Duration::from_secs(30);
/// Keys share this many such deadlines, so that no number of such writes takes more memory.
const UNCACHEABLE_SLOTS: usize = 1024;

/// A key's [identity](Data::identity). A short one lies in the table, which saves a hit a cache miss.
type Key = SmallVec<[u8; 24]>;

type Entries = quick_cache::unsync::Cache<Key, Slot, UnitWeighter, DefaultHashBuilder, Evict>;

/// An entry, and beside it all that a shared hit needs, which saves that another cache miss.
struct Slot {
    entry: Arc<Entry>,
    read_epoch: PartitionEpoch,
    /// The value as the type that it was first shared as.
    shared: OnceLock<Arc<dyn Any + Send + Sync>>,
}

pub(crate) struct Store {
    pub(super) state: Arc<CacheState>,
    /// Each thread reads under a lock of its own, so that hits do not contend.
    entries: ShardedLock<Entries>,
    /// For each partition, the reservation ids of the keys being fetched. Its lock orders the changes to
    /// a key's entry; a hit does not take it.
    reservations: Box<[Mutex<HashMap<Data, u64>>]>,
    last_reservation_id: AtomicU64,
    /// By a key's hash, the time until which it is not cached.
    uncacheable_until: Box<[AtomicU64]>,
    pauses: AtomicUsize,
    needs_sweep: AtomicBool,
}

impl Store {
    pub(super) fn new(
        kind: Kind,
        map: Arc<str>,
        settings: NearCache,
        partition_count: i32,
    ) -> Self {
        let partitions = partition_count.max(1).unsigned_abs() as usize;
        // The crate numbers its entries, and half as many evicted ones, in 32 bits.
        let capacity = settings.max_entries.min(i32::MAX as usize);
        let options = OptionsBuilder::new()
            .estimated_items_capacity(capacity)
            .weight_capacity(capacity as u64)
            .build()
            .expect("both capacities are given");
        let (counters, epochs) = (Counters::default(), defaults(partitions));
        Self {
            state: Arc::new(CacheState {
                kind,
                map,
                settings,
                counters,
                epochs,
                created: Instant::now(),
            }),
            entries: Entries::with_options(options, UnitWeighter, Default::default(), Evict).into(),
            reservations: defaults(partitions),
            last_reservation_id: AtomicU64::new(0),
            uncacheable_until: defaults(UNCACHEABLE_SLOTS),
            pauses: AtomicUsize::new(0),
            needs_sweep: AtomicBool::new(false),
        }
    }

    /// The entry for a serialized key, if it is valid.
    pub(crate) fn find(&self, key: &[u8]) -> Option<Arc<Entry>> {
        let entries = self.entries();
        let entry = &entries.get(Data::identity(key))?.entry;
        entry.staleness().is_none().then(|| Arc::clone(entry))
    }

    /// The kept value, or the absence, of a valid entry. Counts a hit if there is either.
    #[inline]
    pub(super) fn find_shared<V: Send + Sync + 'static>(
        &self,
        key: &[u8],
    ) -> Option<Option<Arc<V>>> {
        let entries = self.entries();
        let Slot { entry, read_epoch, shared } = entries.get(Data::identity(key))?;
        let value = match shared.get() {
            Some(kept) => Some(Arc::clone(kept).downcast().ok()?),
            None if entry.value().is_none() => None,
            None => return None,
        };
        if self.state.has_expiry() {
            entry.staleness().is_none().then(|| entry.note_hit())?;
        } else {
            self.state.is_current(*read_epoch).then(|| self.state.counters.count_hit())?;
        }
        Some(value)
    }

    /// Keeps the deserialized `value` of `entry`, unless that has one or has been replaced.
    pub(super) fn keep(&self, entry: &Arc<Entry>, value: Arc<dyn Any + Send + Sync>) {
        let entries = self.entries();
        let slot = entries.peek(Data::identity(entry.key().as_bytes()));
        if let Some(slot) = slot.filter(|slot| Arc::ptr_eq(&slot.entry, entry)) {
            let _ = slot.shared.set(value);
        }
    }

    /// As [`Self::find`] and [`Entry::read`] together.
    pub(crate) fn read(&self, key: &Data) -> Option<Option<Data>> {
        let key = Data::identity(key.as_bytes());
        let Some(entry) = self.entries().get(key).map(|slot| Arc::clone(&slot.entry)) else {
            self.state.counters.misses.increment();
            return None;
        };
        entry.read().map(Option::<&Data>::cloned)
    }

    /// To be taken before the read of `key` is sent. There is none while the key is not cached.
    pub(crate) fn reserve(&self, key: &Data) -> Option<Reservation<'_>> {
        let hash = key.partition_hash();
        let partition = self.partition(hash);
        let mut reservations = self.reservations[partition].lock();
        // A pause or an indeterminate write that begins after this is followed by an invalidation.
        let read_epoch =
            PartitionEpoch { partition, epoch: self.state.epochs[partition].load(SeqCst) };
        if self.pauses.load(SeqCst) > 0
            || self.uncacheable_slot(hash).load(SeqCst) > self.state.now()
        {
            return None;
        }
        let next = || self.last_reservation_id.fetch_add(1, Relaxed);
        let id = *reservations.entry(key.clone()).or_insert_with(next);
        Some(Reservation { store: self, key: key.clone(), read_epoch, id })
    }

    /// Drops the entry for `key`, and what reads under way will bring. `indeterminate` says that the
    /// change may be yet to come.
    pub(crate) fn invalidate(&self, key: &Data, indeterminate: bool) {
        let hash = key.partition_hash();
        if indeterminate {
            self.uncacheable_slot(hash)
                .fetch_max(self.state.now() + nanos(INDETERMINATE_WRITE_TIME), SeqCst);
        }
        let mut reservations = self.reservations[self.partition(hash)].lock();
        reservations.remove(key);
        self.remove(key);
    }

    /// As [`Self::invalidate`], for every key.
    pub(crate) fn invalidate_all(&self, indeterminate: bool) {
        if indeterminate {
            let until = self.state.now() + nanos(INDETERMINATE_WRITE_TIME);
            for slot in &self.uncacheable_until {
                slot.fetch_max(until, SeqCst);
            }
        }
        self.begin_epochs(&self.state.epochs);
        self.sweep();
    }

    pub(super) fn invalidate_partition(&self, partition: Partition) {
        let epochs = &self.state.epochs;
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

    /// Frees the entries that are stale.
    pub(super) fn sweep(&self) {
        if self.needs_sweep.swap(false, SeqCst) || self.state.has_expiry() {
            self.entries_mut().retain(|_, Slot { entry, .. }| {
                let is_valid = entry.staleness().is_none();
                if !is_valid {
                    entry.mark_removed(|counters| &counters.expirations);
                }
                is_valid
            });
        }
    }

    /// The valid entry that has had its value for the longest time.
    pub(super) fn oldest_present(&self) -> Option<Arc<Entry>> {
        let entries = self.entries();
        let present =
            entries.iter().filter_map(|(_, it)| Some((it.entry.present_since()?, &it.entry)));
        present.min_by_key(|(since, _)| *since).map(|(_, entry)| Arc::clone(entry))
    }

    pub(crate) fn statistics(&self) -> NearCacheStatistics {
        self.state.counters.snapshot(self.state.kind, &self.state.map, self.entries().len())
    }

    #[inline]
    fn entries(&self) -> ShardedLockReadGuard<'_, Entries> {
        self.entries.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn entries_mut(&self) -> ShardedLockWriteGuard<'_, Entries> {
        self.entries.write().unwrap_or_else(PoisonError::into_inner)
    }

    fn begin_epochs(&self, epochs: &[AtomicU64]) {
        for epoch in epochs {
            epoch.fetch_add(1, SeqCst);
        }
        self.needs_sweep.store(true, SeqCst);
    }

    fn remove(&self, key: &Data) {
        let key = Data::identity(key.as_bytes());
        // Most invalidations are of keys that are not cached, and need not hold up the readers.
        if !self.entries().contains_key(key) {
            return;
        }
        let removed = self.entries_mut().remove(key);
        if let Some((_, slot)) = removed {
            slot.entry.mark_removed(|counters| &counters.invalidations);
        }
    }

    fn partition(&self, hash: i32) -> usize {
        Partition::of(hash, self.reservations.len() as i32).id.unsigned_abs() as usize
    }

    fn uncacheable_slot(&self, hash: i32) -> &AtomicU64 {
        &self.uncacheable_until[hash.unsigned_abs() as usize % UNCACHEABLE_SLOTS]
    }
}

fn defaults<T: Default>(count: usize) -> Box<[T]> {
    std::iter::repeat_with(T::default).take(count).collect()
}

/// A guard that keeps a store empty.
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
    read_epoch: PartitionEpoch,
    id: u64,
}

impl Reservation<'_> {
    pub(crate) fn fill(self, value: Option<&Data>) -> Result<()> {
        let Self { store, read_epoch, .. } = self;
        // Either may be a small part of a large buffer, which the cache must not keep alive.
        let copy = |data: &Data| Data::from_bytes(Bytes::copy_from_slice(data.as_bytes()));
        let (key, value) = (copy(&self.key)?, value.map(copy).transpose()?);
        let entry = Entry::new(Arc::clone(&store.state), key.clone(), value, read_epoch);
        let mut reservations = store.reservations[read_epoch.partition].lock();
        if self.release(&mut reservations) && entry.staleness().is_none() {
            store.remove(&key);
            let slot = Slot { entry: Arc::new(entry), read_epoch, shared: OnceLock::new() };
            store.entries_mut().insert(Data::identity(key.as_bytes()).into(), slot);
        }
        Ok(())
    }

    /// Tells whether the reservation was still valid.
    fn release(&self, reservations: &mut HashMap<Data, u64>) -> bool {
        reservations.get(&self.key) == Some(&self.id) && reservations.remove(&self.key).is_some()
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        self.release(&mut self.store.reservations[self.read_epoch.partition].lock());
    }
}

#[derive(Clone)]
struct Evict;

impl Lifecycle<Key, Slot> for Evict {
    type RequestState = ();

    fn on_evict(&self, (): &mut (), _: Key, slot: Slot) {
        slot.entry.mark_removed(|counters| &counters.evictions);
    }
}
