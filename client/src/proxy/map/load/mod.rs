//! Cache-aside reads: `get_or_load` and `get_or_load_optional`.

mod cache_access;
mod converted;
mod single_flight;

use std::borrow::Borrow;
use std::time::Duration;

use hazelcast_derive::blocking_api;

use self::cache_access::CacheAccess;
use self::single_flight::{Flight, FlightKey, Turn};
use super::Map;
use super::stored_entry::{Expiry, StoredEntry};
use crate::cluster::{Call, telemetry};
use crate::error::{Error, ErrorKind, Result};
use crate::proxy::borrowing_call::{BorrowingCall, Failure, borrowing_call};
use crate::serialization::{FromData, ToData};

#[blocking_api]
impl<K: Send + 'static, V: ToData + FromData + Send + 'static> Map<K, V> {
    /// The value under `key`. If there is none, `loader` makes it, and it is stored.
    ///
    /// Of the callers in this process that miss one key at the same time, one runs its loader and
    /// the others get that value. [`LoadCall`] states the guarantee.
    ///
    /// ```no_run
    /// # async fn query(id: i64) -> anyhow::Result<String> { Ok(id.to_string()) }
    /// # async fn example(names: hazelcast::Map<i64, String>, id: i64) -> anyhow::Result<()> {
    /// let hour = std::time::Duration::from_secs(3600);
    /// let name = names.get_or_load(&id, || query(id)).ttl(hour).await?;
    /// # Ok(()) }
    /// ```
    #[doc(alias = "computeIfAbsent")]
    #[blocking_api(skip)]
    pub fn get_or_load<'a, Q, E, F>(
        &self,
        key: &Q,
        loader: impl FnOnce() -> F + Send + 'a,
    ) -> LoadCall<'a, V, E>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
        E: From<Error> + Send + 'a,
        F: Future<Output = Result<V, E>> + Send + 'a,
    {
        self.load_call(
            key,
            loader,
            Shape { from_stored: |value| value, to_stored: |value| Some(value) },
        )
    }

    /// As [`get_or_load`](Self::get_or_load), for a loader that may find nothing. An absence is not
    /// stored in the map; [`absent_ttl`](LoadCall::absent_ttl) remembers it.
    #[blocking_api(skip)]
    pub fn get_or_load_optional<'a, Q, E, F>(
        &self,
        key: &Q,
        loader: impl FnOnce() -> F + Send + 'a,
    ) -> LoadCall<'a, Option<V>, E>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
        E: From<Error> + Send + 'a,
        F: Future<Output = Result<Option<V>, E>> + Send + 'a,
    {
        self.load_call(key, loader, Shape { from_stored: Some, to_stored: Option::as_ref })
    }

    fn load_call<'a, Q, T: Send + 'a, E, F>(
        &self,
        key: &Q,
        loader: impl FnOnce() -> F + Send + 'a,
        shape: Shape<V, T>,
    ) -> LoadCall<'a, T, E>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
        E: From<Error> + Send + 'a,
        F: Future<Output = Result<T, E>> + Send + 'a,
    {
        let (entry, get) = (StoredEntry::new(self, key), self.get(key));
        let start = move |options: Options| async move {
            let load = load(entry?, options, get, loader, shape);
            let Some(timeout) = options.timeout else { return load.await };
            tokio::time::timeout(timeout, load).await.map_err(|_| {
                Error::new(ErrorKind::Timeout, format_args!("the call timed out after {timeout:?}"))
            })?
        };
        LoadCall { call: BorrowingCall::new(start) }
    }
}

/// A future that reads an entry, and loads it if it is missing. It borrows only what its loader
/// does, and sends nothing until it is polled.
///
/// One loader runs at a time for a key, among all clients of one cluster in this process. It runs in
/// its caller's task. If it fails, panics or is dropped, only that caller sees it, and the next
/// one runs its own loader. A loader must not ask for its own key, as it would wait for itself.
///
/// The loaded value never replaces one that was stored meanwhile; that one is returned instead.
/// But it does follow a `delete` that came while it was loading, unless the call is
/// [`cluster_wide`](Self::cluster_wide). A [`ttl`](Self::ttl) bounds how long it is then stale.
///
/// # Errors
/// The loader's error, or the client's converted to that type.
///
/// # Cancel safety
/// If it is dropped, so is its loader, and the key is unlocked.
#[must_use = "a call sends nothing until it is awaited"]
pub struct LoadCall<'a, T, E = Error> {
    call: BorrowingCall<'a, Options, T, E>,
}

