//! What a Compact field or array holds one of.

use std::borrow::Cow;
use std::sync::Arc;

use bigdecimal::BigDecimal;
use jiff::{ZonedDateTime, civil};

use super::schema::Slot;
use super::{
    Compact, CompactField, CompactReader, CompactWriter, FieldKind, Shape, ValueForm, array,
};
use crate::Result;
use crate::serialization::encoding::{Canonical, Decode, Encode, repeat};
use crate::serialization::stored::{Convert, convert_items};
use crate::serialization::{
    LocalDate, LocalDateTime, ObjectDataInput, ObjectDataOutput, OffsetDateTime, mismatch,
};

/// A value that is neither null nor an array. Only kinds of a fixed size use the provided methods.
pub trait Element: Sized + 'static {
    /// Its kind where it cannot be null.
    const ELEMENT_KIND: FieldKind;

    /// What it is as a whole key or value.
    const FORM: ValueForm = ValueForm::Scalar(Self::ELEMENT_KIND);

    /// Writes it at the end.
    fn put(&self, out: &mut ObjectDataOutput<'_>) -> Result<()>;

    /// Reads what `put` wrote.
    fn get(input: &mut ObjectDataInput<'_>) -> Result<Self>;

    /// Writes it into the fixed part of an object.
    fn put_fixed(&self, out: &mut ObjectDataOutput<'_>, _position: usize, _bit: u8) -> Result<()> {
        self.put(out)
    }

    /// Reads what `put_fixed` wrote.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get_fixed(input: &mut ObjectDataInput<'_>, _bit: u8) -> Result<Self> {
        Self::get(input)
    }

    /// Writes a count, and the items with nothing between them.
    fn put_packed<'a>(
        mut items: impl ExactSizeIterator<Item = &'a Self>,
        out: &mut ObjectDataOutput<'_>,
    ) -> Result<()> {
        out.put_size(items.len())?;
        items.try_for_each(|item| item.put(out))
    }

    /// Reads what `put_packed` wrote.
    fn get_packed(input: &mut ObjectDataInput<'_>) -> Result<Vec<Self>> {
        repeat(input.read_count(1)?, |_| Self::get(input))
    }
}

macro_rules! elements {
    ($($type:ty: $kind:ident),* => $methods:tt) => {
        $(elements!(@one $type, $kind, $methods);)*
    };
    (@one $type:ty, $kind:ident, { $($methods:tt)* }) => {
        impl Element for $type {
            const ELEMENT_KIND: FieldKind = FieldKind::$kind;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn put(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
                self.encode(out)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn get(input: &mut ObjectDataInput<'_>) -> Result<Self> {
                Self::decode(input)
            }

            $($methods)*
        }
    };
}

elements!(
    String: String,
    BigDecimal: Decimal,
    civil::Time: Time,
    civil::Date: Date,
    LocalDate: Date,
    civil::DateTime: Timestamp,
    LocalDateTime: Timestamp,
    ZonedDateTime: TimestampWithTimezone,
    OffsetDateTime: TimestampWithTimezone => {}
);

elements!(i8: Int8, i16: Int16, i32: Int32, i64: Int64, f32: Float32, f64: Float64 => {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_fixed(&self, out: &mut ObjectDataOutput<'_>, position: usize, _: u8) -> Result<()> {
        out.put_at(position, self.canonical().to_be_bytes());
        Ok(())
    }

    #[inline]
    fn put_packed<'a>(items: impl ExactSizeIterator<Item = &'a Self>, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.put_size(items.len())?;
        let order = out.byte_order();
        out.buffer.extend(items.flat_map(|item| order.arrange(item.in_array().to_be_bytes())));
        Ok(())
    }

    #[inline]
    fn get_packed(input: &mut ObjectDataInput<'_>) -> Result<Vec<Self>> {
        Vec::decode(input)
    }
});

elements!(bool: Boolean => {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_fixed(&self, out: &mut ObjectDataOutput<'_>, position: usize, bit: u8) -> Result<()> {
        out.bytes_at(position, 1)[0] |= u8::from(*self) << bit;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get_fixed(input: &mut ObjectDataInput<'_>, bit: u8) -> Result<Self> {
        Ok(u8::decode(input)? >> bit & 1 != 0)
    }

    fn put_packed<'a>(items: impl ExactSizeIterator<Item = &'a Self>, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.put_size(items.len())?;
        let start = out.reserve(items.len().div_ceil(8));
        let bytes = out.bytes_at(start, items.len().div_ceil(8));
        items.enumerate().for_each(|(index, &bit)| bytes[index / 8] |= u8::from(bit) << (index % 8));
        Ok(())
    }

    fn get_packed(input: &mut ObjectDataInput<'_>) -> Result<Vec<Self>> {
        let count = input.read_size()?;
        input.claim(count.div_ceil(8))?;
        let bytes = input.read_bytes(count.div_ceil(8))?;
        Ok((0..count).map(|index| bytes[index / 8] >> (index % 8) & 1 != 0).collect())
    }
});

