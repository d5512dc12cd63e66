//! The entries of a query cache. Any thread reads them, and only the cache's task writes.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use hashbrown::HashTable;
use parking_lot::RwLock;

use super::changes::{Changes, QueryCacheChange};

/// Enough that readers of different keys seldom share a lock.
pub(super) const SHARDS: usize = 256;

pub(super) struct Entry<K, V> {
    pub(super) key: K,
    pub(super) value: Arc<V>,
    /// A hash of the serialized value, which tells a load that the entry has not changed.
    pub(super) digest: u64,
    pub(super) stamp: Stamp,
}

/// Where an entry belongs, and when it was last known to match.
#[derive(Clone, Copy)]
pub(super) struct Stamp {
    pub(super) partition: i32,
    /// The number of the last load that had started by then.
    pub(super) load: u32,
}

/// Aligned, so that no two locks share a cache line.
#[repr(align(64))]
struct Shard<K, V>(RwLock<HashTable<Entry<K, V>>>);

pub(super) struct Store<K, V> {
    hasher: foldhash::fast::RandomState,
    shards: Box<[Shard<K, V>; SHARDS]>,
    len: AtomicUsize,
    pub(super) changes: Changes<K, V>,
}

impl<K, V> Store<K, V> {
    pub(super) fn new() -> Self {
        Self {
            hasher: foldhash::fast::RandomState::default(),
            shards: Box::new(std::array::from_fn(|_| Shard(RwLock::default()))),
            len: AtomicUsize::new(0),
            changes: Changes::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len.load(Ordering::Relaxed)
    }

    /// A table uses the lowest and the highest bits of a hash, so the shard goes by others.
    #[inline]
    fn locate(&self, key: &(impl Hash + ?Sized)) -> (u64, &RwLock<HashTable<Entry<K, V>>>) {
        let hash = self.hasher.hash_one(key);
        (hash, &self.shards[(hash >> 32) as usize % SHARDS].0)
    }
}

impl<K: Clone + Eq + Hash, V> Store<K, V> {
    #[inline]
    pub(super) fn read<Q: Eq + Hash + ?Sized, T>(
        &self,
        key: &Q,
        read: impl FnOnce(&Entry<K, V>) -> T,
    ) -> Option<T>
    where
        K: Borrow<Q>,
    {
        let (hash, shard) = self.locate(key);
        shard.read().find(hash, |entry| entry.key.borrow() == key).map(read)
    }

    /// Copies one shard at a time.
    pub(super) fn copies<T>(&self, copy: fn(&Entry<K, V>) -> T) -> impl Iterator<Item = T> {
        self.shards
            .iter()
            .flat_map(move |shard| shard.0.read().iter().map(copy).collect::<Vec<_>>())
    }

    /// Stamps the entry of `key` if its value has this `digest`, and tells whether it did.
    pub(super) fn confirm(&self, key: &K, digest: u64, stamp: Stamp) -> bool {
        let (hash, shard) = self.locate(key);
        let mut table = shard.write();
        let entry = table.find_mut(hash, |entry| entry.key == *key && entry.digest == digest);
        entry.map(|entry| entry.stamp = stamp).is_some()
    }

    /// Tells whether it did, which for a new key needs fewer than `max_entries`.
    pub(super) fn insert(&self, entry: Entry<K, V>, max_entries: usize) -> bool {
        let (hash, shard) = self.locate(&entry.key);
        let mut table = shard.write();
        let value = Arc::clone(&entry.value);
        if let Some(known) = table.find_mut(hash, |known| known.key == entry.key) {
            let Entry { key, value: old_value, .. } = std::mem::replace(known, entry);
            drop(table);
            self.changes.publish(|| QueryCacheChange::Updated { key, old_value, value });
        } else if self.len() < max_entries {
            let key = entry.key.clone();
            table.insert_unique(hash, entry, |entry| self.hasher.hash_one(&entry.key));
            self.len.fetch_add(1, Ordering::Relaxed);
            drop(table);
            self.changes.publish(|| QueryCacheChange::Entered { key, value });
        } else {
            return false;
        }
        true
    }

    pub(super) fn remove(&self, key: &K) {
        let (hash, shard) = self.locate(key);
        let found = shard
            .write()
            .find_entry(hash, |entry| entry.key == *key)
            .ok()
            .map(|entry| entry.remove().0);
        if let Some(entry) = found {
            self.note_removed(entry);
        }
    }

    /// Removes the entries of one shard whose stamp `is_gone`.
    pub(super) fn sweep(&self, shard: usize, mut is_gone: impl FnMut(Stamp) -> bool) {
        let mut table = self.shards[shard].0.write();
        let gone: Vec<_> = table.extract_if(|entry| is_gone(entry.stamp)).collect();
        if table.len() < table.capacity() / 4 {
            table.shrink_to_fit(|entry| self.hasher.hash_one(&entry.key));
        }
        drop(table);
        gone.into_iter().for_each(|entry| self.note_removed(entry));
    }

    fn note_removed(&self, Entry { key, value: old_value, .. }: Entry<K, V>) {
        self.len.fetch_sub(1, Ordering::Relaxed);
        self.changes.publish(|| QueryCacheChange::Left { key, old_value });
    }
}
