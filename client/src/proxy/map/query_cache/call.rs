//! Making a query cache, and its options.

use std::borrow::Borrow;
use std::hash::Hash;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::sync::watch;

use super::publisher::Query;
use super::store::Store;
use super::task::Task;
use super::{HandleInner, QueryCache, QueryCacheState, Status, in_sync};
use crate::cluster::telemetry;
use crate::cluster::{Call, Incoming};
use crate::error::{Error, Result};
use crate::map::Map;
use crate::predicate::Predicate;
use crate::protocol::Data;
use crate::proxy::calls::{Deferred, call_with_options, with_call_timeout};
use crate::proxy::object::Object;
use crate::serialization::FromData;

/// Members allocate a whole replay buffer for each partition that has an event.
const MAX_REPLAY_BUFFER: usize = 65_536;

/// The call that makes a [`QueryCache`]. It ends when the cache is loaded.
#[must_use = "a call sends nothing until it is awaited"]
pub struct QueryCacheCall<K, V> {
    call: Deferred<QueryCache<K, V>, (Object, Settings<V>)>,
}

call_with_options!(QueryCacheCall<K: Sync, V: Sync> => QueryCache<K, V>);

pub(super) type ReadValue<V> = fn(Option<&Data>, Incoming<'_>) -> Result<Arc<V>>;

pub(super) struct Settings<V> {
    pub(super) query: Query,
    pub(super) read_value: ReadValue<V>,
    pub(super) max_entries: usize,
    pub(super) reconciliation_interval: Duration,
    pub(super) reload_interval: Option<Duration>,
}

impl<K: Send + Sync + 'static, V: Send + Sync + 'static> QueryCacheCall<K, V> {
    #[cfg(feature = "config-file")]
    pub(super) fn failed(error: Error) -> Self {
        Self { call: Deferred::failed(error) }
    }

    /// The most entries that the cache holds; the default is 1,000,000.
    ///
    /// If more match at first, the call fails with [`CacheFull`](crate::ErrorKind::CacheFull). If
    /// more match later, the cache is [incomplete](QueryCacheState::Incomplete) until they fit.
    pub fn max_entries(mut self, entries: usize) -> Self {
        self.call.set(|(_, settings)| settings.max_entries = entries);
        self
    }

    /// How many events of each partition the members keep, to send them again if they are lost.
    /// It is from 1 to 65,536, and the default is 16.
    pub fn replay_buffer(mut self, events: usize) -> Self {
        self.call.set(|(_, settings)| settings.query.replay_buffer = events);
        self
    }

    /// How often the cache asks whether it has missed a partition's latest events, which takes a
    /// small request for each partition. The default is 10 s, and `Duration::MAX` is never.
    pub fn reconciliation_interval(mut self, interval: Duration) -> Self {
        self.call.set(|(_, settings)| settings.reconciliation_interval = interval);
        self
    }

    /// How often the cache compares itself with the whole map, to find changes that the members
    /// did not publish. The default is 100 times as long as the last load took, and at least a
    /// minute. `Duration::MAX` is never.
    pub fn reload_interval(mut self, interval: Duration) -> Self {
        self.call.set(|(_, settings)| settings.reload_interval = Some(interval));
        self
    }
}

#[blocking_api]
impl<K: FromData + Clone + Eq + Hash + Send + Sync + 'static, V: Send + 'static> Map<K, V> {
    /// A local copy of the entries that match `predicate`, which keeps itself current.
    ///
    /// ```no_run
    /// use hazelcast::predicate::this;
    ///
    /// async fn sold_out(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<()> {
    ///     let sold_out = stock.query_cache(this().eq(0_i64)).await?;
    ///     println!("{} products are sold out", sold_out.len());
    ///     Ok(())
    /// }
    /// ```
    ///
    /// # Errors
    /// [`CacheFull`](crate::ErrorKind::CacheFull) if more than
    /// [`max_entries`](QueryCacheCall::max_entries) match, and
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) for a partition predicate.
    #[doc(alias = "getQueryCache")]
    #[blocking_api(wrap, output = QueryCache<K, V>)]
    pub fn query_cache(&self, predicate: impl Borrow<Predicate>) -> QueryCacheCall<K, V>
    where
        V: FromData + Sync,
    {
        self.query_cache_call(predicate.borrow(), true, |value, values| {
            let value = value.ok_or_else(|| Error::serialization("the member sent no value"))?;
            values.value(value).map(Arc::new)
        })
    }

    /// As [`query_cache`](Self::query_cache), with keys only. The members send no values.
    #[blocking_api(wrap, output = QueryCache<K, ()>)]
    pub fn query_cache_keys(&self, predicate: impl Borrow<Predicate>) -> QueryCacheCall<K, ()> {
        static NO_VALUE: LazyLock<Arc<()>> = LazyLock::new(Arc::default);
        self.query_cache_call(predicate.borrow(), false, |_, _| Ok(Arc::clone(&NO_VALUE)))
    }

    fn query_cache_call<T: Send + Sync + 'static>(
        &self,
        predicate: &Predicate,
        with_values: bool,
        read_value: ReadValue<T>,
    ) -> QueryCacheCall<K, T> {
        let (map, predicate) = (self.detached().raw(), predicate.clone());
        let settings = Settings {
            query: Query { map, predicate, with_values, replay_buffer: 16 },
            read_value,
            max_entries: 1_000_000,
            reconciliation_interval: Duration::from_secs(10),
            reload_interval: None,
        };
        QueryCacheCall { call: Deferred::new((self.object.clone(), settings), start) }
    }
}

impl<V> Settings<V> {
    fn check(&self) -> Result<()> {
        self.query.predicate.unpartitioned()?;
        let problem = if self.max_entries == 0 {
            "max_entries must be above zero".to_owned()
        } else if !(1..=MAX_REPLAY_BUFFER).contains(&self.query.replay_buffer) {
            format!("replay_buffer must be from 1 to {MAX_REPLAY_BUFFER}")
        } else if self.reconciliation_interval.is_zero() {
            "reconciliation_interval must be above zero".to_owned()
        } else if self.reload_interval == Some(Duration::ZERO) {
            "reload_interval must be above zero".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::invalid_argument(format_args!("a query cache's {problem}")))
    }
}

fn start<K, V>((map, settings): (Object, Settings<V>)) -> Call<QueryCache<K, V>>
where
    K: FromData + Clone + Eq + Hash + Send + Sync + 'static,
    V: Send + Sync + 'static,
{
    with_call_timeout(&map.cluster.clone(), Duration::ZERO, async move {
        settings.check()?;
        let store = Arc::new(Store::new());
        let (reporter, status) =
            watch::channel(Status { state: QueryCacheState::Stale, error: None });
        // A task of its own, as a load must not hold up the one that follows the members.
        let task = telemetry::unobserved(Task::new(settings, &store, reporter).run());
        let task = map.cluster.runtime().spawn(task);
        let handle = Arc::new(HandleInner { map, status, task: task.abort_handle() });
        in_sync(handle.status.clone()).await?;
        Ok(QueryCache { store, handle })
    })
}
