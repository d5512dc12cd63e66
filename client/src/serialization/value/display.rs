//! Printing a [`Value`] for people.

use std::fmt::{self, Display, Formatter};

use jiff::Timestamp;

use super::Value;
use crate::serialization::{GenericRecord, PortableRecord, java, type_id};

/// Strings are quoted and escaped, so that no text can pass for structure.
impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => value.fmt(f),
            Self::I8(value) => value.fmt(f),
            Self::I16(value) => value.fmt(f),
            Self::I32(value) => value.fmt(f),
            Self::I64(value) => value.fmt(f),
            Self::F32(value) => fmt::Debug::fmt(value, f),
            Self::F64(value) => fmt::Debug::fmt(value, f),
            Self::Char(unit) => match char::from_u32((*unit).into()) {
                Some(letter) => write!(f, "{letter:?}"),
                None => write!(f, "'\\u{{{unit:x}}}'"),
            },
            Self::String(text) => write!(f, "{text:?}"),
            Self::Uuid(value) => value.fmt(f),
            Self::BigInteger(value) => value.fmt(f),
            Self::BigDecimal(value) => value.fmt(f),
            Self::Date(millis) => match Timestamp::from_millisecond(*millis) {
                Ok(instant) => instant.fmt(f),
                Err(_) => write!(f, "Date({millis})"),
            },
            Self::LocalDate(value) => value.fmt(f),
            Self::LocalTime(value) => value.fmt(f),
            Self::LocalDateTime(value) => value.fmt(f),
            Self::OffsetDateTime(value) => value.fmt(f),
            Self::Json(text) => f.write_str(text),
            Self::Class(name) => write!(f, "class {name}"),
            Self::Bytes(bytes) => write!(f, "b\"{}\"", bytes.escape_ascii()),
            Self::BoolArray(items) => write!(f, "{items:?}"),
            Self::CharArray(units) => list(f, units.iter().copied().map(Self::Char)),
            Self::I16Array(items) => write!(f, "{items:?}"),
            Self::I32Array(items) => write!(f, "{items:?}"),
            Self::I64Array(items) => write!(f, "{items:?}"),
            Self::F32Array(items) => write!(f, "{items:?}"),
            Self::F64Array(items) => write!(f, "{items:?}"),
            Self::StringArray(items) => list(f, items.iter().cloned().map(Self::from)),
            Self::Array(items) => list(f, items),
            Self::Collection(collection) => list(f, &collection.items),
            Self::Map(map) => pairs(f, map.entries.iter().map(|(key, value)| (key, value))),
            Self::Compact(record) => record.fmt(f),
            Self::Portable(record) => record.fmt(f),
            Self::Object(object) => write!(f, "{object:?}"),
            Self::Opaque(data) => java::print_payload(data, f).unwrap_or_else(|| {
                write!(f, "<{}, {} bytes>", type_id::name(data.type_id()), data.payload().len())
            }),
        }
    }
}

impl Display for GenericRecord {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} ", self.type_name())?;
        pairs(f, self.fields().map(|(name, _, value)| (name, value)))
    }
}

impl Display for PortableRecord {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "Portable({}, {}) ", self.factory_id(), self.class_id())?;
        pairs(f, self.fields().map(|(name, _, value)| (name, value)))?;
        self.raw_data().map_or(Ok(()), |raw| write!(f, " + {} raw bytes", raw.len()))
    }
}

fn list(f: &mut Formatter<'_>, items: impl IntoIterator<Item: Display>) -> fmt::Result {
    f.write_str("[")?;
    for (index, item) in items.into_iter().enumerate() {
        write!(f, "{}{item}", separator(index))?;
    }
    f.write_str("]")
}

fn pairs<'a>(
    f: &mut Formatter<'_>,
    pairs: impl Iterator<Item = (impl Display, &'a Value)>,
) -> fmt::Result {
    f.write_str("{")?;
    for (index, (key, value)) in pairs.enumerate() {
        write!(f, "{}{key}: {value}", separator(index))?;
    }
    f.write_str("}")
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { ", " }
}
