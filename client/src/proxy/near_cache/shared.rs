//! Reads that share one deserialized value.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use super::access::with_key;
use super::{Cache, Kind};
use crate::cluster::telemetry::{Observation, Observed};
use crate::cluster::{Call, poll_cheap_budget};
use crate::error::Result;
use crate::proxy::object::Object;
use crate::serialization::{FromData, ToData};

/// The future of [`Map::get_shared`](crate::Map::get_shared).
///
/// Unlike a [`Call`], it borrows its handle and its key, which makes a hit much cheaper. To spawn
/// it, move both into an `async` block.
///
/// # Cancel safety
/// It only reads, so it may be dropped at any time.
#[must_use = "a call sends nothing until it is awaited"]
pub struct SharedCall<'a, Q: ?Sized, V> {
    read: Read<'a, Q, V>,
    observation: Observation,
}

struct Read<'a, Q: ?Sized, V> {
    kind: Kind,
    map: &'a Object,
    cache: Option<&'a Arc<Cache>>,
    key: &'a Q,
    limit: Option<Duration>,
    /// Set after a miss. It is boxed, so that a hit has little to move.
    remote: Option<Box<Call<Option<V>>>>,
}

impl<'a, Q: ?Sized, V> SharedCall<'a, Q, V> {
    #[inline]
    pub(crate) fn new(
        kind: Kind,
        map: &'a Object,
        cache: Option<&'a Arc<Cache>>,
        key: &'a Q,
    ) -> Self {
        let read = Read { kind, map, cache, key, limit: None, remote: None };
        Self { read, observation: Observation::default() }
    }

    /// As [`Call::timeout`]. It has no effect once the call has been polled.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.read.limit = Some(timeout);
        self
    }
}

impl<Q: ToData + ?Sized, V: FromData + Send + Sync + 'static> Read<'_, Q, V> {
    #[inline]
    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<Option<Arc<V>>>> {
        if let (None, Some(cache)) = (&self.remote, self.cache)
            && !self.map.cluster.is_closing()
        {
            ready!(poll_cheap_budget(cx));
            let out = self.map.cluster.outgoing();
            if let Some(kept) = with_key(&out.data(self.key), |key| cache.store.find_shared(key))? {
                return Poll::Ready(Ok(kept));
            }
        }
        self.poll_not_kept(cx)
    }

    #[cold]
    fn poll_not_kept(&mut self, cx: &mut Context<'_>) -> Poll<Result<Option<Arc<V>>>> {
        let remote = match &mut self.remote {
            Some(remote) => remote,
            None => {
                if let Some(value) = self.deserialize_cached()? {
                    return Poll::Ready(Ok(Some(value)));
                }
                let call = self.limit.into_iter().fold(self.get(), Call::timeout);
                self.remote.insert(Box::new(call))
            }
        };
        Pin::new(&mut **remote).poll(cx).map_ok(|value| value.map(Arc::new))
    }

    /// The value of a valid entry, which keeps it from now on.
    fn deserialize_cached(&self) -> Result<Option<Arc<V>>> {
        let cluster = &self.map.cluster;
        let Some(cache) = self.cache.filter(|_| !cluster.is_closing()) else { return Ok(None) };
        let Some(entry) = cache.find(&cluster.outgoing().data(self.key))? else { return Ok(None) };
        let Some(value) = entry.value().and_then(|data| cluster.read_now(|it| it.value::<V>(data)))
        else {
            return Ok(None);
        };
        entry.note_hit();
        let value = Arc::new(value?);
        cache.store.keep(&entry, value.clone());
        Ok(Some(value))
    }

    fn get(&self) -> Call<Option<V>> {
        let cluster = &self.map.cluster;
        if let Some(cache) = self.cache {
            return cache.miss(cluster, self.key);
        }
        let out = cluster.outgoing();
        self.kind.get(&out, &self.map.name, &out.data(self.key)).into()
    }
}

impl<Q: ToData + ?Sized, V: FromData + Send + Sync + 'static> Future for SharedCall<'_, Q, V> {
    type Output = Result<Option<Arc<V>>>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let Self { read, observation } = &mut *self;
        observation.poll(|| read.poll(cx))
    }
}

impl<Q: ?Sized, V> Observed for SharedCall<'_, Q, V> {
    fn observation(&mut self) -> &mut Observation {
        &mut self.observation
    }
}

impl<Q: ?Sized, V> fmt::Debug for SharedCall<'_, Q, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedCall").finish_non_exhaustive()
    }
}
