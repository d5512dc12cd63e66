//! [`Map`], and the types of its calls and events.

pub(super) mod batch;
mod cached;
mod converted;
mod entry_view;
mod iteration;
mod load;
mod query;
mod query_cache;
mod stored_entry;
mod update;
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
pub use self::load::LoadCall;
pub use self::query_cache::{QueryCache, QueryCacheCall, QueryCacheChange, QueryCacheState};
pub(crate) use self::stored_entry::StoredEntry;
pub use self::update::UpdateCall;
pub use self::write::WriteCall;
pub use super::entry_events::{EntryEvent, EntrySubscribeCall, EventKind};
pub use super::exports::map::*;
pub use super::exports::root::Map;
pub use super::lock::LockCall;
use super::lock::NO_OWNER;
use super::near_cache::{Kind, NearCaches};
use super::object::Object;
pub use super::query::index::{Index, UniqueKeyForm};
use crate::cluster::{Call, Cluster};
use crate::protocol::Data;

impl<K: Send + 'static, V: Send + 'static> Map<K, V> {
    pub(crate) fn open(cluster: &Cluster, caches: Arc<NearCaches>, name: &str) -> Call<Self> {
        let create = Object::create(cluster, Self::SERVICE, name);
        Call::composite(async move {
            let object = create.await?;
            Ok(Map { cache: caches.open(Kind::Map, &object).await?, object, types: PhantomData })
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
}
