//! The Near Cache: copies of a map's values in the client, and their invalidation.
//!
//! | Status of a cache | Meaning | Goes on to |
//! | --- | --- | --- |
//! | Idle | It has no background task | Starting, at the next miss or the next handle |
//! | Starting | It registers its invalidation listener, and for a map fetches each partition's sequence | Serving, or BackingOff if the members refuse |
//! | Serving | It caches reads, except while its listener is missing on a member | BackingOff when the map is destroyed |
//! | BackingOff | It waits, so as not to register on a map that is still being destroyed | Idle |
//!
//! In every other case than an uninterrupted Serving, the store is paused: empty, and taking nothing.
//!
//! Invariant: a value is served only if no invalidation that covers its key has come since its read
//! was sent. A read takes a [`Reservation`] first, which an invalidation cancels. This client's
//! writes invalidate as they end, and a gap in a partition's sequence invalidates the partition.

mod access;
mod cache;
mod entry;
mod invalidations;
mod kind;
mod replicated;
mod sequences;
mod settings;
mod shared;
mod statistics;
mod store;

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

pub(crate) use self::access::invalidation_hooks;
pub(crate) use self::cache::Cache;
use self::entry::Entry;
pub(crate) use self::kind::Kind;
pub use self::settings::NearCache;
pub(crate) use self::settings::NearCacheRules;
pub use self::shared::SharedCall;
pub use self::statistics::NearCacheStatistics;
pub(crate) use self::store::Reservation;
use super::object::Object;
use crate::error::Result;

/// The caches of one client. A cache lives while it has a handle, or its map exists.
pub(crate) struct NearCaches {
    rules: NearCacheRules,
    open: Mutex<BTreeMap<CacheId, Weak<Cache>>>,
}

type CacheId = (Arc<str>, Kind);

impl NearCaches {
    pub(crate) fn new(rules: NearCacheRules) -> Self {
        Self { rules, open: Mutex::default() }
    }

    /// The one cache of `map`, if the rules give it any.
    pub(crate) async fn open(&self, kind: Kind, map: &Object) -> Result<Option<Arc<Cache>>> {
        let Some(settings) = self.rules.find(kind, &map.name)? else { return Ok(None) };
        let cache = {
            let (mut open, id) = (self.open.lock(), (Arc::clone(&map.name), kind));
            open.get(&id).and_then(Weak::upgrade).unwrap_or_else(|| {
                let cache = Arc::new(Cache::new(kind, map, settings.clone()));
                open.retain(|_, cache| cache.strong_count() > 0);
                open.insert(id, Arc::downgrade(&cache));
                cache
            })
        };
        // Offline, it starts at the first miss.
        map.cluster.unless_offline(cache.started(&map.cluster)).await?;
        Ok(Some(cache))
    }

    /// The cache of the map called `name`, if it has one now.
    pub(crate) fn find(&self, name: &Arc<str>) -> Option<Arc<Cache>> {
        self.open.lock().get(&(Arc::clone(name), Kind::Map))?.upgrade()
    }

    /// Empties every cache, also those that the members tell of no changes.
    pub(crate) fn clear(&self) {
        self.open
            .lock()
            .values()
            .filter_map(Weak::upgrade)
            .for_each(|cache| cache.store.invalidate_all(false));
    }

    /// In the order of the maps' names.
    pub(crate) fn statistics(&self) -> Vec<NearCacheStatistics> {
        let open = self.open.lock();
        open.values().filter_map(Weak::upgrade).map(|cache| cache.store.statistics()).collect()
    }
}
