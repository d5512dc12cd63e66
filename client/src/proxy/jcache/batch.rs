//! The writes to many keys, which the protocol takes one partition at a time.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use futures_util::stream::{self, StreamExt};
use hazelcast_derive::blocking_api;

use super::{Cache, ExpiryCall, ExpiryPolicy, NO_COMPLETION, java_stream};
use crate::cluster::{Call, Partition, SingleCall, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::protocol::codec::cache::{PutAll, Remove, SetExpiryPolicy};
use crate::proxy::items::{BatchEntry, BatchItem};
use crate::proxy::map::batch::rows::{Batch, Buffer, Row, chunks};
use crate::proxy::object::Object;
use crate::serialization::ToData;

const ROWS_PER_CHUNK: usize = 1000;
const PARTITIONS_IN_FLIGHT: usize = 128;

#[blocking_api]
impl<K: ToData + Send + 'static, V: Send + 'static> Cache<K, V> {
    /// Stores `entries`. Of two with the same key, the later one stays.
    ///
    /// # Errors
    /// It is not atomic. After a failure nothing more is sent, and [`Error::entries_done`] tells
    /// how many entries are known to be done.
    pub fn put_all(&self, entries: impl IntoIterator<Item: BatchEntry<K, V>>) -> ExpiryCall<()>
    where
        V: ToData,
    {
        let cache = self.object.clone();
        let batch = Batch::of_entries(&cache.cluster, entries);
        ExpiryCall::with_policy(|policy| {
            Writer::call(cache, batch, ROWS_PER_CHUNK, move |cache, buffer, rows| {
                let entries = rows.iter().map(|row| buffer.entry(row));
                let request = PutAll {
                    name: &cache.name,
                    entries: &entries.collect::<Result<Vec<_>>>()?,
                    expiry_policy: policy.as_ref().map(|policy| policy as _),
                    completion_id: NO_COMPLETION,
                };
                Ok(cache.cluster.send(&request).and_then(|()| Ok(true)))
            })
            .and_then(|_| Ok(()))
        })
    }

    /// Removes the entries for `keys`, each as [`remove`](Self::remove) does.
    ///
    /// # Errors
    /// As for [`put_all`](Self::put_all).
    pub fn remove_all(&self, keys: impl IntoIterator<Item: BatchItem<K>>) -> Call<()> {
        // The protocol's own batch runs on every partition, and members lose some of its events.
        let batch = Batch::of_keys(&self.object.cluster, keys);
        Writer::call(self.object.clone(), batch, 1, |cache, buffer, rows| {
            let (name, key) = (&cache.name, &buffer.key(&rows[0])?);
            let request = Remove { name, key, current_value: None, completion_id: NO_COMPLETION };
            Ok(cache.cluster.invoke(&request).and_then(|reply| Ok(reply.response)))
        })
        .and_then(|_| Ok(()))
    }

    /// Gives the entries for `keys` a policy of their own, and tells whether there were any.
    ///
    /// This counts as an update. From then on, `policy` takes the place of the cache's for them.
    ///
    /// # Errors
    /// As for [`put_all`](Self::put_all).
    pub fn set_expiry_policy(
        &self,
        keys: impl IntoIterator<Item: BatchItem<K>>,
        policy: ExpiryPolicy,
    ) -> Call<bool> {
        let batch = Batch::of_keys(&self.object.cluster, keys);
        Writer::call(self.object.clone(), batch, ROWS_PER_CHUNK, move |cache, buffer, rows| {
            let keys = &rows.iter().map(|row| buffer.key(row)).collect::<Result<Vec<Data>>>()?;
            let expiry_policy = &java_stream::policy(policy)?;
            let call =
                cache.cluster.invoke(&SetExpiryPolicy { name: &cache.name, keys, expiry_policy });
            Ok(call.and_then(|reply| Ok(reply.response)))
        })
    }
}

type Request = dyn Fn(&Object, &Buffer, &[Row]) -> Result<SingleCall<bool>> + Send + Sync;

struct Writer {
    cache: Object,
    rows_per_chunk: usize,
    request: Box<Request>,
    done: AtomicUsize,
    has_failed: AtomicBool,
}

impl Writer {
    /// Sends the `request` of each chunk, and tells whether any of them gave `true`.
    fn call(
        cache: Object,
        batch: Result<Batch>,
        rows_per_chunk: usize,
        request: impl Fn(&Object, &Buffer, &[Row]) -> Result<SingleCall<bool>> + Send + Sync + 'static,
    ) -> Call<bool> {
        let (request, done, has_failed) = (Box::new(request), 0.into(), false.into());
        let writer = Self { cache, rows_per_chunk, request, done, has_failed };
        Call::composite(async move {
            let result = writer.run(batch).await;
            result.map_err(|error| error.with_entries_done(writer.done.load(Relaxed)))
        })
    }

    async fn run(&self, batch: Result<Batch>) -> Result<bool> {
        let (buffer, groups) = batch?.by_partition().await?;
        let sends: Vec<_> =
            groups.iter().map(|(partition, rows)| self.send(&buffer, *partition, rows)).collect();
        let mut results = stream::iter(sends).buffer_unordered(PARTITIONS_IN_FLIGHT);
        let (mut any, mut failure) = (false, None::<Error>);
        while let Some(result) = results.next().await {
            match result {
                Ok(found) => any |= found,
                // The caller must hear of an unknown outcome before any other failure.
                Err(error) if failure.is_none() || error.kind() == ErrorKind::OutcomeUnknown => {
                    self.has_failed.store(true, Relaxed);
                    failure = Some(error);
                }
                Err(_) => {}
            }
        }
        failure.map_or(Ok(any), Err)
    }

    /// One chunk at a time, or a retry could reorder two writes to a key.
    async fn send(&self, buffer: &Buffer, partition: Partition, rows: &[Row]) -> Result<bool> {
        let mut any = false;
        for chunk in chunks(rows, self.rows_per_chunk) {
            if self.has_failed.load(Relaxed) {
                break;
            }
            let call = (self.request)(&self.cache, buffer, chunk)?;
            any |= call.to(Target::Partition(partition)).await?;
            self.done.fetch_add(chunk.len(), Relaxed);
        }
        Ok(any)
    }
}
