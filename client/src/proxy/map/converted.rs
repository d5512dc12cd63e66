//! A view of a map through a user's conversions.

use std::fmt;
use std::sync::Arc;

use hazelcast_derive::blocking_api;

use super::{EntryView, Map};
use crate::cluster::Call;
use crate::error::{Error, Result};
use crate::protocol::Data;
use crate::serialization::{FromData, ToData};

type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// A pair of functions between a type `T` of yours and the type `S` in which it is stored.
///
/// ```
/// use std::net::IpAddr;
/// use hazelcast::map::Conversion;
///
/// let addresses = Conversion::new(|text: String| Ok(text.parse()?), |ip: &IpAddr| Ok(ip.to_string()));
/// assert!(addresses.parse("127.0.0.1".to_owned())?.is_loopback());
/// # Ok::<(), hazelcast::Error>(())
/// ```
pub struct Conversion<T, S> {
    parse: Arc<dyn Fn(S) -> Result<T, BoxError> + Send + Sync>,
    format: Arc<Format<T, S>>,
}

type Format<T, S> = dyn Fn(&T) -> Result<S, BoxError> + Send + Sync;

impl<T, S> Conversion<T, S> {
    /// `parse` reads what is stored, and `format` makes it. For keys, equal ones must format alike.
    pub fn new(
        parse: impl Fn(S) -> Result<T, BoxError> + Send + Sync + 'static,
        format: impl Fn(&T) -> Result<S, BoxError> + Send + Sync + 'static,
    ) -> Self {
        Self { parse: Arc::new(parse), format: Arc::new(format) }
    }

    /// Reads a stored value.
    ///
    /// # Errors
    /// The function's, as the source of an [`ErrorKind::Serialization`](crate::ErrorKind::Serialization).
    pub fn parse(&self, stored: S) -> Result<T> {
        (self.parse)(stored).map_err(|cause| failure::<T>("parse", cause))
    }

    /// Makes the value to store.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse).
    pub fn format(&self, value: &T) -> Result<S> {
        (self.format)(value).map_err(|cause| failure::<T>("format", cause))
    }
}

fn failure<T>(verb: &str, cause: BoxError) -> Error {
    Error::serialization(format_args!("cannot {verb} a {}: {cause}", std::any::type_name::<T>()))
        .with_source(cause)
}

impl<T: Clone + 'static> Conversion<T, T> {
    /// Leaves values as they are, for a view that converts only its keys or only its values.
    pub fn identity() -> Self {
        Self::new(Ok, |value| Ok(value.clone()))
    }
}

impl<T, S> Clone for Conversion<T, S> {
    fn clone(&self) -> Self {
        Self { parse: Arc::clone(&self.parse), format: Arc::clone(&self.format) }
    }
}

impl<T, S> fmt::Debug for Conversion<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Conversion").finish_non_exhaustive()
    }
}

/// A [`Map`] of `SK` to `SV`, seen as one of `K` to `V`. Made by [`Map::converted`]; cheap to clone.
///
/// A conversion that fails gives its error in place of the call's result. If it is `format`,
/// nothing is sent. A predicate sees what is stored.
pub struct ConvMap<K, V, SK = Data, SV = Data> {
    pub(crate) map: Map<SK, SV>,
    pub(crate) keys: Conversion<K, SK>,
    pub(crate) values: Conversion<V, SV>,
}

#[blocking_api]
impl<SK, SV> Map<SK, SV> {
    /// A view of the map in which keys and values pass through conversions of yours.
    #[blocking_api(wrap)]
    pub fn converted<K, V>(
        &self,
        keys: Conversion<K, SK>,
        values: Conversion<V, SV>,
    ) -> ConvMap<K, V, SK, SV> {
        ConvMap { map: self.clone(), keys, values }
    }
}

#[blocking_api]
impl<K, V, SK, SV> ConvMap<K, V, SK, SV> {
    /// Deletes the map and its entries from the cluster.
    pub fn destroy(&self) -> Call<()> {
        self.map.destroy()
    }

    /// The map under the view.
    #[blocking_api(wrap)]
    pub fn stored(&self) -> Map<SK, SV> {
        self.map.clone()
    }

    pub(super) fn parse_entry(&self, (key, value): (SK, SV)) -> Result<(K, V)> {
        Ok((self.keys.parse(key)?, self.values.parse(value)?))
    }
}

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static, SK, SV> ConvMap<K, V, SK, SV>
where
    SK: ToData + FromData + Send + 'static,
    SV: ToData + FromData + Send + 'static,
{
    /// The entry for `key` with its statistics.
    pub fn entry_view(&self, key: &K) -> Call<Option<EntryView<K, V>>> {
        let view = self.clone();
        let parse = move |entry: EntryView<SK, SV>| entry.convert(|entry| view.parse_entry(entry));
        Call::unless_failed(|| Ok(self.map.entry_view(&self.keys.format(key)?)))
            .and_then(|entry| entry.map(parse).transpose())
    }
}

impl<K, V, SK, SV> Clone for ConvMap<K, V, SK, SV> {
    fn clone(&self) -> Self {
        self.map.converted(self.keys.clone(), self.values.clone())
    }
}
