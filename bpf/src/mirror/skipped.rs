//! The entries that are left out of the kernel map.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use hazelcast::Data;

use super::status::LeftOut;
use crate::bytes::RawBytes;
use crate::error::{Error, ErrorKind};

/// More than these are only counted.
const MAX_LISTED: usize = 10_000;

/// A cluster key, in memory of its own.
#[derive(Clone, Default)]
pub(super) struct ClusterKey(RawBytes);

impl ClusterKey {
    const HASH_SIZE: usize = 4;

    pub(super) fn of(key: &Data) -> Self {
        Self(key.as_bytes().into())
    }

    fn key(&self) -> Data {
        Data::from_bytes(self.0.to_vec()).expect("the bytes are those of a key")
    }

    /// Members route by the partition hash, but do not compare it.
    fn identity(&self) -> Option<&[u8]> {
        self.0.get(Self::HASH_SIZE..)
    }
}

impl Ord for ClusterKey {
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity().cmp(&other.identity())
    }
}

impl PartialOrd for ClusterKey {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for ClusterKey {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for ClusterKey {}

/// An entry in the kernel's form.
pub(super) struct KernelEntry {
    pub(super) slot: RawBytes,
    pub(super) owner: ClusterKey,
    pub(super) value: RawBytes,
    /// The number of the last load in which the cluster had it.
    pub(super) load: u64,
}

struct Item {
    /// Kept if the entry only waits for its slot or for room.
    value: Option<RawBytes>,
    error: Error,
    load: u64,
}

#[derive(Default)]
pub(super) struct Skipped {
    /// By slot, so that the entries that collide on one are together. It is empty for a key without a slot.
    items: BTreeMap<(RawBytes, ClusterKey), Item>,
    /// How many the list had no room for, since the load before this one began, and since this did.
    unlisted: (usize, usize),
    /// Whether only another load can bring back some entry that lacked room.
    has_evicted: bool,
}

impl Skipped {
    pub(super) fn len(&self) -> usize {
        self.items.len() + self.unlisted.0.max(self.unlisted.1)
    }

    pub(super) fn has_unlisted(&self) -> bool {
        self.has_evicted || self.unlisted != (0, 0)
    }

    pub(super) fn list(&self) -> Vec<LeftOut> {
        let items = self.items.iter();
        items
            .map(|((_, owner), item)| LeftOut { key: owner.key(), error: item.error.clone() })
            .collect()
    }

    /// For an entry that only another value or another load can bring in.
    pub(super) fn reject(&mut self, slot: RawBytes, owner: ClusterKey, error: Error, load: u64) {
        self.has_evicted |= error.kind() == ErrorKind::Full;
        self.insert((slot, owner), Item { value: None, error, load });
    }

    pub(super) fn keep(
        &mut self,
        KernelEntry { slot, owner, value, load }: KernelEntry,
        error: Error,
    ) {
        let can_wait = matches!(error.kind(), ErrorKind::Full | ErrorKind::KeyCollision);
        self.insert((slot, owner), Item { value: can_wait.then_some(value), error, load });
    }

    fn insert(&mut self, place: (RawBytes, ClusterKey), item: Item) {
        if self.items.len() < MAX_LISTED {
            self.items.insert(place, item);
        } else {
            self.unlisted.1 += 1;
        }
    }

    pub(super) fn remove(&mut self, slot: &RawBytes, owner: &ClusterKey) {
        if !self.items.is_empty() {
            self.items.remove(&(slot.clone(), owner.clone()));
        }
    }

    /// Takes an entry that waits for `slot`.
    pub(super) fn take_colliding(&mut self, slot: &RawBytes) -> Option<KernelEntry> {
        let from = self.items.range((slot.clone(), ClusterKey::default())..);
        let mut colliding = from.take_while(|((wanted, _), _)| wanted == slot);
        let place = colliding.find(|(_, item)| item.value.is_some())?.0.clone();
        self.take(place)
    }

    /// Takes an entry that waits for room.
    pub(super) fn take_waiting(&mut self) -> Option<KernelEntry> {
        let waits = |item: &Item| item.value.is_some() && item.error.kind() == ErrorKind::Full;
        let place = self.items.iter().find(|(_, item)| waits(item))?.0.clone();
        self.take(place)
    }

    fn take(&mut self, place: (RawBytes, ClusterKey)) -> Option<KernelEntry> {
        let ((slot, owner), item) = self.items.remove_entry(&place)?;
        Some(KernelEntry { slot, owner, value: item.value?, load: item.load })
    }

    pub(super) fn begin_load(&mut self) {
        self.unlisted = (self.unlisted.0.max(self.unlisted.1), 0);
        self.has_evicted = false;
    }

    /// Drops what `load` did not find in the cluster, and tells whether there was any.
    pub(super) fn end_load(&mut self, load: u64) -> bool {
        let before = self.items.len();
        self.items.retain(|_, item| item.load == load);
        self.unlisted.0 = 0;
        self.items.len() < before
    }
}
