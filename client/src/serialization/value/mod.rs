//! A value of any type.

mod codec;
mod compare;
mod display;

use std::borrow::Cow;
use std::sync::Arc;

use bigdecimal::BigDecimal;
use bigdecimal::num_bigint::BigInt;
use jiff::civil;
use uuid::Uuid;

use super::{
    FromData, GenericRecord, LocalDate, LocalDateTime, Object, OffsetDateTime, PortableRecord,
    Schema, Serializer, ToData, type_id,
};
use crate::{Data, Result};

/// Whatever a cluster holds, read without knowing its type. Written back, it gives the same payload.
///
/// `{}` prints it for people. [`of`](Self::of) and [`to`](Self::to) convert from and to any type.
/// A key's partition key is no part of its payload: to use such a key again, read it as [`Data`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Java's null.
    #[default]
    Null,
    /// `Boolean`.
    Bool(bool),
    /// `Byte`.
    I8(i8),
    /// `Short`.
    I16(i16),
    /// `Integer`.
    I32(i32),
    /// `Long`.
    I64(i64),
    /// `Float`.
    F32(f32),
    /// `Double`.
    F64(f64),
    /// `Character`: a UTF-16 unit, which may be half of a surrogate pair.
    Char(u16),
    /// `String`.
    String(String),
    /// `UUID`.
    Uuid(Uuid),
    /// `BigInteger`.
    BigInteger(BigInt),
    /// `BigDecimal`, with its scale.
    BigDecimal(BigDecimal),
    /// `java.util.Date`, as milliseconds since 1970.
    Date(i64),
    /// `LocalDate`.
    LocalDate(LocalDate),
    /// `LocalTime`.
    LocalTime(civil::Time),
    /// `LocalDateTime`.
    LocalDateTime(LocalDateTime),
    /// `OffsetDateTime`.
    OffsetDateTime(OffsetDateTime),
    /// The text of a `HazelcastJsonValue`.
    Json(String),
    /// The name of a `Class`.
    Class(String),
    /// `byte[]`.
    Bytes(Vec<u8>),
    /// `boolean[]`.
    BoolArray(Vec<bool>),
    /// `char[]`.
    CharArray(Vec<u16>),
    /// `short[]`.
    I16Array(Vec<i16>),
    /// `int[]`.
    I32Array(Vec<i32>),
    /// `long[]`.
    I64Array(Vec<i64>),
    /// `float[]`.
    F32Array(Vec<f32>),
    /// `double[]`.
    F64Array(Vec<f64>),
    /// `String[]`.
    StringArray(Vec<Option<String>>),
    /// `Object[]`, and in a record any array that has no variant of its own.
    Array(Vec<Value>),
    /// A list, a set or a queue; also an `Optional`, and a map entry as its key and its value.
    Collection(Collection),
    /// A map.
    Map(Entries),
    /// A Compact object.
    Compact(GenericRecord),
    /// A Portable object of a class that is not registered.
    Portable(PortableRecord),
    /// What a registered class, factory or serializer read.
    Object(Object),
    /// A Java-serialized object, which [`to`](Self::to) reads as a [`JavaObject`](super::JavaObject)
    /// or as the matching type; or an object whose ids are not registered. Nothing marks the end of
    /// the latter, so a collection that holds one is opaque too.
    Opaque(Data),
}

impl Value {
    /// What `value` reads back as, with the default settings.
    ///
    /// # Errors
    /// If it cannot be serialized.
    pub fn of<T: ToData + ?Sized>(value: &T) -> Result<Self> {
        convert(value)
    }

    /// Reads this value as a `T`, with the default settings.
    ///
    /// # Errors
    /// If it is of another type, or out of `T`'s range.
    pub fn to<T: FromData>(&self) -> Result<T> {
        convert(self)
    }

    /// Whether this is [`Null`](Self::Null).
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// Visits the schema of each Compact object within.
    pub(super) fn for_each_schema(&self, visit: &mut dyn FnMut(&Arc<Schema>)) {
        match self {
            Self::Compact(record) => {
                visit(record.schema());
                record.fields().for_each(|(_, _, value)| value.for_each_schema(visit));
            }
            Self::Array(items) | Self::Collection(Collection { items, .. }) => {
                items.iter().for_each(|item| item.for_each_schema(visit));
            }
            Self::Map(map) => map.entries.iter().for_each(|(key, value)| {
                key.for_each_schema(visit);
                value.for_each_schema(visit);
            }),
            _ => {}
        }
    }
}

/// Reads `value` as a `T`, through its serialized form.
pub(crate) fn convert<T: FromData>(value: &(impl ToData + ?Sized)) -> Result<T> {
    let serializer = Serializer::shared();
    serializer.read(&serializer.serialize(value)?)
}

/// The items of one of Java's collections, which remembers its class and its comparator.
#[derive(Clone, Debug, PartialEq)]
pub struct Collection {
    type_id: i32,
    comparator: Option<Box<Value>>,
    items: Vec<Value>,
}

impl Collection {
    /// The Java class, such as `ArrayList`.
    pub fn class_name(&self) -> Cow<'static, str> {
        type_id::name(self.type_id)
    }

    /// The items, in the order in which they were written.
    pub fn items(&self) -> &[Value] {
        &self.items
    }

    /// Takes the items.
    pub fn into_items(self) -> Vec<Value> {
        self.items
    }
}

/// The entries of one of Java's maps, which remembers its class and its comparator.
#[derive(Clone, Debug, PartialEq)]
pub struct Entries {
    type_id: i32,
    comparator: Option<Box<Value>>,
    entries: Vec<(Value, Value)>,
}

impl Entries {
    /// The Java class, such as `HashMap`.
    pub fn class_name(&self) -> Cow<'static, str> {
        type_id::name(self.type_id)
    }

    /// The keys and their values, in the order in which they were written.
    pub fn entries(&self) -> &[(Value, Value)] {
        &self.entries
    }

    /// Takes the entries.
    pub fn into_entries(self) -> Vec<(Value, Value)> {
        self.entries
    }
}

macro_rules! conversions {
    ($($variant:ident: $($type:ty),*;)*) => {$($(
        impl From<$type> for Value {
            #[inline]
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*)*};
}
conversions! {
    Bool: bool;
    I8: i8;
    I16: i16;
    I32: i32;
    I64: i64;
    F32: f32;
    F64: f64;
    Char: u16;
    String: String, &String, &str;
    Uuid: Uuid;
    BigInteger: BigInt;
    BigDecimal: BigDecimal;
    LocalDate: LocalDate, civil::Date;
    LocalTime: civil::Time;
    LocalDateTime: LocalDateTime, civil::DateTime;
    OffsetDateTime: OffsetDateTime;
    Bytes: Vec<u8>;
    BoolArray: Vec<bool>;
    CharArray: Vec<u16>;
    I16Array: Vec<i16>;
    I32Array: Vec<i32>;
    I64Array: Vec<i64>;
    F32Array: Vec<f32>;
    F64Array: Vec<f64>;
    StringArray: Vec<Option<String>>;
    Array: Vec<Value>;
    Compact: GenericRecord;
    Portable: PortableRecord;
    Object: Object;
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, T::into)
    }
}
