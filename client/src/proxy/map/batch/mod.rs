//! Calls on many entries, grouped by partition and sent side by side in bounded chunks.

mod read;
pub(crate) mod rows;
mod write;

use hazelcast_derive::blocking_api;

use self::rows::Batch;
pub use self::write::BatchCall;
use self::write::Write;
use super::{ConvMap, Map};
use crate::cluster::Call;
use crate::error::Result;
use crate::proxy::items::sealed::{Entry, Item};
use crate::proxy::items::{BatchEntry, BatchItem};
use crate::serialization::{FromData, ToData};

const CHUNKS_IN_FLIGHT: usize = 64;

#[blocking_api]
impl<K: ToData + Send + 'static, V: Send + 'static> Map<K, V> {
    /// The entries for those of `keys` that have one, each once and in no particular order.
    ///
    /// ```no_run
    /// async fn fruit(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<Vec<(String, i64)>> {
    ///     stock.get_all(["apples", "pears"]).await
    /// }
    /// ```
    pub fn get_all(&self, keys: impl IntoIterator<Item: BatchItem<K>>) -> Call<Vec<(K, V)>>
    where
        K: FromData,
        V: FromData,
    {
        Call::composite(read::get_all(self.raw(), self.key_batch(keys)))
    }

    /// Stores `entries`, locked keys included. Of two with the same key, the later one stays.
    ///
    /// ```no_run
    /// async fn restock(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<()> {
    ///     stock.put_all([("apples", &12), ("pears", &7)]).await
    /// }
    /// ```
    #[blocking_api(output = ())]
    pub fn put_all(&self, entries: impl IntoIterator<Item: BatchEntry<K, V>>) -> BatchCall
    where
        V: ToData,
    {
        BatchCall::new(self.raw(), Write::Put, self.entry_batch(entries))
    }

    /// As [`put_all`](Self::put_all), but no old value is loaded or put in an event.
    #[blocking_api(output = ())]
    pub fn set_all(&self, entries: impl IntoIterator<Item: BatchEntry<K, V>>) -> BatchCall
    where
        V: ToData,
    {
        BatchCall::new(self.raw(), Write::Set, self.entry_batch(entries))
    }

    /// Removes the entries for `keys`, each as [`delete`](Self::delete) does.
    #[blocking_api(output = ())]
    pub fn delete_all(&self, keys: impl IntoIterator<Item: BatchItem<K>>) -> BatchCall {
        BatchCall::new(self.raw(), Write::Delete, self.key_batch(keys))
    }

    fn key_batch(&self, keys: impl IntoIterator<Item: BatchItem<K>>) -> Result<Batch> {
        Batch::of_keys(&self.object.cluster, keys)
    }

    fn entry_batch(&self, entries: impl IntoIterator<Item: BatchEntry<K, V>>) -> Result<Batch>
    where
        V: ToData,
    {
        Batch::of_entries(&self.object.cluster, entries)
    }
}

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static, SK, SV> ConvMap<K, V, SK, SV>
where
    SK: ToData + FromData + Send + 'static,
    SV: ToData + FromData + Send + 'static,
{
    /// As [`Map::get_all`], through the view's conversions.
    pub fn get_all(&self, keys: impl IntoIterator<Item: BatchItem<K>>) -> Call<Vec<(K, V)>> {
        let view = self.clone();
        Call::composite(read::get_all(self.map.raw(), self.key_batch(keys)))
            .and_then(move |found| found.into_iter().map(|entry| view.parse_entry(entry)).collect())
    }

    /// As [`Map::put_all`], through the view's conversions.
    #[blocking_api(output = ())]
    pub fn put_all(&self, entries: impl IntoIterator<Item: BatchEntry<K, V>>) -> BatchCall {
        BatchCall::new(self.map.raw(), Write::Put, self.entry_batch(entries))
    }

    /// As [`Map::set_all`], through the view's conversions.
    #[blocking_api(output = ())]
    pub fn set_all(&self, entries: impl IntoIterator<Item: BatchEntry<K, V>>) -> BatchCall {
        BatchCall::new(self.map.raw(), Write::Set, self.entry_batch(entries))
    }

    /// As [`Map::delete_all`], through the view's conversions.
    #[blocking_api(output = ())]
    pub fn delete_all(&self, keys: impl IntoIterator<Item: BatchItem<K>>) -> BatchCall {
        BatchCall::new(self.map.raw(), Write::Delete, self.key_batch(keys))
    }

    fn key_batch(&self, keys: impl IntoIterator<Item: BatchItem<K>>) -> Result<Batch> {
        Batch::new(&self.map.object.cluster, keys, |rows, key| {
            rows.push(&key.with(|key| self.keys.format(key))?, None)
        })
    }

    fn entry_batch(&self, entries: impl IntoIterator<Item: BatchEntry<K, V>>) -> Result<Batch> {
        Batch::new(&self.map.object.cluster, entries, |rows, entry| {
            let (key, value) = entry.parts();
            let key = key.with(|key| self.keys.format(key))?;
            rows.push(&key, Some(&value.with(|value| self.values.format(value))?))
        })
    }
}
