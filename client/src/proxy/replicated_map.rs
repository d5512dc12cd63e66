//! The methods of [`ReplicatedMap`] that concern its Near Cache.

use std::borrow::Borrow;
use std::marker::PhantomData;
use std::sync::Arc;

use hazelcast_derive::blocking_api;

use super::exports::root::ReplicatedMap;
use super::near_cache::{Kind, NearCacheStatistics, NearCaches, SharedCall, invalidation_hooks};
use super::object::Object;
use crate::cluster::{Call, Cluster};
use crate::serialization::{FromData, ToData};

invalidation_hooks!(ReplicatedMap);

impl<K: Send + 'static, V: Send + 'static> ReplicatedMap<K, V> {
    pub(crate) fn open(cluster: &Cluster, caches: Arc<NearCaches>, name: &str) -> Call<Self> {
        let create = Object::create(cluster, Self::SERVICE, name);
        Call::composite(async move {
            let object = create.await?;
            let cache = caches.open(Kind::ReplicatedMap, &object).await?;
            Ok(Self { object, cache, types: PhantomData })
        })
    }

    /// The read through the Near Cache, if there is one.
    pub(crate) fn get_cached(&self, key: &(impl ToData + ?Sized)) -> Option<Call<Option<V>>>
    where
        V: FromData,
    {
        Some(self.cache.as_ref()?.get(&self.object.cluster, key))
    }
}

#[blocking_api]
impl<K, V> ReplicatedMap<K, V> {
    /// Deletes the structure and its contents from the cluster. Using it again creates it anew.
    pub fn destroy(&self) -> Call<()> {
        self.destroying(self.object.destroy())
    }

    /// The statistics of its [Near Cache](crate::ClientBuilder::replicated_map_near_cache), if it has one.
    #[blocking_api(plain)]
    pub fn near_cache_statistics(&self) -> Option<NearCacheStatistics> {
        self.cache.as_ref().map(|cache| cache.store.statistics())
    }
}

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static> ReplicatedMap<K, V> {
    /// As [`get`](Self::get), but its Near Cache keeps the deserialized value, as for
    /// [`Map::get_shared`](crate::Map::get_shared).
    #[blocking_api(output = Option<Arc<V>>)]
    pub fn get_shared<'a, Q>(&'a self, key: &'a Q) -> SharedCall<'a, Q, V>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
        V: FromData + Sync,
    {
        SharedCall::new(Kind::ReplicatedMap, &self.object, self.cache.as_ref(), key)
    }
}
