//! Iteration through a view's conversions.

use std::borrow::Borrow;

use hazelcast_derive::blocking_api;

use super::{Drain, Scan};
use crate::error::Result;
use crate::map::{ConvMap, Conversion};
use crate::predicate::Predicate;
use crate::serialization::FromData;

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static, SK, SV> ConvMap<K, V, SK, SV>
where
    SK: FromData + Send + 'static,
    SV: FromData + Send + 'static,
{
    /// As [`Map::stream_keys`](crate::Map::stream_keys), through the view's conversions.
    #[blocking_api(wrap)]
    pub fn stream_keys(&self) -> Scan<K> {
        self.map.stream_keys().converted(parser(&self.keys))
    }

    /// As [`Map::stream_values`](crate::Map::stream_values), through the view's conversions.
    #[blocking_api(wrap)]
    pub fn stream_values(&self) -> Scan<V> {
        self.map.stream_values().converted(parser(&self.values))
    }

    /// As [`Map::stream_entries`](crate::Map::stream_entries), through the view's conversions.
    #[blocking_api(wrap)]
    pub fn stream_entries(&self) -> Scan<(K, V)> {
        self.map.stream_entries().converted(self.entry_parser())
    }

    /// As [`Map::stream_keys_where`](crate::Map::stream_keys_where). The predicate sees what is stored.
    #[blocking_api(wrap)]
    pub fn stream_keys_where(&self, predicate: impl Borrow<Predicate>) -> Scan<K> {
        self.map.stream_keys_where(predicate).converted(parser(&self.keys))
    }

    /// As [`Map::stream_values_where`](crate::Map::stream_values_where). The predicate sees what is stored.
    #[blocking_api(wrap)]
    pub fn stream_values_where(&self, predicate: impl Borrow<Predicate>) -> Scan<V> {
        self.map.stream_values_where(predicate).converted(parser(&self.values))
    }

    /// As [`Map::stream_entries_where`](crate::Map::stream_entries_where). The predicate sees what is stored.
    #[blocking_api(wrap)]
    pub fn stream_entries_where(&self, predicate: impl Borrow<Predicate>) -> Scan<(K, V)> {
        self.map.stream_entries_where(predicate).converted(self.entry_parser())
    }

    /// As [`Map::drain`](crate::Map::drain). An entry that cannot be parsed stays in the map.
    #[blocking_api(wrap)]
    pub fn drain(&self) -> Drain<K, V> {
        Drain::new(&self.map, self.entry_parser())
    }

    fn entry_parser(&self) -> impl Fn((SK, SV)) -> Result<(K, V)> + use<K, V, SK, SV> {
        let view = self.clone();
        move |entry| view.parse_entry(entry)
    }
}

fn parser<T, S>(conversion: &Conversion<T, S>) -> impl Fn(S) -> Result<T> + use<T, S> {
    let conversion = conversion.clone();
    move |stored| conversion.parse(stored)
}
