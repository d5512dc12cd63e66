//! A stream that takes entries out of a map.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_core::{FusedStream, Stream};
use futures_util::StreamExt;
use futures_util::stream::{self, BoxStream, Fuse};
use hazelcast_derive::blocking_api;

use super::Scan;
use super::reader::ReadRow;
use crate::cluster::SingleCall;
use crate::cluster::telemetry::{Observation, Observed};
use crate::error::{Error, ErrorKind, Result};
use crate::map::{Map, NO_OWNER};
use crate::protocol::Data;
use crate::protocol::codec::map::{PutIfAbsent, Remove, RemoveIfSame};
use crate::proxy::object::Object;
use crate::serialization::FromData;

/// A stream that removes each entry just before it yields it, with the value that it had then.
///
/// Streams that drain one map together get each entry once between them. An entry that is added
/// meanwhile may be left, and a locked one is waited for.
///
/// # Errors
/// An entry that cannot be deserialized is an error, and stays in the map. If the reply to a
/// removal is lost, the entry is yielded, and an [`ErrorKind::OutcomeUnknown`] after it says that
/// it may still be in the map. The stream goes on after both; any other error ends it.
///
/// # Cancel safety
/// Dropping a `next()` loses nothing. If the stream itself is dropped while a removal is under way,
/// the client puts that entry back, without its own expiry, unless its key has a new value. Only
/// if the client or the process ends first is that one entry lost.
#[must_use = "a stream removes nothing until it is polled"]
pub struct Drain<K, V>(Fuse<BoxStream<'static, Result<(K, V)>>>, Observation);

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static> Map<K, V> {
    /// Removes entries one by one as it yields them. To just be rid of them, [`clear`](Self::clear)
    /// is far faster.
    #[blocking_api(wrap)]
    pub fn drain(&self) -> Drain<K, V>
    where
        K: FromData,
        V: FromData,
    {
        Drain::new(self, Ok)
    }
}

impl<K: Send + 'static, V: Send + 'static> Drain<K, V> {
    pub(super) fn new<SK: FromData, SV: FromData>(
        map: &Map<SK, SV>,
        convert: impl Fn((SK, SV)) -> Result<(K, V)> + Send + Sync + 'static,
    ) -> Self {
        let read: ReadRow<(Data, Data), (K, V)> =
            std::sync::Arc::new(move |(key, value), values| {
                convert((values.value(key)?, values.value(value)?))
            });
        let map = map.raw();
        let state = DrainState { scan: Some(map.stream_entries()), map, read, indeterminate: None };
        let next = async |mut state: DrainState<(K, V)>| Some((state.next().await?, state));
        Self(stream::unfold(state, next).boxed().fuse(), Observation::default())
    }
}

struct DrainState<T> {
    map: Map<Data, Data>,
    scan: Option<Scan<(Data, Data)>>,
    read: ReadRow<(Data, Data), T>,
    /// The error of a removal whose outcome is unknown. It is yielded after its entry.
    indeterminate: Option<Error>,
}

impl<T> DrainState<T> {
    async fn next(&mut self) -> Option<Result<T>> {
        if let Some(indeterminate) = self.indeterminate.take() {
            return Some(Err(indeterminate));
        }
        loop {
            let taken = match self.scan.as_mut()?.next().await? {
                Ok(entry) => self.take(entry).await,
                Err(error) => Err(error),
            };
            if taken.as_ref().is_err_and(|error| error.kind() != ErrorKind::Serialization) {
                self.scan = None;
            }
            if let Some(item) = taken.transpose() {
                return Some(item);
            }
        }
    }

    /// Removes only what it has read, so that a bad value or a lost reply cannot lose the entry.
    async fn take(&mut self, mut entry: (Data, Data)) -> Result<Option<T>> {
        let (map, read) = (&self.map, &self.read);
        let cluster = &map.object.cluster;
        let mut comparable = true;
        loop {
            let mut item = cluster.read(|values| read(&entry, values)).await?;
            if cluster.is_closed() {
                return Err(Error::closed());
            }
            let key = entry.0.clone();
            let removal = remove(map, &key, comparable.then(|| entry.1.clone()));
            let guard =
                PutBackOnDrop { map: map.detached(), entry: entry.clone(), is_armed: false };
            let (mut guard, removed) =
                removal.record_outcome(cluster, guard, PutBackOnDrop::record).await;
            if guard.is_armed {
                if guard.entry.1 != entry.1 {
                    item = cluster.read(|values| read(&guard.entry, values)).await?;
                }
                (guard.is_armed, self.indeterminate) = (false, removed.err());
                return Ok(Some(item));
            }
            removed?;
            let Some(current) = map.get_uncached(&key).await? else { return Ok(None) };
            // A map of objects compares by Java's `equals`, by which two arrays with equal bytes differ.
            comparable = current != entry.1;
            entry.1 = current;
        }
    }
}

/// Removes the entry for `key`, only if it has the value `expected` when that is given.
fn remove(map: &Map<Data, Data>, key: &Data, expected: Option<Data>) -> SingleCall<Option<Data>> {
    let Object { cluster, name, .. } = &map.object;
    let thread_id = NO_OWNER;
    let call = match expected {
        Some(value) => cluster
            .invoke(&RemoveIfSame { name, key, value: &value, thread_id })
            .and_then(|same| Ok(same.response.then_some(value))),
        None => cluster.invoke(&Remove { name, key, thread_id }).and_then(|old| Ok(old.response)),
    };
    // A repeat would find the entry gone, and a wait that ran out would pass for a removal.
    map.invalidating(key, call.repeatable(false).waiting(std::time::Duration::MAX))
}

/// Puts an entry back into the map, if it may have been removed and was not yielded.
struct PutBackOnDrop {
    map: Map<Data, Data>,
    entry: (Data, Data),
    is_armed: bool,
}

impl PutBackOnDrop {
    fn record(&mut self, removed: &Result<Option<Data>>) {
        match removed {
            Ok(None) => {}
            Ok(Some(value)) => (self.is_armed, self.entry.1) = (true, value.clone()),
            Err(error) => {
                self.is_armed =
                    matches!(error.kind(), ErrorKind::OutcomeUnknown | ErrorKind::Closed);
            }
        }
    }
}

impl Drop for PutBackOnDrop {
    fn drop(&mut self) {
        if !self.is_armed {
            return;
        }
        let (map, (key, value)) = (self.map.clone(), self.entry.clone());
        self.map.object.cluster.in_background(async move {
            let Object { cluster, name, .. } = &map.object;
            let put = || {
                let request =
                    PutIfAbsent { name, key: &key, value: &value, thread_id: NO_OWNER, ttl: -1 };
                map.invalidating(&key, cluster.send(&request).repeatable(true))
            };
            // Its reply is the key's new value, if there is one.
            let was_answered = |error: &Error| error.kind() == ErrorKind::Protocol;
            if let Err(error) =
                cluster.retry_until_run("put back a drained entry", put, was_answered).await
            {
                tracing::warn!(map = %name, %error, "cannot put back an entry that was drained");
            }
        });
    }
}

impl<K, V> Stream for Drain<K, V> {
    type Item = Result<(K, V)>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Self(entries, observation) = &mut *self;
        observation.poll_next(|| entries.poll_next_unpin(cx))
    }
}

impl<K, V> Observed for Drain<K, V> {
    fn observation(&mut self) -> &mut Observation {
        &mut self.1
    }
}

crate::cluster::stream_next!(Drain<K, V> => (K, V));

impl<K, V> FusedStream for Drain<K, V> {
    fn is_terminated(&self) -> bool {
        self.0.is_terminated()
    }
}

impl<K, V> fmt::Debug for Drain<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Drain").finish_non_exhaustive()
    }
}
