//! Unique ids, fetched in batches.

use std::sync::Arc;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::sync::Mutex;
use tokio::time::Instant;

use crate::cluster::{Call, Cluster, Prefetch};
use crate::error::{Error, Result};
use crate::protocol::codec::flake_id_generator::{NewIdBatch, NewIdBatchResponse};
use crate::proxy::arguments::index;
use crate::proxy::calls::with_call_timeout;
use crate::proxy::exports::root::FlakeIdGenerator;
use crate::proxy::object::Object;

impl FlakeIdGenerator {
    pub(crate) fn open(cluster: &Cluster, name: &str) -> Call<Self> {
        let object = Object::create(cluster, Self::SERVICE, name);
        Call::composite(async {
            let object = object.await?;
            let all = &object.cluster.options().structures.flake_ids;
            let prefetch = all.find("flake id generators", object.base_name())?.copied();
            Ok(Self { object, batcher: IdBatcher::new(prefetch.unwrap_or_default()) })
        })
    }
}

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
    /// `validity`, which bounds how far out of order they are. The defaults are those of the
    /// config file, or else 100 and ten minutes.
    #[must_use]
    pub fn with_prefetch(&self, count: usize, validity: Duration) -> Self {
        Self { batcher: IdBatcher::new(Prefetch { count, validity }), ..self.clone() }
    }
}

/// Hands out the ids of the last batch, and fetches the next.
pub(crate) struct IdBatcher {
    prefetch: Prefetch,
    /// What is left of the last batch, with its time and the routes' epoch then. Held during a
    /// fetch, so that one serves all.
    batch: Mutex<Option<(NewIdBatchResponse, Instant, u64)>>,
}

impl IdBatcher {
    fn new(prefetch: Prefetch) -> Arc<Self> {
        Arc::new(Self { prefetch, batch: Mutex::default() })
    }

    async fn next(&self, generator: &Object) -> Result<i64> {
        let mut batch = self.batch.lock().await;
        // A new cluster knows nothing of the ids that the old one gave out ahead of its clock.
        let epoch = generator.cluster.routes().epoch;
        let usable = batch.take().filter(|(ids, fetched_at, batch_epoch)| {
            ids.batch_size > 0
                && fetched_at.elapsed() < self.prefetch.validity
                && *batch_epoch == epoch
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
        let (count, max) = (self.prefetch.count, Prefetch::MAX_COUNT);
        if !(1..=max).contains(&count) {
            return Err(Error::invalid_argument(format_args!(
                "the prefetch count must be from 1 to {max}, not {count}"
            )));
        }
        let request = NewIdBatch { name: &generator.name, batch_size: index(count) };
        let ids = generator.cluster.invoke(&request).await?;
        if ids.batch_size > 0 { Ok(ids) } else { Err(Error::protocol("a member gave no ids")) }
    }
}
