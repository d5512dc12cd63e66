//! A view of a kernel map through a user's conversions.

use std::fmt;

use hazelcast::map::Conversion;

use crate::bytes::RawBytes;
use crate::error::Result;
use crate::map::{Codec, KernelMap, Sealed};
use crate::raw::RawMap;

/// A [`RawMap`], seen as a map of `K` to `V`. Made by [`RawMap::converted`]; cheap to clone.
///
/// A conversion that fails gives its error in place of the call's result. If it is `format`, the
/// kernel is not called.
pub struct ConvMap<K, V> {
    map: RawMap,
    pub(crate) keys: Conversion<K, RawBytes>,
    pub(crate) values: Conversion<V, RawBytes>,
}

impl RawMap {
    /// A view of the map in which keys and values pass through [conversions](crate::conversion).
    pub fn converted<K, V>(
        &self,
        keys: Conversion<K, RawBytes>,
        values: Conversion<V, RawBytes>,
    ) -> ConvMap<K, V> {
        ConvMap { map: self.clone(), keys, values }
    }
}

impl<T> Codec<T, T> for Conversion<T, RawBytes> {
    #[inline]
    fn encode(&self, item: &T) -> Result<impl AsRef<[u8]>> {
        Ok(self.format(item)?)
    }

    #[inline]
    fn decode(&self, bytes: RawBytes) -> Result<T> {
        Ok(self.parse(bytes)?)
    }
}

impl<K, V> Sealed for ConvMap<K, V> {}

impl<K, V> KernelMap for ConvMap<K, V> {
    type Key = K;
    type Value = V;
    type BorrowedKey = K;
    type BorrowedValue = V;

    fn key_codec(&self) -> &impl Codec<K, K> {
        &self.keys
    }

    fn value_codec(&self) -> &impl Codec<V, V> {
        &self.values
    }

    fn stored(&self) -> &RawMap {
        &self.map
    }
}

impl<K, V> Clone for ConvMap<K, V> {
    fn clone(&self) -> Self {
        self.map.converted(self.keys.clone(), self.values.clone())
    }
}

impl<K, V> fmt::Debug for ConvMap<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ConvMap").field(&self.map).finish()
    }
}
