//! serde's `Deserializer`, which turns each of its methods into a hint.

use serde::de::{Deserializer, IntoDeserializer, Visitor};

use super::{Failure, Hint, Item, Outcome, Part, Reader, Value};

impl Reader<'_> {
    fn read<'de, V: Visitor<'de>>(self, hint: Hint, visitor: V) -> Outcome<V::Value> {
        let outcome = match self.part {
            Part::Item(document, item) => self.level.item(document, item, hint, visitor),
            Part::Fields(document, node) => self.level.object(document, node, Hint::Any, visitor),
            Part::Value(value) => self.level.value(value, hint, visitor),
            Part::Byte(byte) if hint == Hint::U8 => visitor.visit_u8(byte),
            Part::Byte(byte) => visitor.visit_i8(byte.cast_signed()),
        };
        outcome.map_err(|failure| failure.in_field(self.field))
    }
}

macro_rules! hints {
    ($($hint:ident: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
            self.read(Hint::$hint, visitor)
        }
    )*)*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Failure;

    hints! {
        Any: deserialize_any;
        U8: deserialize_u8;
        Integer: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
            deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128;
        F32: deserialize_f32;
        F64: deserialize_f64;
        Bytes: deserialize_bytes deserialize_byte_buf;
    }

    serde::forward_to_deserialize_any! {
        bool char str string unit_struct seq tuple tuple_struct map identifier
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.part {
            Part::Fields(..) => visitor.visit_unit(),
            _ => self.read(Hint::Any, visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.part {
            Part::Item(_, Item::Null) | Part::Value(Value::Null) => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Outcome<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &[&str],
        visitor: V,
    ) -> Outcome<V::Value> {
        self.read(Hint::Struct(name), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Outcome<V::Value> {
        self.read(Hint::Enum, visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_unit()
    }
}

impl IntoDeserializer<'_, Failure> for Reader<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
