//! Values kept as JSON text, which members can query.

use std::any::type_name;
use std::borrow::Borrow;
use std::ops::{Deref, DerefMut};

use ref_cast::{RefCastCustom, ref_cast_custom};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::stored::Convert;
use super::{FromData, ObjectDataInput, ObjectDataOutput, ToData, ValueForm, type_id};
use crate::{Error, Result, serialize_as};

/// Stores a serde type as Java's `HazelcastJsonValue`.
///
/// As a key it matches only the very same text, so spacing and the order of fields count.
/// [`Value::Json`](super::Value::Json) reads and writes the text untouched.
///
/// # Queries on numbers
/// Members read a JSON number as an `i64`, or as an `f64` if it has a point.
///
/// - **Decimals compare as text.** serde writes `BigDecimal` and `rust_decimal::Decimal` as strings,
///   so `attr("total").gt(10)` matches `"9.5"`. Use a [`Compact`](trait@super::Compact) field, or
///   whole cents.
/// - **An integer past `i64::MAX` cannot be queried.** It is stored and read exactly, but a
///   predicate on its attribute fails or passes over the entry. Write such ids as strings.
#[doc(alias = "HazelcastJsonValue")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, RefCastCustom)]
#[repr(transparent)]
pub struct Json<T>(pub T);

impl<T> Json<T> {
    /// Views a borrowed value as JSON, so that it can be written without a clone.
    ///
    /// ```no_run
    /// # use hazelcast::{Json, Map, Result};
    /// async fn save(carts: &Map<i64, Json<Vec<String>>>, cart: &Vec<String>) -> Result<()> {
    ///     carts.set(&1, Json::from_ref(cart)).await
    /// }
    /// ```
    #[ref_cast_custom]
    pub const fn from_ref(value: &T) -> &Self;
}

impl<T: Serialize> ToData for Json<T> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        let length_at = out.reserve(size_of::<i32>());
        let start = out.position();
        serde_json::to_writer(&mut *out.buffer, &self.0).map_err(write_error::<T>)?;
        out.put_size_at(length_at, out.position() - start);
        Ok(type_id::JSON)
    }
}

impl<T: DeserializeOwned> FromData for Json<T> {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        input.expect_type(type_id::JSON, type_id)?;
        from_text(input.read_str()?).map(Self)
    }
}

impl<T: Serialize + DeserializeOwned> Convert<String> for Json<T> {
    fn store(&self) -> Result<impl Borrow<String>> {
        to_sorted_text(&self.0)
    }

    fn restore(text: String) -> Result<Self> {
        from_text(&text).map(Self)
    }
}

serialize_as!(
    @field [<T>] Json<T> => String, [T: Serialize + DeserializeOwned + 'static],
    ValueForm::Class("com.hazelcast.core.HazelcastJsonValue")
);

/// The text of a field. Its keys are sorted, so that equal hash maps give equal text.
pub(super) fn to_sorted_text<T: Serialize>(value: &T) -> Result<String> {
    let mut tree = serde_json::to_value(value).map_err(write_error::<T>)?;
    tree.sort_all_objects();
    Ok(tree.to_string())
}

pub(super) fn from_text<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| read_error::<T>(text, &error))
}

#[cold]
fn write_error<T>(error: serde_json::Error) -> Error {
    Error::serialization(format_args!("cannot write {} as JSON: {error}", type_name::<T>()))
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
