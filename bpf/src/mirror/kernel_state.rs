//! The kernel's side of a mirror: which cluster key holds each kernel key, and every write.

use std::collections::HashMap;

use super::skipped::{ClusterKey, KernelEntry, Skipped};
use super::source::{ConvertedEntry, canonical};
use crate::bytes::RawBytes;
use crate::definition::MapType;
use crate::error::{Error, ErrorKind, Result};
use crate::map::KernelMap;
use crate::raw::RawMap;

/// After one of its methods has failed, only a load makes it true again.
pub(super) struct KernelState {
    map: RawMap,
    /// At most as many as the kernel map holds.
    slots: HashMap<RawBytes, Slot>,
    pub(super) skipped: Skipped,
    load: u64,
    audit: u64,
    /// Whether a load may bring in an entry that is left out.
    pub(super) wants_load: bool,
    /// Whether a write may have evicted other entries, or left an old value behind.
    pub(super) wants_audit: bool,
    closed: bool,
}

struct Slot {
    owner: ClusterKey,
    /// The last load in which the cluster had the entry, and the last audit in which the kernel did.
    load: u64,
    audit: u64,
}

impl KernelState {
    pub(super) fn new(map: RawMap) -> Self {
        let (slots, skipped) = Default::default();
        Self {
            map,
            slots,
            skipped,
            load: 0,
            audit: 0,
            wants_load: false,
            wants_audit: false,
            closed: false,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn close(&mut self) {
        self.closed = true;
    }

    pub(super) fn is_closed(&self) -> bool {
        self.closed
    }

    /// Brings the kernel map in line with readings of distinct keys.
    pub(super) fn apply(
        &mut self,
        readings: impl IntoIterator<Item = ConvertedEntry>,
    ) -> Result<()> {
        let (mut admitted, mut freed) = (Vec::new(), Vec::new());
        for ConvertedEntry { key, slot, value } in readings {
            let (owner, load) = (ClusterKey::of(&key), self.load);
            let (slot, value) = match slot {
                Ok(slot) => (slot, value),
                Err(error) => (RawBytes::default(), value.map(|_| Err(error))),
            };
            self.skipped.remove(&slot, &owner);
            if let Some(Ok(value)) = value {
                admitted.extend(self.admit(KernelEntry { slot, owner, value, load }));
                continue;
            }
            if self.slots.get(&slot).is_some_and(|held| held.owner == owner) {
                freed.push(slot.clone());
            }
            match value {
                Some(Err(error)) => self.skipped.reject(slot, owner, error, load),
                _ => self.note_removal(),
            }
        }
        self.write_all(admitted)?;
        self.free_slots(&freed)
    }

    /// Gives the entry its slot, or lists it as skipped.
    fn admit(&mut self, entry: KernelEntry) -> Option<KernelEntry> {
        let definition = self.map.definition();
        // The kernel would take any number, and evict as many.
        let is_full = definition.map_type.is_lru() && self.slots.len() >= definition.max_entries;
        let refusal = match self.slots.get(&entry.slot) {
            Some(held) if held.owner != entry.owner => Error::new(
                ErrorKind::KeyCollision,
                format_args!(
                    "another key of the cluster map is also {:?} in the kernel",
                    entry.slot
                ),
            ),
            None if is_full => Error::new(ErrorKind::Full, format_args!("{} is full", self.map.0)),
            _ => {
                self.wants_audit |= definition.map_type.is_lru();
                let slot = Slot { owner: entry.owner.clone(), load: entry.load, audit: self.audit };
                self.slots.insert(entry.slot.clone(), slot);
                return Some(entry);
            }
        };
        self.skipped.keep(entry, refusal);
        None
    }

    fn write_all(&mut self, entries: Vec<KernelEntry>) -> Result<()> {
        let written = self.map.set_batch(entries.iter().map(|entry| (&*entry.slot, &*entry.value)));
        // From its first failure on, each entry needs a verdict of its own.
        let done =
            written.map_or_else(|error| error.entries_done().unwrap_or(0), |()| entries.len());
        entries.into_iter().skip(done).try_for_each(|entry| self.write(entry).map(drop))
    }

    /// Writes an admitted entry, or lists it as skipped and gives `false`.
    fn write(&mut self, entry: KernelEntry) -> Result<bool> {
        use ErrorKind::{AccessMode, Frozen, PermissionDenied, Unsupported};
        let is_trie = self.map.definition().map_type == MapType::LpmTrie;
        let written = set_or_replace(
            is_trie,
            || self.map.set(&entry.slot, &entry.value),
            || self.map.erase(&entry.slot),
        );
        let Err(error) = written else { return Ok(true) };
        if matches!(error.kind(), AccessMode | Frozen | PermissionDenied | Unsupported) {
            return Err(error);
        }
        if error.kind() == ErrorKind::Other {
            // The kernel may be busy or short of memory. Until the retry, the old value stays.
            self.wants_load = true;
        } else {
            self.slots.remove(&entry.slot);
            self.wants_audit |= error.kind() != ErrorKind::Full;
        }
        self.skipped.keep(entry, error);
        Ok(false)
    }

    fn place(&mut self, entry: KernelEntry) -> Result<bool> {
        self.admit(entry).map_or(Ok(false), |entry| self.write(entry))
    }

    /// Hands each slot to a colliding entry, so that programs never miss its key, or else empties it. Entries
    /// that wait for room then get it.
    pub(super) fn free_slots(&mut self, slots: &[RawBytes]) -> Result<()> {
        for slot in slots {
            self.slots.remove(slot);
            if !self
                .skipped
                .take_colliding(slot)
                .map_or(Ok(false), |colliding| self.place(colliding))?
            {
                self.map.erase(slot)?;
            }
            self.note_removal();
        }
        while !slots.is_empty()
            && let Some(entry) = self.skipped.take_waiting()
        {
            let has_collision = self.slots.contains_key(&entry.slot);
            if !self.place(entry)? && !has_collision {
                break;
            }
        }
        Ok(())
    }

    fn note_removal(&mut self) {
        self.wants_load |= self.skipped.has_unlisted();
    }

    pub(super) fn begin_load(&mut self) {
        self.load += 1;
        self.wants_load = false;
        self.skipped.begin_load();
    }

    pub(super) fn end_load(&mut self) {
        if self.skipped.end_load(self.load) {
            self.note_removal();
        }
    }

    /// The slots of the entries that the last load did not find in the cluster.
    pub(super) fn stale_slots(&self) -> Vec<RawBytes> {
        let stale = self.slots.iter().filter(|(_, slot)| slot.load != self.load);
        stale.map(|(key, _)| key.clone()).collect()
    }

    pub(super) fn begin_audit(&mut self) {
        self.audit += 1;
        self.wants_audit = false;
    }

    /// Notes that the kernel has these entries, and gives the keys of those that are not the cluster's.
    pub(super) fn find_foreign_keys(
        &mut self,
        entries: Vec<(RawBytes, RawBytes)>,
    ) -> Vec<RawBytes> {
        let is_array = self.map.definition().map_type.is_array();
        let mut foreign_keys = Vec::new();
        for (key, value) in entries {
            let key = canonical(&self.map, key);
            match self.slots.get_mut(&key) {
                Some(slot) => slot.audit = self.audit,
                None if is_array && value.iter().all(|&byte| byte == 0) => {}
                None => foreign_keys.push(key),
            }
        }
        foreign_keys
    }

    /// Lists as skipped the entries that an LRU map no longer has.
    pub(super) fn end_audit(&mut self) {
        if self.map.definition().map_type.is_lru() {
            let error =
                Error::new(ErrorKind::Full, format_args!("{} evicted the entry", self.map.0));
            let evicted =
                self.slots.extract_if(|_, slot| slot.audit != self.audit && slot.load == self.load);
            for (key, slot) in evicted {
                self.skipped.reject(key, slot.owner, error.clone(), slot.load);
            }
        }
    }
}

/// On older kernels a full trie refuses a new value even for a key that it has. The key is then
/// missing for a moment, which is better than its old value staying.
fn set_or_replace(
    is_trie: bool,
    set: impl Fn() -> Result<()>,
    erase: impl FnOnce() -> Result<bool>,
) -> Result<()> {
    match set() {
        Err(error) if is_trie && error.kind() == ErrorKind::Full => erase().and_then(|_| set()),
        result => result,
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// No such kernel can be had in a test, so this stands in for its one-entry trie.
    #[time_limit::test]
    fn a_full_trie_of_an_older_kernel_takes_a_new_value() {
        let held = Cell::new(Some("old"));
        let set = || match held.get() {
            Some(_) => Err(Error::new(ErrorKind::Full, "full")),
            None => {
                held.set(Some("new"));
                Ok(())
            }
        };
        let erase = || Ok(held.take().is_some());
        assert!(set_or_replace(false, set, erase).is_err());
        set_or_replace(true, set, erase).unwrap();
        assert_eq!(held.get(), Some("new"));
    }
}
