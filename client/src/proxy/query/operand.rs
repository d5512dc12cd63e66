//! A user's value inside a query.

use std::borrow::Cow;
use std::fmt;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use crate::error::{Error, Result};
use crate::serialization::{ObjectDataOutput, ToData, Value};

/// A value that a predicate holds.
///
/// Every scalar that can be a [field](crate::serialization::CompactField) converts to this by
/// itself, and so does whatever converts to a [`Value`]. Wrap any other type with [`Operand::new`].
#[derive(Clone)]
pub struct Operand(Repr);

#[derive(Clone)]
enum Repr {
    Value(Value),
    /// A scalar that is one class as a whole key or value, and another as a field.
    Forms {
        whole: Box<Value>,
        field: Box<Value>,
    },
    Builtin(Box<Builtin>),
    Object(&'static str, Arc<dyn ToData + Send + Sync>),
    /// Builders cannot fail, so a bad argument fails the call that would send it.
    Invalid(&'static str),
    /// The same, for a scalar that Java cannot hold.
    Failed(Error),
}

impl Operand {
    /// Any value that can be sent. To be compared, its class on the members must be `Comparable`.
    pub fn new<T: ToData + Send + Sync + 'static>(value: T) -> Self {
        Self(Repr::Object(std::any::type_name::<T>(), Arc::new(value)))
    }

    #[doc(hidden)]
    pub fn scalar(value: &impl ToData) -> Self {
        Self(match (Value::of(value), value.to_field_form()) {
            (Ok(whole), Some(field)) => Repr::Forms { whole: whole.into(), field: field.into() },
            (Ok(whole), None) => Repr::Value(whole),
            (Err(error), _) => Repr::Failed(error),
        })
    }

    /// The operand as it is compared with the attribute at `path`.
    pub(super) fn adapt_to(&mut self, path: &str) {
        match &mut self.0 {
            Repr::Forms { field, .. } if !matches!(path, "this" | "__key") => {
                self.0 = Repr::Value(std::mem::take(field));
            }
            Repr::Failed(error) => {
                *error = error.clone().context(format_args!("the operand for `{path}`"));
            }
            _ => {}
        }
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
        match value.into() {
            // A `u16` is a number in a field. A `Value`, which is larger, has named its class.
            Value::Char(unit) if size_of::<T>() < size_of::<Value>() => Self::scalar(&unit),
            value => Self(Repr::Value(value)),
        }
    }
}

/// The scalars that do not convert to a [`Value`], most because that can fail.
macro_rules! scalars {
    ($($type:ty),*) => {$(
        scalars!(@one $type);
        scalars!(@one &$type);
        scalars!(@one Option<$type>);
    )*};
    (@one $type:ty) => {
        impl From<$type> for Operand {
            #[inline]
            fn from(value: $type) -> Self {
                Self::scalar(&value)
            }
        }
    };
}
scalars!(u8, u32, u64, u128, usize, i128, isize, char, Box<str>, Arc<str>, Cow<'_, str>);
scalars!(IpAddr, Ipv4Addr, Ipv6Addr, Duration, SystemTime);
scalars!(jiff::Timestamp, jiff::ZonedDateTime, jiff::SignedDuration);
#[cfg(feature = "chrono")]
scalars!(chrono::NaiveDate, chrono::NaiveTime, chrono::NaiveDateTime, chrono::TimeDelta);
#[cfg(feature = "chrono")]
scalars!(chrono::DateTime<chrono::Utc>, chrono::DateTime<chrono::FixedOffset>);
#[cfg(feature = "time")]
scalars!(time::Date, time::Time, time::PrimitiveDateTime, time::Duration);
#[cfg(feature = "time")]
scalars!(time::OffsetDateTime, time::UtcDateTime);
#[cfg(feature = "rust_decimal")]
scalars!(rust_decimal::Decimal);

impl ToData for Operand {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        match &self.0 {
            Repr::Value(value) => value.write_payload(out),
            Repr::Forms { whole, .. } => whole.write_payload(out),
            Repr::Builtin(builtin) => builtin.write_payload(out),
            Repr::Object(_, object) => object.write_payload(out),
            Repr::Invalid(reason) => Err(Error::invalid_argument(reason)),
            Repr::Failed(error) => Err(error.clone()),
        }
    }
}

impl fmt::Debug for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Value(value) => value.fmt(f),
            Repr::Forms { whole, .. } => whole.fmt(f),
            Repr::Builtin(builtin) => builtin.fmt(f),
            Repr::Object(type_name, _) => f.write_str(type_name),
            Repr::Invalid(reason) => write!(f, "<{reason}>"),
            Repr::Failed(error) => write!(f, "<{error}>"),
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
