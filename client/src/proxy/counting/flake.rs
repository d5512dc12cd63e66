//! Unique ids, fetched in batches.

use std::sync::Arc;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::sync::Mutex;
use tokio::time::Instant;

use crate::cluster::Call;
use crate::error::{Error, Result};
use crate::protocol::codec::flake_id_generator::{NewIdBatch, NewIdBatchResponse};
use crate::proxy::arguments::index;
use crate::proxy::calls::with_call_timeout;
use crate::proxy::exports::root::FlakeIdGenerator;
use crate::proxy::object::Object;

/// This and the defaults are Java's.
const MAX_PREFETCH: usize = 100_000;

#[blocking_api]
impl FlakeIdGenerator {
    /// An id that nobody else gets. Most come from the last batch, without a request.
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) if the prefetch count is out of range.
    pub fn new_id(&self) -> Call<i64> {
        let Self { object, batcher, .. } = self.clone();
        with_call_timeout(&self.object.cluster, Duration::ZERO, async move {
            batcher.next(&object).await
        })
    }

    /// The same generator, fetching `count` ids at a time (1 to 100,000) and using them for at most
    /// `validity`, which bounds how far out of order they are. The defaults are 100 and ten minutes.
    #[must_use]
    pub fn with_prefetch(&self, count: usize, validity: Duration) -> Self {
        Self {
            batcher: Arc::new(IdBatcher { count, validity, batch: Mutex::default() }),
            ..self.clone()
        }
    }
}

/// Hands out the ids of the last batch, and fetches the next.
pub(crate) struct IdBatcher {
    count: usize,
    validity: Duration,
    /// What is left of the last batch, with its time and the routes' epoch then. Held during a
    /// fetch, so that one serves all.
    batch: Mutex<Option<(NewIdBatchResponse, Instant, u64)>>,
}

impl Default for IdBatcher {
    fn default() -> Self {
        Self { count: 100, validity: Duration::from_secs(600), batch: Mutex::default() }
    }
}

impl IdBatcher {
    async fn next(&self, generator: &Object) -> Result<i64> {
        let mut batch = self.batch.lock().await;
        // A new cluster knows nothing of the ids that the old one gave out ahead of its clock.
        let epoch = generator.cluster.routes().epoch;
        let usable = batch.take().filter(|(ids, fetched_at, batch_epoch)| {
            ids.batch_size > 0 && fetched_at.elapsed() < self.validity && *batch_epoch == epoch
        });
        let (ids, ..) = batch.insert(match usable {
            Some(usable) => usable,
            None => (self.fetch(generator).await?, Instant::now(), epoch),
        });
        let id = ids.base;
        (ids.base, ids.batch_size) = (id.wrapping_add(ids.increment), ids.batch_size - 1);
        Ok(id)
    }

    async fn fetch(&self, generator: &Object) -> Result<NewIdBatchResponse> {
        if !(1..=MAX_PREFETCH).contains(&self.count) {
            return Err(Error::invalid_argument(format_args!(
                "the prefetch count must be from 1 to {MAX_PREFETCH}, not {}",
                self.count
            )));
        }
        let request = NewIdBatch { name: &generator.name, batch_size: index(self.count) };
        let ids = generator.cluster.invoke(&request).await?;
        if ids.batch_size > 0 { Ok(ids) } else { Err(Error::protocol("a member gave no ids")) }
    }
}
