//! Portable: ids and a version, a table of positions, then each field with its name and type.

mod dynamic;
mod field;
mod field_type;
mod reader;
mod record;
mod writer;

use std::fmt;

pub use field::PortableField;
pub use field_type::FieldType;
pub use reader::PortableReader;
pub use record::PortableRecord;
pub use writer::PortableWriter;

use super::{ByteOrder, ObjectDataInput, ObjectDataOutput, SerializationConfig, type_id};
use crate::{Error, Result};

/// A struct in Hazelcast's Portable format, which Compact has replaced for new types.
///
/// Derive it, or implement it and call [`serialize_as!`](super::serialize_as):
///
/// ```
/// use hazelcast::serialization::{ClassField, PortableReader, PortableWriter, serialize_as};
/// use hazelcast::{Portable, Result};
///
/// struct Order {
///     id: i64,
///     note: String,
/// }
///
/// impl Portable for Order {
///     const FACTORY_ID: i32 = 1;
///     const CLASS_ID: i32 = 2;
///     const FIELDS: &[ClassField] = &[ClassField::of::<i64>("id")];
///
///     fn write_portable(&self, writer: &mut PortableWriter<'_>) -> Result<()> {
///         writer.write("id", &self.id)?;
///         writer.raw_data().write(&self.note)
///     }
///
///     fn read_portable(reader: &PortableReader<'_>) -> Result<Self> {
///         Ok(Self { id: reader.read("id")?, note: reader.raw_data()?.read()? })
///     }
/// }
///
/// serialize_as!(Order: Portable);
/// ```
pub trait Portable: Sized {
    /// Java's `getFactoryId`.
    const FACTORY_ID: i32;
    /// Java's `getClassId`. Never 0.
    const CLASS_ID: i32;
    /// Java's `getClassVersion`. `None` stands for the client's
    /// [`portable_version`](super::SerializationConfig::portable_version).
    const VERSION: Option<i32> = None;
    /// The class definition. Members keep one for each version, and find fields by their place in
    /// it, so it must list the fields in Java's order, and any change needs a new version.
    const FIELDS: &'static [ClassField];

    /// Writes each of [`FIELDS`](Self::FIELDS) once, and then any raw data.
    ///
    /// # Errors
    /// If a field is outside the range of its Java type.
    fn write_portable(&self, writer: &mut PortableWriter<'_>) -> Result<()>;

    /// Reads an object, which may be of another version.
    ///
    /// # Errors
    /// If a field that it needs is missing, or is of another type.
    fn read_portable(reader: &PortableReader<'_>) -> Result<Self>;
}

impl<T: Portable> Portable for Box<T> {
    const FACTORY_ID: i32 = T::FACTORY_ID;
    const CLASS_ID: i32 = T::CLASS_ID;
    const VERSION: Option<i32> = T::VERSION;
    const FIELDS: &'static [ClassField] = T::FIELDS;

    fn write_portable(&self, writer: &mut PortableWriter<'_>) -> Result<()> {
        T::write_portable(self, writer)
    }

    fn read_portable(reader: &PortableReader<'_>) -> Result<Self> {
        T::read_portable(reader).map(Self::new)
    }
}

/// The name and the type of a field in the class definition of a [`Portable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClassField {
    name: &'static str,
    field_type: FieldType,
}

impl ClassField {
    /// A field that holds a `T`.
    pub const fn of<T: PortableField>(name: &'static str) -> Self {
        Self { name, field_type: T::TYPE }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Class {
    pub(super) factory_id: i32,
    pub(super) class_id: i32,
}

impl Class {
    fn of<T: Portable>() -> Self {
        Self { factory_id: T::FACTORY_ID, class_id: T::CLASS_ID }
    }

    fn write(self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.write(&self.factory_id)?;
        out.write(&self.class_id)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Portable class {} of factory {}", self.class_id, self.factory_id)
    }
}

impl ObjectDataInput<'_> {
    pub(super) fn read_portable_class(&mut self) -> Result<Class> {
        Ok(Class { factory_id: self.read()?, class_id: self.read()? })
    }
}

fn version_of<T: Portable>(config: &SerializationConfig) -> Result<i32> {
    let version = T::VERSION.unwrap_or(config.portable_version);
    if version < 0 || T::CLASS_ID == 0 {
        return Err(Error::serialization(format_args!(
            "{} has version {version}, but a class id is never 0 and a version never negative",
            Class::of::<T>()
        )));
    }
    Ok(version)
}

/// A field's name as Java writes it: the low byte of each UTF-16 unit.
fn wire_name(name: &str) -> impl Iterator<Item = u8> + Clone {
    name.encode_utf16().map(|unit| unit as u8)
}

/// Whether `bytes`, which were written at position `origin`, hold a Portable. Its table shows
/// that: all its positions fall within it. Such bytes cannot be copied to another position.
pub(super) fn holds_portable(bytes: &[u8], origin: usize, order: ByteOrder) -> bool {
    const COUNT: usize = 20;
    const TABLE: usize = 24;
    let number =
        |at: usize| Some(i32::from_be_bytes(order.arrange(*bytes.get(at..)?.first_chunk()?)));
    let size = |at| usize::try_from(number(at)?).ok();
    let starts_portable = |at: usize| {
        let count = size(at + COUNT).filter(|&count| count < bytes.len())?;
        let body = origin + at + TABLE + (count + 1) * 4;
        let end = size(at + COUNT - 4)?;
        let first = if count == 0 { body } else { size(at + TABLE)? };
        Some(body <= first && first <= end && end <= origin + bytes.len())
    };
    (0..bytes.len())
        .any(|at| number(at) == Some(type_id::PORTABLE) && starts_portable(at) == Some(true))
}
