//! Loading partitions in place, while their events go on.

use std::collections::{BTreeSet, HashSet};
use std::hash::Hash;
use std::time::Duration;

use futures_util::StreamExt;
use tokio::task::coop::consume_budget;
use tokio::time::{Instant, sleep};

use super::{Follower, Load};
use crate::cluster::Partition;
use crate::error::Result;
use crate::proxy::map::query_cache::publisher::Row;
use crate::proxy::map::query_cache::store::{SHARDS, Stamp};
use crate::serialization::FromData;

/// Looking for events and timers after each row would cost more than the row.
const ROWS_PER_TURN: usize = 64;
const MIN_AUDIT_INTERVAL: Duration = Duration::from_secs(60);
/// By default, audits take one part in this many of the time.
const AUDIT_SHARE: u32 = 100;

impl<K, V> Follower<'_, K, V>
where
    K: FromData + Clone + Eq + Hash + Send + Sync + 'static,
    V: Send + Sync + 'static,
{
    pub(super) fn start_load(&mut self, partitions: BTreeSet<i32>, is_audit: bool) {
        self.task.load_number = self.task.load_number.wrapping_add(1);
        let scanned =
            partitions.iter().map(|&id| Partition { id, count: self.partition_count }).collect();
        let rows = self.task.settings.query.scan(scanned).ready_chunks(ROWS_PER_TURN).boxed();
        let removed = HashSet::new();
        self.load = Some(Load { partitions, rows, is_audit, removed, started: Instant::now() });
    }

    /// Takes the place of a running audit. The second time it loads every partition, or frequent
    /// gaps would keep the audit from ever ending.
    pub(super) fn load_stale(&mut self) {
        let mut stale = std::mem::take(&mut self.stale);
        let is_interrupting = self.load.is_some() && self.next_audit.is_elapsed();
        if is_interrupting && std::mem::replace(&mut self.was_audit_interrupted, true) {
            stale.extend(0..self.partition_count);
        }
        self.positions.expect_nothing(&stale);
        self.start_load(stale, false);
    }

    pub(super) async fn apply_row(&mut self, Row { partition, key, value }: Row) -> Result<()> {
        let Some(key) = self.read_key(&key, partition).await? else { return Ok(()) };
        let Some(load) = &self.load else { return Ok(()) };
        let number = self.task.load_number;
        if load.removed.contains(&key)
            || self.task.store.read(&key, |entry| entry.stamp.load) == Some(number)
        {
            return Ok(());
        }
        let is_audit = load.is_audit;
        if self.put(key, value, partition).await? && is_audit {
            self.note_difference(partition);
        }
        Ok(())
    }

    /// An audit has changed the cache. Unless the event for that follows, the publisher is faulty.
    fn note_difference(&mut self, partition: i32) {
        if !self.left_out.contains_key(&partition) {
            self.positions.expect_event(partition);
        }
    }

    pub(super) async fn finish_load(&mut self) {
        let Some(Load { partitions, is_audit, started, .. }) = self.load.take() else { return };
        let number = self.task.load_number;
        // A new cluster may have fewer partitions than the entries were stamped for.
        let is_whole = partitions.len() == self.partition_count.unsigned_abs() as usize;
        let was_missed =
            |partition, load| load != number && (is_whole || partitions.contains(&partition));
        let (mut shrunk, len_before) = (BTreeSet::new(), self.task.store.len());
        for shard in 0..SHARDS {
            self.task.store.sweep(shard, |Stamp { partition, load }| {
                let is_gone = was_missed(partition, load);
                shrunk.extend((is_gone && is_audit).then_some(partition));
                is_gone
            });
            consume_budget().await;
        }
        shrunk.into_iter().for_each(|partition| self.note_difference(partition));
        self.left_out.retain(|&partition, &mut (_, load)| !was_missed(partition, load));
        if is_whole {
            self.was_audit_interrupted = false;
            let usual = MIN_AUDIT_INTERVAL.max(started.elapsed() * AUDIT_SHARE);
            self.next_audit.set(sleep(self.task.settings.reload_interval.unwrap_or(usual)));
        }
        // Until now, the entries that were gone took up room.
        if self.task.store.len() < len_before {
            self.stale.extend(self.left_out.keys());
        }
    }
}
