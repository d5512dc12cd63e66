//! The query cache: a local copy of the entries that match a predicate.
//!
//! | State | Meaning | Goes on to |
//! | --- | --- | --- |
//! | Stale | It has no publisher, a partition waits for a load, or an event is known to be missing | InSync or Incomplete |
//! | InSync | Each partition was loaded, and its events have had no gap since | Stale or Incomplete |
//! | Incomplete | As InSync, but an entry could not be read or did not fit | InSync or Stale |
//! | Closed | The client has shut down, the first load has failed, or the user's code has panicked | |
//!
//! A *publisher* on the members numbers the events of each partition. A gap, a `clear` or a
//! migration has that partition loaded again. Whatever may have harmed the publisher or its
//! listener, such as a change of members, has a new one made and all partitions loaded. Events that
//! no later one shows to be lost are found by asking for each partition's next event, and at last
//! by an *audit*, which is a load that nothing called for.
//!
//! Some writes take an entry out without an event. So a second publisher names the keys that get a
//! value that does not match, and if such a key stays in the cache, its partition is loaded again.
//! So is a partition whose matching events were held back or replayed, as those may bring back a
//! key that the second publisher has named already.
//!
//! Invariant: a load never overrides an event that came after its start, and it removes entries only
//! once it is complete. So an entry that matches throughout is never absent, and a partition whose
//! events have had no gap since its last load began ends up equal to the members'.

mod call;
mod changes;
mod feed;
mod follower;
#[cfg(feature = "config-file")]
mod named;
mod positions;
mod publisher;
mod store;
mod task;

use std::borrow::Borrow;
use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

use hazelcast_derive::blocking_api;
use tokio::sync::watch;
use tokio::task::AbortHandle;

pub use self::call::QueryCacheCall;
pub use self::changes::QueryCacheChange;
use self::store::Store;
use crate::cluster::{Call, Cluster, Subscription};
use crate::error::{Error, Result};
use crate::proxy::calls::with_call_timeout;
use crate::proxy::object::Object;

/// A local copy of the entries of a map that match a predicate, which keeps itself current.
///
/// ```no_run
/// # async fn example(prices: hazelcast::Map<String, i64>) -> hazelcast::Result<()> {
/// let cheap = prices.query_cache(hazelcast::predicate::this().lt(100_i64)).await?;
/// if let Some(price) = cheap.get("tea") {
///     println!("tea costs {price}, and {} things are cheap", cheap.len());
/// }
/// # Ok(()) }
/// ```
///
/// Reads send nothing and deserialize nothing. A write shows once its event has come, which is
/// after the write has returned. While the cache [is not in sync](Self::state), it serves what it has.
///
/// Clones share the entries. Dropping the last one frees what the members hold for the cache.
pub struct QueryCache<K, V> {
    store: Arc<Store<K, V>>,
    handle: Arc<HandleInner>,
}

struct HandleInner {
    map: Object,
    status: watch::Receiver<Status>,
    task: AbortHandle,
}

impl Drop for HandleInner {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// How well a [`QueryCache`] matches its map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QueryCacheState {
    /// It knows of no change that it has missed.
    InSync,
    /// It may have missed changes, and is catching up.
    Stale,
    /// It follows the map, but has left out entries that it cannot read or has no room for.
    Incomplete,
    /// The client was shut down, or reading an entry panicked. The entries stay as they are.
    Closed,
}

impl<K, V> QueryCache<K, V> {
    pub(crate) fn cluster(&self) -> &Cluster {
        &self.handle.map.cluster
    }
}

struct Status {
    state: QueryCacheState,
    error: Option<Error>,
}

crate::cluster::telemetry::subject!(QueryCache<K, V>, |cache| &cache.handle.map);

#[blocking_api]
impl<K: Clone + Eq + Hash + Send + Sync + 'static, V: Send + Sync + 'static> QueryCache<K, V> {
    /// The value of `key`, if its entry matches.
    #[blocking_api(plain)]
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<Arc<V>>
    where
        K: Borrow<Q>,
    {
        self.store.read(key, |entry| Arc::clone(&entry.value))
    }

    /// Whether the entry of `key` matches.
    pub fn contains_key<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.store.read(key, |_| ()).is_some()
    }

    /// How many entries match.
    pub fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether no entry matches.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The entries, in no order. One that is in the cache throughout is yielded once. The iterator
    /// holds no lock, so it may be kept across an `await`.
    #[blocking_api(plain)]
    pub fn iter(&self) -> impl Iterator<Item = (K, Arc<V>)> + Send {
        self.store.copies(|entry| (entry.key.clone(), Arc::clone(&entry.value)))
    }

    /// The keys, as [`iter`](Self::iter) yields them.
    #[blocking_api(plain)]
    pub fn keys(&self) -> impl Iterator<Item = K> + Send {
        self.store.copies(|entry| entry.key.clone())
    }

    /// The values, as [`iter`](Self::iter) yields them.
    #[blocking_api(plain)]
    pub fn values(&self) -> impl Iterator<Item = Arc<V>> + Send {
        self.store.copies(|entry| Arc::clone(&entry.value))
    }

    /// Every later change to the cache, whether an event or a reload made it.
    ///
    /// A change is in the cache before it is in the stream. A subscriber that is 65,536 changes
    /// behind gets [`EventsMissed`](crate::ErrorKind::EventsMissed) in place of the oldest. The
    /// stream ends when the cache is dropped.
    #[blocking_api(wrap)]
    pub fn changes(&self) -> Subscription<QueryCacheChange<K, V>> {
        self.store.changes.subscribe(self.handle.map.cluster.detached())
    }

    /// Whether the cache is in sync, or else why not.
    #[blocking_api(plain)]
    pub fn state(&self) -> QueryCacheState {
        self.handle.status.borrow().state
    }

    /// What keeps the cache from being in sync, if more is known than its [`state`](Self::state).
    #[blocking_api(plain)]
    pub fn error(&self) -> Option<Error> {
        self.handle.status.borrow().error.clone()
    }

    /// Waits until the cache is no longer [stale](QueryCacheState::Stale). It does not wait for
    /// events that are on their way.
    ///
    /// # Errors
    /// The cache's [`error`](Self::error), if it is incomplete or closed.
    #[blocking_api(waits)]
    pub fn wait_until_in_sync(&self) -> Call<()> {
        let HandleInner { map, status, .. } = &*self.handle;
        with_call_timeout(&map.cluster, std::time::Duration::ZERO, in_sync(status.clone()))
    }
}

async fn in_sync(mut status: watch::Receiver<Status>) -> Result<()> {
    let status = status.wait_for(|status| status.state != QueryCacheState::Stale).await;
    status.map_or_else(|_| Some(Error::closed()), |status| status.error.clone()).map_or(Ok(()), Err)
}

impl<K, V> Clone for QueryCache<K, V> {
    fn clone(&self) -> Self {
        Self { store: Arc::clone(&self.store), handle: Arc::clone(&self.handle) }
    }
}

impl<K, V> fmt::Debug for QueryCache<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = self.handle.status.borrow().state;
        f.debug_struct("QueryCache")
            .field("map", &self.handle.map.name)
            .field("len", &self.store.len())
            .field("state", &state)
            .finish_non_exhaustive()
    }
}
