//! A serde deserializer of Java's values.

mod failure;
mod reader;

use std::any::type_name;

use bigdecimal::ToPrimitive;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, Deserializer, IntoDeserializer, Visitor};

use self::failure::Failure;
use super::budget::Budget;
use super::jdk::{Form, class_name};
use super::stream::{Item, NodeId, Payload};
use super::{Document, is_java};
use crate::serialization::{MAX_DEPTH, Value, deeper};
use crate::{Error, Result};

/// What the values at one level of nesting share.
#[derive(Clone, Copy)]
pub(super) struct Level<'a> {
    pub(super) budget: &'a Budget,
    pub(super) time_zone: Option<&'a TimeZone>,
    pub(super) depth: u8,
}

struct Reader<'a> {
    level: Level<'a>,
    part: Part<'a>,
    /// The name of the field that holds the part, and of its class.
    field: Option<(&'a str, &'a str)>,
}

enum Part<'a> {
    Item(&'a Document, Item),
    Value(Value),
    /// An item of a `byte[]`, which is as much a `u8` as an `i8`.
    Byte(u8),
    /// An object's fields, whatever else it stands for.
    Fields(&'a Document, NodeId),
}

/// What a serde type asks for, where that changes what it gets.
#[derive(Clone, Copy, PartialEq)]
enum Hint {
    Any,
    U8,
    Integer,
    F32,
    F64,
    Bytes,
    Enum,
    Struct(&'static str),
}

type Outcome<T> = Result<T, Failure>;

impl<'a> Level<'a> {
    pub(super) fn read_node<T: DeserializeOwned>(
        self,
        document: &'a Document,
        node: NodeId,
    ) -> Result<T> {
        self.read(Part::Item(document, Item::Node(node)), class_name(&document.payload.graph, node))
    }

    pub(super) fn read_value<T: DeserializeOwned>(self, value: Value, class: &str) -> Result<T> {
        self.read(Part::Value(value), class)
    }

    fn read<T: DeserializeOwned>(self, part: Part<'a>, class: &str) -> Result<T> {
        T::deserialize(self.reader(part)).map_err(|failure| {
            Error::serialization(format_args!(
                "cannot read Java's `{}` as `{}`: {failure}; print it as a `Value` to see its fields",
                class.escape_debug(),
                type_name::<T>()
            ))
        })
    }

    fn reader(self, part: Part<'a>) -> Reader<'a> {
        Reader { level: self, part, field: None }
    }

    fn inside(self) -> Outcome<Self> {
        let depth = deeper(self.depth).map_err(|_| {
            de::Error::custom(format_args!(
                "objects form a cycle or are nested more than {MAX_DEPTH} levels deep; leave out \
                 the field that leads back, or use a `JavaObject`"
            ))
        });
        depth.map(|depth| Self { depth, ..self })
    }

    fn item<'de, V: Visitor<'de>>(
        self,
        document: &'a Document,
        item: Item,
        hint: Hint,
        visitor: V,
    ) -> Outcome<V::Value> {
        let part = move |item| Part::Item(document, item);
        match (document.interpreter(self.budget).form(item)?, item, hint) {
            (Form::Builtin(value), ..) => self.value(value, hint, visitor),
            (Form::Convertible { text, .. }, ..) => self.value(Value::String(text), hint, visitor),
            (Form::Duration(duration), _, Hint::Struct("Duration")) => {
                self.seconds(duration, visitor)
            }
            (Form::Duration(duration), ..) => visitor.visit_string(duration.to_string()),
            (Form::List(_), Item::Node(node), Hint::Struct(_)) | (Form::Object(node), ..) => {
                self.object(document, node, hint, visitor)
            }
            (Form::List(items), ..) => self.sequence(items.into_iter().map(part), visitor),
            (Form::Map(items), ..) => {
                let pairs = items.as_chunks().0.iter();
                self.map(pairs.map(|&[key, value]| (part(key), part(value))), visitor)
            }
        }
    }

    fn object<'de, V: Visitor<'de>>(
        self,
        document: &'a Document,
        node: NodeId,
        hint: Hint,
        visitor: V,
    ) -> Outcome<V::Value> {
        let graph = &document.payload.graph;
        if hint == Hint::Enum {
            let class = class_name(graph, node);
            self.budget.spend(class.len())?;
            let variant = class.rsplit(['.', '$']).next().unwrap_or(class);
            let entry = [(variant, self.reader(Part::Fields(document, node)))];
            return visitor
                .visit_enum(MapAccessDeserializer::new(MapDeserializer::new(entry.into_iter())));
        }
        let level = self.inside()?;
        let mut fields = Vec::new();
        for field in graph.fields(node) {
            let name = field.name();
            self.budget.spend(name.len())?;
            let part = Part::Item(document, field.item);
            fields.push((name, Reader { level, part, field: Some((field.name, field.owner)) }));
        }
        visitor.visit_map(MapDeserializer::new(fields.into_iter()))
    }

    fn value<'de, V: Visitor<'de>>(
        self,
        value: Value,
        hint: Hint,
        visitor: V,
    ) -> Outcome<V::Value> {
        let items = match (value, hint) {
            (Value::Array(items), _) => items,
            (Value::Collection(collection), _) => collection.into_items(),
            (Value::Map(map), _) => {
                let entries = map.into_entries().into_iter();
                return self.map(entries.map(|(k, v)| (Part::Value(k), Part::Value(v))), visitor);
            }
            (Value::Opaque(data), _) if is_java(data.type_id()) => {
                let payload =
                    Payload::parse(data.type_id(), data.share(data.payload()), self.budget)?;
                let (root, time_zone) = (Item::Node(payload.graph.root), self.time_zone.cloned());
                let document = Document { payload, partition_hash: [0; 4], time_zone };
                return self.item(&document, root, hint, visitor);
            }
            (value, _) => return self.leaf(value, hint, visitor),
        };
        self.sequence(items.into_iter().map(Part::Value), visitor)
    }

    /// A value that holds no objects.
    fn leaf<'de, V: Visitor<'de>>(self, value: Value, hint: Hint, visitor: V) -> Outcome<V::Value> {
        fn parts<'a, T: Into<Value> + 'a>(
            items: Vec<T>,
        ) -> Box<dyn Iterator<Item = Part<'a>> + 'a> {
            Box::new(items.into_iter().map(|item| Part::Value(item.into())))
        }
        let items = match value {
            Value::Bytes(bytes) if hint == Hint::Bytes => return visitor.visit_byte_buf(bytes),
            Value::Bytes(bytes) => Box::new(bytes.into_iter().map(Part::Byte)),
            Value::BoolArray(items) => parts(items),
            Value::CharArray(items) => parts(items),
            Value::I16Array(items) => parts(items),
            Value::I32Array(items) => parts(items),
            Value::I64Array(items) => parts(items),
            Value::F32Array(items) => parts(items),
            Value::F64Array(items) => parts(items),
            Value::StringArray(items) => parts(items),
            Value::String(_) | Value::Date(_) | Value::OffsetDateTime(_)
                if hint == Hint::Struct("SystemTime") =>
            {
                let text = if let Value::String(text) = value { text } else { value.to_string() };
                let at: Timestamp = text.parse().map_err(<Failure as de::Error>::custom)?;
                return self.seconds(at.duration_since(Timestamp::UNIX_EPOCH), visitor);
            }
            value => return scalar(value, hint, visitor),
        };
        self.sequence(items, visitor)
    }

    /// As serde has the `Duration` and the `SystemTime` of `std`.
    fn seconds<'de, V: Visitor<'de>>(
        self,
        time: jiff::SignedDuration,
        visitor: V,
    ) -> Outcome<V::Value> {
        let parts = [time.as_secs(), time.subsec_nanos().into()];
        SeqDeserializer::new(parts.into_iter()).deserialize_any(visitor)
    }

    fn sequence<'de, V: Visitor<'de>>(
        self,
        items: impl Iterator<Item = Part<'a>>,
        visitor: V,
    ) -> Outcome<V::Value> {
        let level = self.inside()?;
        SeqDeserializer::new(items.map(|item| level.reader(item))).deserialize_any(visitor)
    }

    fn map<'de, V: Visitor<'de>>(
        self,
        entries: impl Iterator<Item = (Part<'a>, Part<'a>)>,
        visitor: V,
    ) -> Outcome<V::Value> {
        let level = self.inside()?;
        let entries = entries.map(|(key, value)| (level.reader(key), level.reader(value)));
        visitor.visit_map(MapDeserializer::new(entries))
    }
}

/// serde's floats take any number, by a cast.
fn would_round(value: &Value, hint: Hint) -> bool {
    let whole = match *value {
        Value::I32(number) => i128::from(number),
        Value::I64(number) => i128::from(number),
        Value::F64(number) => {
            return hint == Hint::F32 && !number.is_nan() && f64::from(number as f32) != number;
        }
        _ => return false,
    };
    match hint {
        Hint::F32 => whole as f32 as i128 != whole,
        Hint::F64 => whole as f64 as i128 != whole,
        _ => false,
    }
}

fn scalar<'de, V: Visitor<'de>>(value: Value, hint: Hint, visitor: V) -> Outcome<V::Value> {
    let wants_integer = matches!(hint, Hint::Integer | Hint::U8);
    match value {
        _ if would_round(&value, hint) => {
            Err(de::Error::custom("the number would be rounded; use the type that Java has"))
        }
        Value::Null => visitor.visit_unit(),
        Value::Bool(flag) => visitor.visit_bool(flag),
        Value::I8(number) => visitor.visit_i8(number),
        Value::I16(number) => visitor.visit_i16(number),
        Value::I32(number) => visitor.visit_i32(number),
        Value::I64(number) => visitor.visit_i64(number),
        Value::F32(number) => visitor.visit_f32(number),
        Value::F64(number) => visitor.visit_f64(number),
        Value::Char(unit) => match char::from_u32(unit.into()) {
            Some(letter) if !wants_integer => visitor.visit_char(letter),
            _ => visitor.visit_u16(unit),
        },
        Value::String(name) if hint == Hint::Enum => visitor.visit_enum(name.into_deserializer()),
        Value::String(text) | Value::Class(text) | Value::Json(text) => visitor.visit_string(text),
        Value::BigInteger(number) if wants_integer => {
            match (number.to_i64(), number.to_u64(), number.to_i128(), number.to_u128()) {
                (Some(number), ..) => visitor.visit_i64(number),
                (_, Some(number), ..) => visitor.visit_u64(number),
                (_, _, Some(number), _) => visitor.visit_i128(number),
                (.., Some(number)) => visitor.visit_u128(number),
                _ => Err(de::Error::custom("a BigInteger has more than 128 bits")),
            }
        }
        Value::Compact(_) | Value::Portable(_) | Value::Object(_) | Value::Opaque(_) => {
            Err(de::Error::custom("it holds an object in one of Hazelcast's own formats"))
        }
        value => visitor.visit_string(value.to_string()),
    }
}
