//! The methods of a map that give a [`Scan`].

use std::borrow::Borrow;

use hazelcast_derive::blocking_api;

use super::Scan;
use super::reader::Reader;
use super::source::{Row, Source};
use crate::cluster::Incoming;
use crate::error::Result;
use crate::map::Map;
use crate::predicate::{self, Predicate};
use crate::projection::{self, Projection};
use crate::proxy::query::result::or_null;
use crate::serialization::FromData;

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static> Map<K, V> {
    /// All keys, fetched in batches.
    #[blocking_api(wrap)]
    pub fn stream_keys(&self) -> Scan<K>
    where
        K: FromData,
    {
        Scan::new(&self.object, Ok(Source::Keys), Reader::new(key_of))
    }

    /// All values, fetched in batches.
    #[blocking_api(wrap)]
    pub fn stream_values(&self) -> Scan<V>
    where
        V: FromData,
    {
        Scan::new(&self.object, Ok(Source::Entries), Reader::new(value_of))
    }

    /// All entries, fetched in batches.
    ///
    /// ```no_run
    /// async fn list(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<()> {
    ///     let mut entries = stock.stream_entries();
    ///     while let Some(entry) = entries.next().await {
    ///         println!("{:?}", entry?);
    ///     }
    ///     Ok(())
    /// }
    /// ```
    #[doc(alias = "iterator")]
    #[blocking_api(wrap)]
    pub fn stream_entries(&self) -> Scan<(K, V)>
    where
        K: FromData,
        V: FromData,
    {
        Scan::new(&self.object, Ok(Source::Entries), Reader::new(entry_of))
    }

    /// A part of each entry, fetched in batches.
    #[blocking_api(wrap)]
    pub fn stream_projected<R: Send + 'static>(
        &self,
        projection: impl Borrow<Projection<R>>,
    ) -> Scan<R> {
        self.stream_projected_where(predicate::always(), projection)
    }

    /// The keys of the entries that match `predicate`, fetched in batches. Streams use no index.
    #[blocking_api(wrap)]
    pub fn stream_keys_where(&self, predicate: impl Borrow<Predicate>) -> Scan<K>
    where
        K: FromData,
    {
        self.stream_query(predicate.borrow(), &projection::attribute("__key"), true)
    }

    /// The values of the entries that match `predicate`, fetched in batches. Streams use no index.
    #[blocking_api(wrap)]
    pub fn stream_values_where(&self, predicate: impl Borrow<Predicate>) -> Scan<V>
    where
        K: FromData,
        V: FromData,
    {
        self.stream_entries_where(predicate).converted(|(_, value)| Ok(value))
    }

    /// The entries that match `predicate`, fetched in batches. Streams use no index.
    #[blocking_api(wrap)]
    pub fn stream_entries_where(&self, predicate: impl Borrow<Predicate>) -> Scan<(K, V)>
    where
        K: FromData,
        V: FromData,
    {
        self.stream_query(predicate.borrow(), &projection::identity(), true)
    }

    /// A part of each entry that matches `predicate`, fetched in batches. Streams use no index.
    #[blocking_api(wrap)]
    pub fn stream_projected_where<R: Send + 'static>(
        &self,
        predicate: impl Borrow<Predicate>,
        projection: impl Borrow<Projection<R>>,
    ) -> Scan<R> {
        self.stream_query(predicate.borrow(), projection.borrow(), false)
    }

    fn stream_query<R: Send + 'static>(
        &self,
        predicate: &Predicate,
        projection: &Projection<R>,
        keyed: bool,
    ) -> Scan<R> {
        let source = Source::query(&self.object.cluster, predicate, projection, keyed);
        let read = projection.read;
        Scan::new(&self.object, source, Reader::new(move |row: &Row, values| read(&row.0, values)))
    }
}

pub(super) fn entry_of<K: FromData, V: FromData>(
    row: &Row,
    values: Incoming<'_>,
) -> Result<(K, V)> {
    Ok((key_of(row, values)?, value_of(row, values)?))
}

pub(super) fn key_of<K: FromData>((key, _): &Row, values: Incoming<'_>) -> Result<K> {
    values.value(key)
}

pub(super) fn value_of<V: FromData>((_, value): &Row, values: Incoming<'_>) -> Result<V> {
    match value {
        Some(value) => values.value(value),
        None => values.value(&or_null(None)?),
    }
}
