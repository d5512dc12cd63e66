//! Reads through a Near Cache, and the hooks by which a handle's writes invalidate it.

use std::cell::Cell;
use std::sync::Arc;

use super::{Cache, Entry};
use crate::cluster::{CachedResult, Call, Cluster, Incoming, Serialized, SingleCall};
use crate::error::Result;
use crate::protocol::{Data, DataSource};
use crate::serialization::{FromData, ToData};

/// The largest buffer that a thread keeps for serializing keys.
const KEY_BUFFER_LIMIT: usize = 64 * 1024;

thread_local! {
    static KEY_BUFFER: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

impl Cache {
    /// The value under `key`: from the cache, or else from the cluster and into the cache.
    pub(crate) fn get<V: FromData + Send + 'static>(
        self: &Arc<Self>,
        cluster: &Cluster,
        key: &(impl ToData + ?Sized),
    ) -> Call<Option<V>> {
        Call::unless_failed(|| match self.find(&cluster.outgoing().data(key))? {
            Some(entry) => Ok(Call::cached(cluster, entry)),
            None => {
                let key = cluster.serialize(key)?;
                Ok(Call::composite(Arc::clone(self).get_and_cache(cluster.clone(), key)))
            }
        })
    }

    fn find(&self, key: &dyn DataSource) -> Result<Option<Arc<Entry>>> {
        let mut buffer = KEY_BUFFER.try_with(Cell::take).unwrap_or_default();
        buffer.clear();
        key.write_to(&mut buffer)?;
        let entry = self.store.find(&buffer);
        if buffer.capacity() <= KEY_BUFFER_LIMIT {
            let _ = KEY_BUFFER.try_with(|kept| kept.set(buffer));
        }
        Ok(entry)
    }

    async fn get_and_cache<V: FromData>(
        self: Arc<Self>,
        cluster: Cluster,
        key: Serialized,
    ) -> Result<Option<V>> {
        // Another read may have brought it since this call was made.
        let value = match self.store.read(key.data()).filter(|_| !cluster.is_closing()) {
            Some(value) => value,
            None => {
                self.start(&cluster);
                let reservation = self.store.reserve(key.data());
                let call = {
                    let (out, state) = (cluster.outgoing(), &self.store.state);
                    state.kind.get::<Data>(&out, &state.map, out.reuse(&key))
                };
                let value = call.await?;
                reservation.map_or(Ok(()), |reservation| reservation.fill(value.as_ref()))?;
                value
            }
        };
        cluster.read(|values| values.optional(value.as_ref())).await
    }
}

impl<V: FromData> CachedResult<Option<V>> for Entry {
    fn value(&self, values: Incoming<'_>) -> Option<Result<Option<V>>> {
        self.read().map(|value| values.optional(value))
    }

    fn fetch_remote(&self, cluster: &Cluster) -> SingleCall<Option<V>> {
        self.state.kind.get(&cluster.outgoing(), &self.state.map, self.key())
    }
}

/// Gives a handle the methods that wrap its writes. It needs a field `cache: Option<Arc<Cache>>`.
macro_rules! invalidation_hooks {
    ($handle:ident) => {
        const _: () = {
            use $crate::cluster::{AnyCall, Call};
            use $crate::protocol::Data;
            use $crate::proxy::near_cache::Cache;
            use $crate::serialization::ToData;

            impl<K, V> $handle<K, V> {
                /// Wraps a call that may change the entry for `key`.
                pub(crate) fn invalidating<C: AnyCall>(
                    &self,
                    key: &(impl ToData + ?Sized),
                    call: C,
                ) -> C {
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
                        for key in keys {
                            cache.store.invalidate(&key, indeterminate);
                        }
                    })
                }

                /// Wraps a call that may change any entry.
                pub(crate) fn invalidating_all<C: AnyCall>(&self, call: C) -> C {
                    self.on_end_if_cached(call, |cache, indeterminate| {
                        cache.store.invalidate_all(indeterminate)
                    })
                }

                pub(crate) fn destroying(&self, call: Call<()>) -> Call<()> {
                    let call = self.invalidating_all(call);
                    self.on_end_if_cached(call, |cache, _| cache.note_destroyed())
                }

                fn on_end_if_cached<C: AnyCall>(
                    &self,
                    call: C,
                    ended: impl FnOnce(&Cache, bool) + Send + 'static,
                ) -> C {
                    match self.cache.clone() {
                        Some(cache) => {
                            call.on_end(move |indeterminate| ended(&cache, indeterminate))
                        }
                        None => call,
                    }
                }
            }
        };
    };
}
pub(crate) use invalidation_hooks;
