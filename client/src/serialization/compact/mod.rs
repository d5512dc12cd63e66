//! Compact: a schema id, the fixed-size fields, the other fields, then the offsets of those.
//!
//! The steps for one field are forced inline, so that a derived type compiles to straight code. Not
//! so in debug builds, where that would make a wide struct's frame too large to nest.

mod array;
mod collections;
pub(super) mod derived;
mod dynamic;
mod element;
mod field;
mod kind;
mod layout;
mod offsets;
mod reader;
mod record;
mod registry;
mod schema;
mod writer;

pub use element::Element;
pub use field::{CompactField, Shape, ValueForm};
pub use kind::FieldKind;
pub use reader::CompactReader;
pub use record::{GenericRecord, GenericRecordBuilder};
pub(super) use registry::Registry;
pub(crate) use schema::Schema;
pub use schema::Slot;
pub use writer::CompactWriter;

use crate::Result;

/// A struct in Hazelcast's Compact format, which members can query without having its class.
///
/// Derive it, or implement it and call [`serialize_as!`](super::serialize_as):
///
/// ```
/// use hazelcast::serialization::{CompactReader, CompactWriter, SchemaField, serialize_as};
/// use hazelcast::{Compact, Result};
///
/// struct Point(i32, i32);
///
/// impl Compact for Point {
///     const TYPE_NAME: &str = "point";
///     const FIELDS: &[SchemaField] = &[SchemaField::of::<i32>("x"), SchemaField::of::<i32>("y")];
///
///     fn write_compact(&self, writer: &mut CompactWriter<'_>) -> Result<()> {
///         writer.write("x", &self.0)?;
///         writer.write("y", &self.1)
///     }
///
///     fn read_compact(reader: &CompactReader<'_>) -> Result<Self> {
///         Ok(Self(reader.read("x")?, reader.read_or_else("y", || 0)?))
///     }
/// }
///
/// serialize_as!(Point: Compact);
/// ```
pub trait Compact: Sized + 'static {
    /// The name by which every language knows the type.
    const TYPE_NAME: &'static str;

    /// The fields, in the order in which they are written. The order of those whose size varies
    /// shows in the bytes, so for a key it must be the order of Java's serializer.
    const FIELDS: &'static [SchemaField];

    #[doc(hidden)]
    const HAS_PARTITION_KEY: bool = false;

    /// Writes each of [`FIELDS`](Self::FIELDS) in turn.
    ///
    /// # Errors
    /// If a field is outside the range of its Java type.
    fn write_compact(&self, writer: &mut CompactWriter<'_>) -> Result<()>;

    /// Reads an object, whose writer may have had other fields.
    ///
    /// # Errors
    /// If a field that it needs is missing, or is of another kind.
    fn read_compact(reader: &CompactReader<'_>) -> Result<Self>;
}

/// The name and the kind of a field of a [`Compact`] type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SchemaField {
    pub(crate) name: &'static str,
    /// For a map, the kind of the field of its keys.
    pub(crate) kind: FieldKind,
    /// For a map, the kind of the field of its values.
    values: Option<FieldKind>,
}

impl SchemaField {
    /// A field that holds a `T`.
    pub const fn of<T: CompactField>(name: &'static str) -> Self {
        Self::shaped(name, T::FIELD_SHAPE)
    }

    #[doc(hidden)]
    pub const fn shaped(name: &'static str, shape: Shape) -> Self {
        Self { name, kind: shape.kind, values: shape.values }
    }

    /// The same field, of the kind that also holds null.
    #[doc(hidden)]
    #[must_use]
    pub const fn nullable(self) -> Self {
        Self { kind: self.kind.nullable(), ..self }
    }
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        impl<T: Compact> Compact for $pointer {
            const TYPE_NAME: &'static str = T::TYPE_NAME;
            const FIELDS: &'static [SchemaField] = T::FIELDS;
            const HAS_PARTITION_KEY: bool = T::HAS_PARTITION_KEY;

            fn write_compact(&self, writer: &mut CompactWriter<'_>) -> Result<()> {
                T::write_compact(self, writer)
            }

            fn read_compact(reader: &CompactReader<'_>) -> Result<Self> {
                T::read_compact(reader).map(Self::new)
            }
        }
    )*};
}
pointers!(Box<T>, std::sync::Arc<T>);