borrowing_call!(LoadCall);

#[derive(Clone, Copy, Default)]
struct Options {
    expiry: Expiry,
    absent_ttl: Option<Duration>,
    cluster_wide: bool,
    bypass_after: Option<Duration>,
    timeout: Option<Duration>,
}

impl<T, E> LoadCall<'_, T, E> {
    /// As [`WriteCall::ttl`](super::WriteCall::ttl), for a value that is loaded.
    pub fn ttl(mut self, ttl: Duration) -> Self {
        self.call.options.expiry.set_ttl(ttl);
        self
    }

    /// As [`WriteCall::max_idle`](super::WriteCall::max_idle), for a value that is loaded.
    pub fn max_idle(mut self, max_idle: Duration) -> Self {
        self.call.options.expiry.set_max_idle(max_idle);
        self
    }

    /// Runs one loader in the whole cluster, among the callers with this option.
    ///
    /// The key is [locked](Map::lock) while the loader runs, so writes to it wait. If the process
    /// dies or freezes, another takes over after about ten seconds. In a network split each side
    /// may run a loader.
    pub fn cluster_wide(mut self) -> Self {
        self.call.options.cluster_wide = true;
        self
    }

    /// Goes on to the loader if the cluster is down: at once while the client has no connection,
    /// and otherwise when a request has had no answer for `time` or is refused for now.
    ///
    /// The value is then not stored. Callers in this process still share one loader.
    pub fn bypass_after(mut self, time: Duration) -> Self {
        self.call.options.bypass_after = Some(time);
        self
    }

    /// Limits the whole call, with the time spent in its loader or waiting for another's. Without
    /// this, only each request to the cluster has a limit.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.call.options.timeout = Some(timeout);
        self
    }
}

impl<V, E> LoadCall<'_, Option<V>, E> {
    /// Runs no loader if one in this process found nothing for the key within the last `ttl`.
    ///
    /// The map is still read first, so a value that anyone stores is seen. The process remembers
    /// up to 10,000 absences.
    pub fn absent_ttl(mut self, ttl: Duration) -> Self {
        self.call.options.absent_ttl = Some(ttl);
        self
    }
}

/// How a call's result `T` relates to what the map holds: it is `V` or `Option<V>`.
struct Shape<V, T> {
    /// Gives `None` for an absence that `T` cannot express.
    from_stored: fn(Option<V>) -> Option<T>,
    to_stored: fn(&T) -> Option<&V>,
}

async fn load<V, T, E, F>(
    entry: StoredEntry,
    options: Options,
    get: Call<Option<V>>,
    loader: impl FnOnce() -> F,
    Shape { from_stored, to_stored }: Shape<V, T>,
) -> Result<T, Failure<E>>
where
    V: ToData + FromData + Send + 'static,
    F: Future<Output = Result<T, E>>,
{
    let (cluster, mut cache) = (entry.cluster(), CacheAccess::new(&entry, options));
    let present = |value: Option<V>| from_stored(Some(value?));
    if let Some(hit) = present(cache.unless_down(get).await?.flatten()) {
        return Ok(hit);
    }
    let key = FlightKey::new(&entry);
    let turn = loop {
        let shared = match Flight::join(&key, options.absent_ttl).await {
            Turn::Load(turn) => break turn,
            Turn::Done(shared) => shared,
        };
        let value = cluster.read(|values| values.optional(shared.as_ref())).await?;
        if let Some(result) = from_stored(value) {
            return Ok(result);
        }
    };

    // Another loader may have finished since the first read, which may also be the Near Cache's.
    let found = cache.lock_and_get().await?;
    if let Some(hit) = present(cluster.read(|values| values.optional(found.as_ref())).await?) {
        turn.finish(found, false);
        cache.unlock().await;
        return Ok(hit);
    }
    let loaded = telemetry::as_user_async(loader).await.map_err(Failure::Closure)?;
    let value = to_stored(&loaded).map(|value| cluster.serialize(value)).transpose()?;
    let other = match &value {
        Some(value) => cache.put_if_absent(value).await?,
        None => None,
    };
    turn.finish(other.clone().or(value.map(|value| value.share())), options.absent_ttl.is_some());
    cache.unlock().await;
    Ok(present(cluster.read(|values| values.optional(other.as_ref())).await?).unwrap_or(loaded))
}
