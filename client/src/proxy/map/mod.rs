//! [`Map`], and the types of its calls and events.

mod batch;
mod cached;
mod converted;
mod entry_view;
mod iteration;
mod partition_lost;
mod query;
mod write;

use std::marker::PhantomData;
use std::sync::Arc;

use hazelcast_derive::blocking_api;

pub use self::batch::BatchCall;
pub use self::converted::{ConvMap, Conversion};
pub use self::entry_view::EntryView;
pub use self::iteration::{
    Drain, Journal, JournalCall, JournalCursor, JournalEvent, Lazy, Scan, ScanCursor,
};
pub use self::partition_lost::PartitionLost;
pub use self::write::WriteCall;
use super::entry_events::entry_events;
pub use super::entry_events::{EntryEvent, EntrySubscribeCall, EventKind};
pub use super::lock::LockCall;
use super::lock::{NO_OWNER, key_locks};
use super::near_cache::{Cache, NearCaches};
use super::object::{Object, handle};
pub use super::query::index::{Index, UniqueKeyForm};
use crate::cluster::{Call, Cluster};
use crate::protocol::Data;

/// The methods of the `proxy:` blocks in protocol-defs/Map.yaml.
#[allow(unused_imports)]
mod generated {
    use super::{ConvMap, EntryGuard, Map, NO_OWNER, WriteCall};
    use crate::proxy::TryCall;
    use crate::proxy::lock::next_id;
    use crate::proxy::query::predicate::Predicate;

    include!(concat!(env!("OUT_DIR"), "/proxy/map.rs"));
}

const SERVICE: &str = "hz:impl:mapService";

/// A map whose entries are spread over the members by key. Cheap to clone.
///
/// Keys are compared in serialized form, so `1i32` and `1i64` are different keys. Methods take
/// borrowed forms, as those of `HashMap` do: a `Map<String, _>` takes `&str`.
///
/// A write to a key that is [locked](Self::lock) waits until it is free.
pub struct Map<K, V> {
    object: Object,
    cache: Option<Arc<Cache>>,
    types: PhantomData<fn() -> (K, V)>,
}

handle!(Map<K, V>);
key_locks!(Map, EntryGuard, map);
entry_events!(Map, map, |key, predicate, include_value, listener_flags| {
    (None, None) => AddEntryListener { include_value, listener_flags },
    (Some(key), None) => AddEntryListenerToKey { key, include_value, listener_flags },
    (None, Some(predicate)) => AddEntryListenerWithPredicate { predicate, include_value, listener_flags },
    (Some(key), Some(predicate)) => AddEntryListenerToKeyWithPredicate { key, predicate, include_value, listener_flags },
});

impl<K: Send + 'static, V: Send + 'static> Map<K, V> {
    pub(crate) fn open(cluster: &Cluster, caches: Arc<NearCaches>, name: &str) -> Call<Self> {
        let create = Object::create(cluster, SERVICE, name);
        Call::composite(async move {
            let object = create.await?;
            Ok(Map { cache: caches.open(&object).await?, object, types: PhantomData })
        })
    }
}

#[blocking_api]
impl<K, V> Map<K, V> {
    /// Deletes the map and its entries from the cluster. Using it again creates it anew.
    pub fn destroy(&self) -> Call<()> {
        self.destroying(self.object.destroy())
    }

    /// The same map with other types for its keys and values.
    #[blocking_api(wrap)]
    pub fn cast<K2, V2>(&self) -> Map<K2, V2> {
        Map { object: self.object.clone(), cache: self.cache.clone(), types: PhantomData }
    }

    /// The same map with its keys and values left in serialized form.
    #[blocking_api(wrap)]
    pub fn raw(&self) -> Map<Data, Data> {
        self.cast()
    }

    /// For the client's background work.
    fn detached(&self) -> Self {
        Self { object: self.object.detached(), ..self.clone() }
    }

    fn object(&self) -> &Object {
        &self.object
    }
}

impl<K, V> Clone for Map<K, V> {
    fn clone(&self) -> Self {
        self.cast()
    }
}
