//! What each event means for the cache.

use std::hash::Hash;
use std::time::Duration;

use tokio::time::Instant;

use super::Follower;
use crate::error::{Error, Result};
use crate::map::EventKind;
use crate::protocol::codec::types::QueryCacheEventData;
use crate::proxy::map::query_cache::publisher::Side;
use crate::serialization::FromData;

/// How long after one side's event for a write the other side's is waited for.
const PAIRING_TIME: Duration = Duration::from_millis(100);

impl<K, V> Follower<'_, K, V>
where
    K: FromData + Clone + Eq + Hash + Send + Sync + 'static,
    V: Send + Sync + 'static,
{
    pub(super) async fn apply_event(
        &mut self,
        side: Side,
        event: QueryCacheEventData,
    ) -> Result<()> {
        use EventKind::{Added, Evicted, Expired, Loaded, Merged, Removed, Updated};

        let QueryCacheEventData { partition_id: partition, sequence, .. } = event;
        if !(0..self.partition_count).contains(&partition) {
            return Err(Error::protocol(format_args!("an event names the partition {partition}")));
        }
        if !self.positions.receive((side, partition), sequence) {
            self.stale.insert(partition);
            return Ok(());
        }
        match (side, EventKind::from_flag(event.event_type), event.data_key) {
            (Side::Matching, Some(Added | Updated | Merged | Loaded), Some(key)) => {
                if let Some(key) = self.read_key(&key, partition).await? {
                    self.suspects.remove(&key);
                    self.put(key, event.data_new_value, partition).await?;
                }
            }
            (Side::Matching, Some(Removed | Evicted | Expired), Some(key)) => {
                // A key that cannot be read is not in the cache.
                if let Ok(key) = self.read(move |values| values.value(&key)).await? {
                    self.suspects.remove(&key);
                    self.remove(key, partition);
                }
            }
            // `clear` and `evict_all` spare locked keys, and do not say which.
            (Side::Matching, ..) => drop(self.stale.insert(partition)),
            (Side::Others, Some(Added | Merged | Loaded), Some(key)) => {
                if let Ok(key) = self.read(move |values| values.value(&key)).await? {
                    self.suspect(key, partition);
                }
            }
            (Side::Others, ..) => {}
        }
        Ok(())
    }

    /// The key has a value that does not match. The matching side may be about to say so too.
    fn suspect(&mut self, key: K, partition: i32) {
        if self.task.store.read(&key, |_| ()).is_none() {
            return self.remove(key, partition);
        }
        let due = Instant::now() + PAIRING_TIME;
        self.suspects.entry(key).or_insert((partition, due));
        self.next_suspect_check.get_or_insert(due);
    }

    pub(super) fn check_suspects(&mut self) {
        let now = Instant::now();
        let unpaired = self.suspects.extract_if(|_, (_, due)| *due <= now);
        self.stale.extend(unpaired.map(|(_, (partition, _))| partition));
        self.next_suspect_check = (!self.suspects.is_empty()).then(|| now + PAIRING_TIME);
    }
}
