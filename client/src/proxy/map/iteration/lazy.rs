//! Values that are deserialized only if they turn out to be needed.

use std::fmt;
use std::marker::PhantomData;

use hazelcast_derive::blocking_api;

use crate::cluster::Call;
use crate::error::Result;
use crate::map::Map;
use crate::protocol::Data;
use crate::serialization::{FromData, ObjectDataInput, ObjectDataOutput, ToData};

/// A `T` that is still serialized; [`Map::deserialize`] reads it. It can be stored again as it is.
///
/// It shares the memory of the reply that it came in, and keeps that alive.
pub struct Lazy<T> {
    data: Data,
    decoded: PhantomData<fn() -> T>,
}

#[blocking_api]
impl<K, V> Map<K, V> {
    /// The same map, with values that are deserialized only when given to [`deserialize`](Self::deserialize).
    #[blocking_api(wrap)]
    pub fn lazy(&self) -> Map<K, Lazy<V>> {
        self.cast()
    }

    /// Deserializes a value. This asks the cluster only for a Compact schema that the client lacks.
    pub fn deserialize<T: FromData + Send + 'static>(&self, value: &Lazy<T>) -> Call<T> {
        self.object.cluster.deserialize(&value.data)
    }
}

impl<T> FromData for Lazy<T> {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        Ok(Self { data: Data::read_payload(type_id, input)?, decoded: PhantomData })
    }
}

impl<T> ToData for Lazy<T> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.data.write_payload(out)
    }
}

impl<T> Clone for Lazy<T> {
    fn clone(&self) -> Self {
        Self { data: self.data.clone(), decoded: PhantomData }
    }
}

impl<T> fmt::Debug for Lazy<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Lazy").field(&self.data).finish()
    }
}
