//! Portable fields as [`Value`]s, for when their types are known only from the bytes.

use bigdecimal::BigDecimal;
use jiff::civil;

use super::field::{Found, NullFlagged, Nullable, get_count, get_items, put_array};
use super::{Class, FieldType, PortableField, PortableRecord};
use crate::Result;
use crate::serialization::{
    LocalDate, LocalDateTime, ObjectDataInput, ObjectDataOutput, OffsetDateTime, Value, mismatch,
};

/// A field's value, and the class that it names if it is for Portables.
pub(super) type Content = (Value, Option<Class>);

fn typed_field<T: PortableField + Into<Value>>(input: &mut ObjectDataInput<'_>) -> Result<Content> {
    let found = Found { field: Some((T::TYPE, input.clone())), other_version: false };
    Ok((T::read_field(found)?.into(), None))
}

fn item_array<T: NullFlagged + Into<Value>>(input: &mut ObjectDataInput<'_>) -> Result<Content> {
    let count = get_count(input)?;
    Ok((get_items(input, count, |input| T::get_item(input).map(T::into))?.into(), None))
}

fn record(input: &mut ObjectDataInput<'_>) -> Result<Content> {
    let (is_null, class) = (input.read::<bool>()?, input.read_portable_class()?);
    let record = if is_null { None } else { Some(PortableRecord::read(input, class)?) };
    Ok((record.into(), Some(class)))
}

fn records(input: &mut ObjectDataInput<'_>) -> Result<Content> {
    let (count, class) = (get_count(input)?, input.read_portable_class()?);
    let items =
        get_items(input, count, |input| PortableRecord::read(input, class).map(Value::from))?;
    Ok((items.into(), Some(class)))
}

macro_rules! field_types {
    (
        primitives: $($primitive:ident: $primitive_type:ty = $primitive_variant:ident),*;
        prefixed: $($prefixed:ident: $prefixed_type:ty = $prefixed_variant:ident),*;
        flagged: $($flagged:ident, $array:ident: $flagged_type:ty = $flagged_variant:ident),*;
    ) => {
        pub(super) fn read(field_type: FieldType, input: &mut ObjectDataInput<'_>) -> Result<Content> {
            let read: fn(&mut ObjectDataInput<'_>) -> Result<Content> = match field_type {
                $(FieldType::$primitive => typed_field::<$primitive_type>,)*
                $(FieldType::$prefixed => typed_field::<Option<$prefixed_type>>,)*
                $(FieldType::$flagged => typed_field::<Option<$flagged_type>>,)*
                $(FieldType::$array => item_array::<$flagged_type>,)*
                FieldType::Portable => record,
                FieldType::PortableArray => records,
            };
            read(input)
        }

        /// Writes a field that holds no Portable.
        fn write_plain(field_type: FieldType, value: &Value, out: &mut ObjectDataOutput<'_>) -> Result<()> {
            match (value, field_type) {
                $((Value::$primitive_variant(value), _) => value.write_field(out),)*
                $((Value::$prefixed_variant(value), _) => value.write_field(out),)*
                $((Value::$flagged_variant(value), _) => value.write_field(out),)*
                $((Value::Null, FieldType::$flagged) => <$flagged_type>::put(None, out),)*
                (Value::Null, _) => String::put(None, out),
                _ => put_array(out, None, items(value), write_item),
            }
        }

        fn write_item(item: &Value, out: &mut ObjectDataOutput<'_>) -> Result<()> {
            match item {
                $(Value::$flagged_variant(item) => item.put_item(out),)*
                Value::Portable(record) => record.write(out),
                _ => Err(mismatch("an item of a Portable's array", item)),
            }
        }
    };
}
field_types! {
    primitives: Boolean: bool = Bool, Byte: i8 = I8, Char: u16 = Char, Short: i16 = I16,
        Int: i32 = I32, Long: i64 = I64, Float: f32 = F32, Double: f64 = F64;
    prefixed: Utf: String = String, ByteArray: Vec<u8> = Bytes, BooleanArray: Vec<bool> = BoolArray,
        CharArray: Vec<u16> = CharArray, ShortArray: Vec<i16> = I16Array,
        IntArray: Vec<i32> = I32Array, LongArray: Vec<i64> = I64Array,
        FloatArray: Vec<f32> = F32Array, DoubleArray: Vec<f64> = F64Array,
        UtfArray: Vec<Option<String>> = StringArray;
    flagged: Decimal, DecimalArray: BigDecimal = BigDecimal, Time, TimeArray: civil::Time = LocalTime,
        Date, DateArray: LocalDate = LocalDate,
        Timestamp, TimestampArray: LocalDateTime = LocalDateTime,
        TimestampWithTimezone, TimestampWithTimezoneArray: OffsetDateTime = OffsetDateTime;
}

/// `content` is what [`read`] gave for a field of this type.
pub(super) fn write(
    field_type: FieldType,
    (value, class): &Content,
    out: &mut ObjectDataOutput<'_>,
) -> Result<()> {
    match (field_type, class) {
        (FieldType::Portable, Some(class)) => {
            out.write(&value.is_null())?;
            class.write(out)?;
            if value.is_null() { Ok(()) } else { write_item(value, out) }
        }
        (_, Some(_)) => put_array(out, *class, items(value), write_item),
        (_, None) => write_plain(field_type, value, out),
    }
}

fn items(value: &Value) -> Option<&[Value]> {
    match value {
        Value::Array(items) => Some(items),
        _ => None,
    }
}
