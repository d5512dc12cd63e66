//! Turning values into the bytes that Java makes of them, and back. No I/O.
//!
//! Keys and values are types that implement [`ToData`] and [`FromData`]. The built-in ones are
//! listed there; for a struct, derive [`Compact`], [`Portable`] or [`Identified`], or wrap it in
//! [`Json`]. [`Value`] reads anything, and a [`Serializer`] works without a cluster.

mod builtin;
mod collections;
mod compact;
mod config;
mod custom;
mod encoding;
mod hash_order;
mod identified;
mod input;
pub(crate) mod java;
mod json;
mod opaque;
mod output;
mod partitioning;
mod portable;
mod schema_search;
mod serializer;
mod stored;
mod time;
mod traits;
pub(crate) mod type_id;
mod value;

pub use collections::ArrayList;
pub(crate) use collections::AsHashSet;
pub use compact::{
    Compact, CompactField, CompactReader, CompactWriter, FieldKind, GenericRecord,
    GenericRecordBuilder, SchemaField,
};
pub(crate) use compact::{Schema, ValueForm};
pub use config::{ByteOrder, SerializationConfig};
pub use custom::{ByteArraySerializer, Custom, GlobalSerializer, Object, StreamSerializer};
pub use encoding::{Readable, Writable};
pub use hazelcast_derive::{Compact, Identified, Portable};
pub use identified::Identified;
pub use input::ObjectDataInput;
pub use java::{Java, JavaInput, JavaObject};
pub use json::Json;
pub use output::ObjectDataOutput;
pub(crate) use partitioning::AsTask;
pub use partitioning::PartitioningStrategy;
pub use portable::{
    ClassField, FieldType, Portable, PortableField, PortableReader, PortableRecord, PortableWriter,
};
pub(crate) use schema_search::Unsent;
pub use serializer::Serializer;
pub use stored::StoredAs;
pub use time::{LocalDate, LocalDateTime, OffsetDateTime};
pub use traits::{FromData, ToData};
pub(crate) use value::convert;
pub use value::{Collection, Entries, Value};
pub use {bigdecimal, jiff, uuid};

pub use crate::serialize_as;

/// What the derives expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use super::compact::derived::{
        JsonField, NamedVariants, shape_with, unknown_variant, unwritable_variant,
    };
    pub use super::compact::{Element, Shape, Slot, ValueForm};
    pub use super::identified::in_identified_field;
    pub use super::stored::{Convert, convert_items};
    pub use super::{
        CompactField, CompactReader, CompactWriter, ObjectDataInput, ObjectDataOutput,
    };
}

/// How many objects may lie inside one another.
const MAX_DEPTH: u8 = 128;

/// The depth of what lies inside an object at `depth`.
#[inline]
fn deeper(depth: u8) -> crate::Result<u8> {
    if depth < MAX_DEPTH {
        return Ok(depth + 1);
    }
    Err(crate::Error::serialization(format_args!(
        "objects are nested more than {MAX_DEPTH} levels deep"
    )))
}

/// Names the field, and the type that has it, in an error.
#[cold]
fn in_field(error: crate::Error, name: &str, owner: impl std::fmt::Display) -> crate::Error {
    error.context(format_args!("field `{name}` of {owner}"))
}

#[cold]
fn in_item(error: crate::Error, index: usize) -> crate::Error {
    error.context(format_args!("item {index}"))
}

#[cold]
fn unexpected_null() -> crate::Error {
    crate::Error::serialization("found null, which only an `Option` can hold")
}

#[cold]
fn missing_field() -> crate::Error {
    crate::Error::serialization("the writer did not have it; make it an `Option` or give a default")
}

#[cold]
fn mismatch(expected: impl std::fmt::Display, found: impl std::fmt::Display) -> crate::Error {
    crate::Error::serialization(format_args!("expected {expected}, found {found}"))
}
