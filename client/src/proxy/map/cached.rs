//! Reads through the Near Cache, and the hooks by which writes invalidate it.

use std::borrow::Borrow;
use std::cell::Cell;
use std::sync::Arc;

use hazelcast_derive::blocking_api;

use super::{EntryGuard, Map, NO_OWNER};
use crate::cluster::{
    AnyCall, CachedResult, Call, Cluster, Incoming, Outgoing, Serialized, SingleCall,
};
use crate::error::Result;
use crate::protocol::codec::map::{Get, GetResponse};
use crate::protocol::{Data, DataSource, Response};
use crate::proxy::near_cache::{Cache, Entry, NearCacheStatistics};
use crate::proxy::object::Object;
use crate::serialization::{FromData, ToData};

/// The largest buffer that a thread keeps for serializing keys.
const KEY_BUFFER_LIMIT: usize = 64 * 1024;

thread_local! {
    static KEY_BUFFER: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static> Map<K, V> {
    /// The value under `key`, from the [Near Cache](crate::NearCache) if it is there.
    ///
    /// A read through the key's [guard](EntryGuard::get) always asks the cluster.
    pub fn get<Q>(&self, key: &Q) -> Call<Option<V>>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
        V: FromData,
    {
        let Some(cache) = &self.cache else { return self.get_uncached(key) };
        let cluster = &self.object.cluster;
        Call::unless_failed(|| match find(cache, &cluster.outgoing().data(key))? {
            Some(entry) => Ok(Call::cached(cluster, entry)),
            None => {
                let (map, key) = (self.object.clone(), cluster.serialize(key)?);
                Ok(Call::composite(get_and_cache(map, Arc::clone(cache), key)))
            }
        })
    }

    pub(super) fn get_uncached(&self, key: &(impl ToData + ?Sized)) -> Call<Option<V>>
    where
        V: FromData,
    {
        let out = self.object.cluster.outgoing();
        get(&out, self.name(), &out.data(key), NO_OWNER).into()
    }
}

fn get<V: FromData>(
    out: &Outgoing<'_>,
    name: &str,
    key: &dyn DataSource,
    owner: i64,
) -> SingleCall<Option<V>> {
    out.call(&Get { name, key, thread_id: owner }, |reply, values| {
        values.optional(GetResponse::decode(reply)?.response.as_ref())
    })
}

fn find(cache: &Cache, key: &dyn DataSource) -> Result<Option<Arc<Entry>>> {
    let mut buffer = KEY_BUFFER.try_with(Cell::take).unwrap_or_default();
    buffer.clear();
    key.write_to(&mut buffer)?;
    let entry = cache.store.find(&buffer);
    if buffer.capacity() <= KEY_BUFFER_LIMIT {
        let _ = KEY_BUFFER.try_with(|kept| kept.set(buffer));
    }
    Ok(entry)
}

async fn get_and_cache<V: FromData>(
    map: Object,
    cache: Arc<Cache>,
    key: Serialized,
) -> Result<Option<V>> {
    let cluster = &map.cluster;
    // Another read may have brought it since this call was made.
    let value = match cache.store.read(key.data()).filter(|_| !cluster.is_closing()) {
        Some(value) => value,
        None => {
            cache.start(cluster);
            let reservation = cache.store.reserve(key.data());
            let call = {
                let out = cluster.outgoing();
                out.invoke(&Get { name: &map.name, key: out.reuse(&key), thread_id: NO_OWNER })
            };
            let value = call.await?.response;
            reservation.map_or(Ok(()), |reservation| reservation.fill(value.as_ref()))?;
            value
        }
    };
    cluster.read(|values| values.optional(value.as_ref())).await
}

impl<V: FromData> CachedResult<Option<V>> for Entry {
    fn value(&self, values: Incoming<'_>) -> Option<Result<Option<V>>> {
        self.read().map(|value| values.optional(value))
    }

    fn fetch_remote(&self, cluster: &Cluster) -> SingleCall<Option<V>> {
        get(&cluster.outgoing(), self.map(), self.key(), NO_OWNER)
    }
}

#[blocking_api]
impl<K, V> Map<K, V> {
    /// The statistics of the map's Near Cache, if it has one.
    #[blocking_api(plain)]
    pub fn near_cache_statistics(&self) -> Option<NearCacheStatistics> {
        self.cache.as_ref().map(|cache| cache.store.statistics())
    }

    /// Wraps a call that may change the entry for `key`.
    pub(crate) fn invalidating<C: AnyCall>(&self, key: &(impl ToData + ?Sized), call: C) -> C {
        if self.cache.is_none() {
            return call;
        }
        let key = self.object.cluster.outgoing().to_data(key);
        key.map_or_else(C::refused, |key| self.invalidating_keys([key], call))
    }

    /// Wraps a call that may change the entries for `keys`.
    pub(crate) fn invalidating_keys<C: AnyCall>(
        &self,
        keys: impl IntoIterator<Item = Data> + Send + 'static,
        call: C,
    ) -> C {
        self.on_end_if_cached(call, |cache, indeterminate| {
            keys.into_iter().for_each(|key| cache.store.invalidate(&key, indeterminate));
        })
    }

    /// Wraps a call that may change any entry.
    pub(crate) fn invalidating_all<C: AnyCall>(&self, call: C) -> C {
        self.on_end_if_cached(call, |cache, indeterminate| {
            cache.store.invalidate_all(indeterminate)
        })
    }

    pub(super) fn destroying(&self, call: Call<()>) -> Call<()> {
        self.on_end_if_cached(self.invalidating_all(call), |cache, _| cache.note_destroyed())
    }

    fn on_end_if_cached<C: AnyCall>(
        &self,
        call: C,
        ended: impl FnOnce(&Cache, bool) + Send + 'static,
    ) -> C {
        match self.cache.clone() {
            Some(cache) => call.on_end(move |indeterminate| ended(&cache, indeterminate)),
            None => call,
        }
    }
}

impl<K, V> EntryGuard<K, V> {
    /// As [`Map::invalidating`].
    pub(crate) fn invalidating<C: AnyCall>(&self, key: &Data, call: C) -> C {
        self.map.invalidating(key, call)
    }
}
