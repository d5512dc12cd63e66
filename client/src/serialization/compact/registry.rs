//! Schemas by id.

use std::sync::{Arc, LazyLock};

use arc_swap::ArcSwap;
use rustc_hash::FxHashMap;

use super::Schema;

/// Read without a lock. Schemas are few, and each is added once, so adding copies the table.
#[derive(Debug, Default)]
pub(in crate::serialization) struct Registry(ArcSwap<FxHashMap<i64, Arc<Schema>>>);

impl Registry {
    /// The schemas of what this process serialized apart from any cluster. Such bytes may be read
    /// by, or sent through, any serializer; an id is a fingerprint, so it means the same to all.
    pub(in crate::serialization) fn published() -> &'static Self {
        static PUBLISHED: LazyLock<Registry> = LazyLock::new(Registry::default);
        &PUBLISHED
    }

    pub(in crate::serialization) fn insert(&self, schema: &Arc<Schema>) {
        if !self.contains(schema.id()) {
            self.0.rcu(|schemas| {
                let mut schemas = FxHashMap::clone(schemas);
                schemas.insert(schema.id(), Arc::clone(schema));
                schemas
            });
        }
    }

    pub(in crate::serialization) fn contains(&self, id: i64) -> bool {
        self.0.load().contains_key(&id)
    }

    pub(in crate::serialization) fn get(&self, id: i64) -> Option<Arc<Schema>> {
        self.0.load().get(&id).cloned()
    }

    pub(in crate::serialization) fn all(&self) -> Vec<Arc<Schema>> {
        self.0.load().values().cloned().collect()
    }
}
