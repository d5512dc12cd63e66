//! Values kept as JSON text, which members can query.

use std::any::type_name;
use std::ops::{Deref, DerefMut};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{FromData, ObjectDataInput, ObjectDataOutput, ToData, type_id};
use crate::{Error, Result};

/// Stores a serde type as Java's `HazelcastJsonValue`.
///
/// As a key it matches only the very same text, so spacing and the order of fields count.
/// [`Value::Json`](super::Value::Json) reads and writes the text untouched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Json<T>(pub T);

impl<T: Serialize> ToData for Json<T> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        let length_at = out.reserve(size_of::<i32>());
        let start = out.position();
        serde_json::to_writer(&mut *out.buffer, &self.0).map_err(|error| {
            Error::serialization(format_args!("cannot write {} as JSON: {error}", type_name::<T>()))
        })?;
        out.put_size_at(length_at, out.position() - start);
        Ok(type_id::JSON)
    }
}

impl<T: DeserializeOwned> FromData for Json<T> {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        input.expect_type(type_id::JSON, type_id)?;
        let text = input.read_str()?;
        serde_json::from_str(text).map(Self).map_err(|error| read_error::<T>(text, &error))
    }
}

/// Reads again to find the field at fault, which would slow down a read that succeeds.
#[cold]
fn read_error<T: DeserializeOwned>(text: &str, error: &serde_json::Error) -> Error {
    let mut reader = serde_json::Deserializer::from_str(text);
    let place = match serde_path_to_error::deserialize::<_, T>(&mut reader) {
        Err(traced) if traced.path().iter().len() > 0 => format!("field `{}`: ", traced.path()),
        _ => String::new(),
    };
    Error::serialization(format_args!("cannot read JSON as {}: {place}{error}", type_name::<T>()))
}

impl<T> From<T> for Json<T> {
    fn from(value: T) -> Self {
        Self(value)
    }
}

impl<T> Deref for Json<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Json<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
