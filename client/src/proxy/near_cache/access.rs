//! Reads through a Near Cache, and the hooks by which a handle's writes invalidate it.

use std::any::Any;
use std::cell::Cell;
use std::sync::Arc;
use std::time::Duration;

use super::{Cache, Entry};
use crate::cluster::{CachedResult, Call, Cluster, Serialized, SingleCall};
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
    #[inline]
    pub(crate) fn get<V: FromData + Send + 'static>(
        self: &Arc<Self>,
        cluster: &Cluster,
        key: &(impl ToData + ?Sized),
    ) -> Call<Option<V>> {
        match self.find(&cluster.outgoing().data(key)) {
            Ok(Some(entry)) => Call::cached(
                cluster,
                CachedResult {
                    entry,
                    value: |entry, values| Some(values.optional(as_entry(entry).read()?)),
                    fetch_remote,
                },
            ),
            Ok(None) => self.miss(cluster, key),
            Err(error) => Call::failed(error),
        }
    }

    #[cold]
    pub(super) fn miss<V: FromData + Send + 'static>(
        self: &Arc<Self>,
        cluster: &Cluster,
        key: &(impl ToData + ?Sized),
    ) -> Call<Option<V>> {
        Call::unless_failed(|| {
            let key = cluster.serialize(key)?;
            Ok(Call::composite(Arc::clone(self).get_and_cache(cluster.clone(), key)))
        })
    }

    pub(super) fn find(&self, key: &dyn DataSource) -> Result<Option<Arc<Entry>>> {
        with_key(key, |key| self.store.find(key))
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

#[inline]
fn as_entry(entry: &dyn Any) -> &Entry {
    entry.downcast_ref().expect("only entries are cached")
}

/// Serializes `key` without allocating.
#[inline]
pub(super) fn with_key<T>(
    key: &(impl DataSource + ?Sized),
    find: impl FnOnce(&[u8]) -> T,
) -> Result<T> {
    let mut buffer = KEY_BUFFER.try_with(Cell::take).unwrap_or_default();
    buffer.clear();
    key.write_to(&mut buffer)?;
    let found = find(&buffer);
    if buffer.capacity() <= KEY_BUFFER_LIMIT {
        let _ = KEY_BUFFER.try_with(|kept| kept.set(buffer));
    }
    Ok(found)
}

fn fetch_remote<V: FromData>(
    entry: &dyn Any,
    cluster: &Cluster,
    limit: Option<Duration>,
) -> Call<Option<V>> {
    let entry = as_entry(entry);
    let call = entry.state.kind.get(&cluster.outgoing(), &entry.state.map, entry.key());
    limit.into_iter().fold(call, SingleCall::timeout).into()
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
