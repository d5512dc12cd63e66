//! Changes to a cache's entries.

use crate::cluster::Incoming;
use crate::error::Result;
use crate::protocol::codec::types::CacheEventData;
use crate::proxy::arguments::present;
use crate::serialization::FromData;

/// What happened to an entry of a cache. Members report neither an eviction nor a `clear`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CacheEventKind {
    /// A key got its first value.
    Created,
    /// A key got another value.
    Updated,
    /// An entry was removed.
    Removed,
    /// An entry outlived its [`ExpiryPolicy`](super::ExpiryPolicy).
    Expired,
}

/// A change to an entry of a cache.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias = "CacheEntryEvent")]
pub struct CacheEvent<K, V> {
    kind: CacheEventKind,
    key: K,
    value: Option<V>,
    old_value: Option<V>,
}

impl<K, V> CacheEvent<K, V> {
    /// What happened.
    pub fn kind(&self) -> CacheEventKind {
        self.kind
    }

    /// The entry's key.
    pub fn key(&self) -> &K {
        &self.key
    }

    /// The new value, unless the entry is gone.
    pub fn value(&self) -> Option<&V> {
        self.value.as_ref()
    }

    /// The value before, unless the entry is new.
    pub fn old_value(&self) -> Option<&V> {
        self.old_value.as_ref()
    }

    /// The key, the new value and the old value.
    pub fn into_parts(self) -> (K, Option<V>, Option<V>) {
        (self.key, self.value, self.old_value)
    }
}

impl<K: FromData, V: FromData> CacheEvent<K, V> {
    /// Leaves out the other kinds, which tell Java's synchronous listeners that a call is done.
    pub(crate) fn read_all(values: Incoming<'_>, changes: &[CacheEventData]) -> Result<Vec<Self>> {
        let mut events = Vec::new();
        for CacheEventData { cache_event_type, data_key, data_value, data_old_value, .. } in changes
        {
            // The last value of an entry that is gone comes in place of the new one.
            let (kind, value, old_value) = match cache_event_type {
                1 => (CacheEventKind::Created, data_value, &None),
                2 => (CacheEventKind::Updated, data_value, data_old_value),
                3 => (CacheEventKind::Removed, &None, data_value),
                4 => (CacheEventKind::Expired, &None, data_value),
                _ => continue,
            };
            events.push(Self {
                kind,
                key: values.value(present(data_key.as_ref())?)?,
                value: values.optional(value.as_ref())?,
                old_value: values.optional(old_value.as_ref())?,
            });
        }
        Ok(events)
    }
}
