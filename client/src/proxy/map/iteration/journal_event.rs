//! One change in a map's event journal.

use crate::cluster::Incoming;
use crate::error::{Error, Result};
use crate::map::EventKind;
use crate::protocol::Data;
use crate::proxy::query::result::{MAP_FACTORY, expect_class, or_null};
use crate::serialization::{FromData, ObjectDataInput};

const JOURNAL_EVENT: i32 = 132;

/// A change that a [`Journal`](super::Journal) has read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JournalEvent<K, V> {
    kind: EventKind,
    key: K,
    value: Option<V>,
    old_value: Option<V>,
}

impl<K, V> JournalEvent<K, V> {
    /// What happened: the entry was added, updated, removed, loaded or evicted. Expiry is eviction.
    pub fn kind(&self) -> EventKind {
        self.kind
    }

    /// The entry's key.
    pub fn key(&self) -> &K {
        &self.key
    }

    /// The new value, if there is one.
    pub fn value(&self) -> Option<&V> {
        self.value.as_ref()
    }

    /// The value before, if there was one.
    pub fn old_value(&self) -> Option<&V> {
        self.old_value.as_ref()
    }

    /// The key, the new value and the old value.
    pub fn into_parts(self) -> (K, Option<V>, Option<V>) {
        (self.key, self.value, self.old_value)
    }
}

pub(super) fn read<K: FromData, V: FromData>(
    data: &Data,
    values: Incoming<'_>,
) -> Result<JournalEvent<K, V>> {
    let Stored { flag, parts: [key, value, old_value] } = values.value(data)?;
    let unknown = || Error::serialization(format_args!("a journal event has the type {flag}"));
    Ok(JournalEvent {
        kind: EventKind::from_flag(flag).ok_or_else(unknown)?,
        key: values.value(&or_null(key)?)?,
        value: values.optional(value.as_ref())?,
        old_value: values.optional(old_value.as_ref())?,
    })
}

struct Stored {
    flag: i32,
    parts: [Option<Data>; 3],
}

impl FromData for Stored {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        expect_class(input, type_id, (MAP_FACTORY, JOURNAL_EVENT), "a journal event")?;
        let flag = input.read()?;
        let mut part = || input.read::<Option<Vec<u8>>>()?.map(Data::from_bytes).transpose();
        Ok(Self { flag, parts: [part()?, part()?, part()?] })
    }
}