macro_rules! strings {
    ($($type:ty),*) => {$(
        impl Element for $type {
            const ELEMENT_KIND: FieldKind = FieldKind::String;

            #[inline]
            fn put(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
                str::encode(self, out)
            }

            #[inline]
            fn get(input: &mut ObjectDataInput<'_>) -> Result<Self> {
                String::decode(input).map(Self::from)
            }
        }
    )*};
}
strings!(Box<str>, Arc<str>, Cow<'static, str>);

#[diagnostic::do_not_recommend]
impl<T: Compact> Element for T {
    const ELEMENT_KIND: FieldKind = FieldKind::Compact;
    const FORM: ValueForm = ValueForm::Compact {
        type_name: T::TYPE_NAME,
        fields: T::FIELDS,
        has_partition_key: T::HAS_PARTITION_KEY,
    };

    fn put(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.write_compact(self)
    }

    fn get(input: &mut ObjectDataInput<'_>) -> Result<Self> {
        input.read_compact()
    }
}

#[diagnostic::do_not_recommend]
impl<E: Element> CompactField for E {
    const FIELD_SHAPE: Shape = Shape::element(E::ELEMENT_KIND);
    const VALUE_FORM: ValueForm = E::FORM;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_field(&self, writer: &mut CompactWriter<'_>, slot: &Slot) -> Result<()> {
        if const { E::KIND.is_fixed() } && slot.kind == E::KIND {
            writer.put_fixed(self, slot)
        } else {
            self.put(writer.begin_variable(slot))
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_field(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Self>> {
        if const { E::KIND.is_fixed() } && slot.kind == E::KIND {
            E::get_fixed(&mut reader.fixed(slot)?, slot.bit).map(Some)
        } else if slot.kind == const { E::KIND.nullable() } {
            let Some(mut input) = reader.variable(slot)? else { return Ok(None) };
            Ok(Some(E::get(&mut input)?))
        } else {
            Err(mismatch(E::KIND, slot.kind))
        }
    }

    #[inline]
    fn write_array_item(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        self.put(out)
    }

    #[inline]
    fn read_array_item(input: &mut ObjectDataInput<'_>) -> Result<Self> {
        E::get(input)
    }

    #[inline]
    fn write_array_field<'a>(
        items: impl ExactSizeIterator<Item = &'a Self>,
        out: &mut ObjectDataOutput<'_>,
    ) -> Result<()> {
        if const { E::KIND.is_fixed() } {
            E::put_packed(items, out)
        } else {
            array::write_items(out, items)
        }
    }

    #[inline]
    fn read_array_field(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Vec<Self>>> {
        if const { E::KIND.is_fixed() } && slot.kind == const { E::KIND.array() } {
            reader.variable(slot)?.as_mut().map(E::get_packed).transpose()
        } else {
            array::read_items(reader, slot)
        }
    }
}

/// Alone it is a number, which takes the next wider kind. A sequence of them is Java's `byte[]`.
impl CompactField for u8 {
    const FIELD_SHAPE: Shape = i16::FIELD_SHAPE.with_array(FieldKind::ArrayOfInt8);
    const VALUE_FORM: ValueForm = i16::VALUE_FORM;

    #[inline]
    fn write_field(&self, writer: &mut CompactWriter<'_>, slot: &Slot) -> Result<()> {
        i16::from(*self).write_field(writer, slot)
    }

    #[inline]
    fn read_field(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Self>> {
        i16::read_field(reader, slot)?.map(Self::restore).transpose()
    }

    fn write_array_item(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        i16::from(*self).put(out)
    }

    fn read_array_item(input: &mut ObjectDataInput<'_>) -> Result<Self> {
        Self::restore(i16::get(input)?)
    }

    #[inline]
    fn write_array_field<'a>(
        items: impl ExactSizeIterator<Item = &'a Self>,
        out: &mut ObjectDataOutput<'_>,
    ) -> Result<()> {
        out.put_size(items.len())?;
        out.buffer.extend(items);
        Ok(())
    }

    #[inline]
    fn read_array_field(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Vec<Self>>> {
        if slot.kind == FieldKind::ArrayOfNullableInt16 {
            let numbers = i16::read_array_field(reader, slot)?;
            return numbers.map(|numbers| convert_items(numbers, Self::restore)).transpose();
        }
        let signed = i8::read_array_field(reader, slot)?;
        Ok(signed.map(|bytes| bytes.into_iter().map(i8::cast_unsigned).collect()))
    }
}
