//! Reads through the Near Cache, and the hooks by which writes invalidate it.

use std::borrow::Borrow;
use std::sync::Arc;

use hazelcast_derive::blocking_api;

use super::{EntryGuard, Map};
use crate::cluster::{AnyCall, Call};
use crate::protocol::Data;
use crate::proxy::near_cache::{Kind, NearCacheStatistics, SharedCall, invalidation_hooks};
use crate::serialization::{FromData, ToData};

invalidation_hooks!(Map);

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static> Map<K, V> {
    /// The value under `key`, from the [Near Cache](crate::NearCache) if it is there.
    ///
    /// A read through the key's [guard](EntryGuard::get) always asks the cluster.
    ///
    /// ```no_run
    /// async fn apples(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<i64> {
    ///     Ok(stock.get("apples").await?.unwrap_or(0))
    /// }
    /// ```
    pub fn get<Q>(&self, key: &Q) -> Call<Option<V>>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
        V: FromData,
    {
        match &self.cache {
            Some(cache) => cache.get(&self.object.cluster, key),
            None => self.get_uncached(key),
        }
    }

    /// As [`get`](Self::get), but the [Near Cache](crate::NearCache) keeps the deserialized value.
    /// So a hit allocates and copies nothing, however large the value is.
    ///
    /// The entry then takes the memory of both forms. Without a Near Cache this is just a `get`.
    ///
    /// ```no_run
    /// async fn page(pages: &hazelcast::Map<String, String>) -> hazelcast::Result<usize> {
    ///     Ok(pages.get_shared("home").await?.map_or(0, |text| text.len()))
    /// }
    /// ```
    #[doc(alias = "OBJECT", alias = "InMemoryFormat")]
    #[blocking_api(output = Option<Arc<V>>)]
    pub fn get_shared<'a, Q>(&'a self, key: &'a Q) -> SharedCall<'a, Q, V>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
        V: FromData + Sync,
    {
        SharedCall::new(Kind::Map, &self.object, self.cache.as_ref(), key)
    }

    pub(super) fn get_uncached(&self, key: &(impl ToData + ?Sized)) -> Call<Option<V>>
    where
        V: FromData,
    {
        let out = self.object.cluster.outgoing();
        Kind::Map.get(&out, self.name(), &out.data(key)).into()
    }
}

#[blocking_api]
impl<K, V> Map<K, V> {
    /// The statistics of the map's Near Cache, if it has one.
    #[blocking_api(plain)]
    pub fn near_cache_statistics(&self) -> Option<NearCacheStatistics> {
        self.cache.as_ref().map(|cache| cache.store.statistics())
    }
}

impl<K, V> EntryGuard<K, V> {
    /// As [`Map::invalidating`].
    pub(crate) fn invalidating<C: AnyCall>(&self, key: &Data, call: C) -> C {
        self.map.invalidating(key, call)
    }
}
