//! Takes back a write that replaced another value than the one that its update had read.

use std::sync::Arc;

use crate::cluster::{Serialized, SingleCall};
use crate::error::Result;
use crate::protocol::Data;
use crate::proxy::map::EntryGuard;
use crate::proxy::map::stored_entry::StoredEntry;

/// What an unconditional write has replaced. If that is another writer's value and this is dropped,
/// the value goes back in the background.
pub(super) struct Undo {
    entry: StoredEntry,
    /// Held until the value is back, so that no other update builds on the withdrawn one.
    lock: Option<EntryGuard<Data, Data>>,
    expected: Data,
    written: Option<Data>,
    /// What was there in place of `expected`, until it is put back.
    displaced: Option<Option<Data>>,
}

impl Undo {
    pub(super) fn new(
        entry: &StoredEntry,
        lock: Option<&EntryGuard<Data, Data>>,
        expected: &Data,
        written: Option<&Serialized>,
    ) -> Self {
        let lock = lock.map(|guard| {
            let mut guard = guard.reenter();
            guard.map = guard.map.detached();
            guard
        });
        let written = written.map(|written| written.data().clone());
        Self { entry: entry.detached(), lock, expected: expected.clone(), written, displaced: None }
    }

    pub(super) fn record_write(&mut self, replaced: &Result<Option<Data>>) {
        let replaced = replaced.as_ref().ok();
        self.displaced = replaced.filter(|value| value.as_ref() != Some(&self.expected)).cloned();
    }

    /// Puts the value back through the caller's `entry`, and tells whether it did.
    pub(super) async fn run(self, entry: &StoredEntry) -> Result<bool> {
        let was_absent = self.displaced == Some(None);
        let restore = self.restore(entry);
        let (_undo, is_restored) =
            restore.record_outcome(entry.cluster(), self, |undo, _| undo.displaced = None).await;
        // A value that was to expire with the one before is gone already.
        Ok(is_restored? || (was_absent && entry.view().await?.is_none()))
    }

    fn restore(&self, entry: &StoredEntry) -> SingleCall<bool> {
        let displaced = self.displaced.clone().flatten().map(Serialized::returning);
        entry.compare_and_set(self.written.as_ref(), displaced.as_ref())
    }
}

impl Drop for Undo {
    fn drop(&mut self) {
        if self.displaced.as_ref().is_none_or(|displaced| *displaced == self.written) {
            return;
        }
        let (restore, lock) = (self.restore(&self.entry), self.lock.take());
        let map = Arc::clone(&self.entry.map().object.name);
        self.entry.cluster().in_background(async move {
            if let Err(cause) = restore.await {
                tracing::warn!(map = &*map, %cause, "could not take back a dropped update");
            }
            drop(lock);
        });
    }
}
