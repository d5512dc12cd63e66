//! A user's value inside a query.

use std::fmt;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::serialization::{ObjectDataOutput, ToData, Value};

/// A value that a predicate holds.
///
/// Numbers, text and whatever else converts to a [`Value`] convert to this by themselves. Wrap any
/// other type with [`Operand::new`].
#[derive(Clone)]
pub struct Operand(Repr);

#[derive(Clone)]
enum Repr {
    Value(Value),
    Builtin(Box<Builtin>),
    Object(&'static str, Arc<dyn ToData + Send + Sync>),
    /// Builders cannot fail, so a bad argument fails the call that would send it.
    Invalid(&'static str),
}

impl Operand {
    /// Any value that can be sent. To be compared, its class on the members must be `Comparable`.
    pub fn new<T: ToData + Send + Sync + 'static>(value: T) -> Self {
        Self(Repr::Object(std::any::type_name::<T>(), Arc::new(value)))
    }

    pub(super) fn invalid(reason: &'static str) -> Self {
        Self(Repr::Invalid(reason))
    }

    pub(super) fn is_null(&self) -> bool {
        matches!(self.0, Repr::Value(Value::Null))
    }
}

impl<T: Into<Value>> From<T> for Operand {
    fn from(value: T) -> Self {
        Self(Repr::Value(value.into()))
    }
}

impl ToData for Operand {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        match &self.0 {
            Repr::Value(value) => value.write_payload(out),
            Repr::Builtin(builtin) => builtin.write_payload(out),
            Repr::Object(_, object) => object.write_payload(out),
            Repr::Invalid(reason) => Err(Error::invalid_argument(reason)),
        }
    }
}

impl fmt::Debug for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Value(value) => value.fmt(f),
            Repr::Builtin(builtin) => builtin.fmt(f),
            Repr::Object(type_name, _) => f.write_str(type_name),
            Repr::Invalid(reason) => write!(f, "<{reason}>"),
        }
    }
}

/// An object of one of the members' own `IdentifiedDataSerializable` classes.
#[derive(Clone, Debug)]
pub(super) struct Builtin {
    pub(super) factory: i32,
    pub(super) class: i32,
    pub(super) fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub(super) enum Field {
    Text(Option<String>),
    Texts(Vec<String>),
    Flag(bool),
    /// A `long` or a `double` that is zero, which have the same bytes.
    Zero,
    Object(Operand),
    Objects(Vec<Operand>),
}

impl Builtin {
    /// This object, unless one of `paths` is blank.
    pub(super) fn into_operand<'a>(self, mut paths: impl Iterator<Item = &'a String>) -> Operand {
        if paths.any(|path| path.trim().is_empty()) {
            return Operand::invalid(BLANK_PATH);
        }
        Operand(Repr::Builtin(Box::new(self)))
    }
}

pub(super) const BLANK_PATH: &str = "an attribute's path must not be empty";

impl Field {
    pub(super) fn text(text: impl Into<String>) -> Self {
        Self::Text(Some(text.into()))
    }
}

impl ToData for Builtin {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        let type_id = out.write_identified_header(self.factory, self.class);
        for field in &self.fields {
            match field {
                Field::Text(text) => out.write(text),
                Field::Texts(texts) => out.write(texts),
                Field::Flag(flag) => out.write(flag),
                Field::Zero => out.write(&0i64),
                Field::Object(object) => out.write_object(object),
                Field::Objects(objects) => write_objects(out, objects),
            }?;
        }
        Ok(type_id)
    }
}

pub(super) fn write_objects(out: &mut ObjectDataOutput<'_>, objects: &[impl ToData]) -> Result<()> {
    let count = i32::try_from(objects.len())
        .map_err(|_| Error::invalid_argument("a query has more values than Java can hold"))?;
    out.write(&count)?;
    objects.iter().try_for_each(|object| out.write_object(object))
}
