//! An entry with what its member knows about it.

use std::time::{Duration, SystemTime};

use crate::cluster::Incoming;
use crate::error::Result;
use crate::protocol::codec::map::GetEntryViewResponse;
use crate::serialization::FromData;

/// An entry and its statistics.
///
/// The hits and the times of past events need `per-entry-stats-enabled` in the map's configuration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntryView<K, V> {
    /// The key.
    pub key: K,
    /// The value.
    pub value: V,
    /// The memory that the entry takes on its member, in bytes.
    pub cost: u64,
    /// How often it was updated.
    pub version: u64,
    /// How often it was read.
    pub hits: Option<u64>,
    /// When it was created.
    pub creation_time: Option<SystemTime>,
    /// When it was last read.
    pub last_access_time: Option<SystemTime>,
    /// When it was last written.
    pub last_update_time: Option<SystemTime>,
    /// When it was last written to the map store.
    pub last_stored_time: Option<SystemTime>,
    /// When it will expire, if ever.
    pub expiration_time: Option<SystemTime>,
    /// How long it lives after a write, if that is limited.
    pub ttl: Option<Duration>,
    /// How long it lives unused, if that is limited.
    pub max_idle: Option<Duration>,
}

impl<K: FromData, V: FromData> EntryView<K, V> {
    pub(crate) fn read(
        response: GetEntryViewResponse,
        values: Incoming<'_>,
    ) -> Result<Option<Self>> {
        let GetEntryViewResponse { response: Some(view), max_idle } = response else {
            return Ok(None);
        };
        Ok(Some(Self {
            key: values.value(&view.key)?,
            value: values.value(&view.value)?,
            cost: view.cost.try_into().unwrap_or(0),
            version: view.version.try_into().unwrap_or(0),
            hits: view.hits.try_into().ok(),
            creation_time: time(view.creation_time),
            last_access_time: time(view.last_access_time),
            last_update_time: time(view.last_update_time),
            last_stored_time: time(view.last_stored_time),
            expiration_time: time(view.expiration_time),
            ttl: duration(view.ttl),
            max_idle: duration(max_idle),
        }))
    }
}

impl<K, V> EntryView<K, V> {
    pub(super) fn convert<K2, V2>(
        self,
        convert: impl FnOnce((K, V)) -> Result<(K2, V2)>,
    ) -> Result<EntryView<K2, V2>> {
        let (key, value) = convert((self.key, self.value))?;
        Ok(EntryView {
            key,
            value,
            cost: self.cost,
            version: self.version,
            hits: self.hits,
            creation_time: self.creation_time,
            last_access_time: self.last_access_time,
            last_update_time: self.last_update_time,
            last_stored_time: self.last_stored_time,
            expiration_time: self.expiration_time,
            ttl: self.ttl,
            max_idle: self.max_idle,
        })
    }
}

/// Members write -1 or 0 for "unknown", and the largest long for "never".
fn duration(millis: i64) -> Option<Duration> {
    (1..i64::MAX).contains(&millis).then(|| Duration::from_millis(millis.unsigned_abs()))
}

fn time(millis: i64) -> Option<SystemTime> {
    SystemTime::UNIX_EPOCH.checked_add(duration(millis)?)
}
