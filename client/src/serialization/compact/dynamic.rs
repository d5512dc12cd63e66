//! Compact fields as [`Value`]s, for when their kinds are known only from a schema.

use bigdecimal::BigDecimal;
use jiff::civil;

use super::schema::Slot;
use super::{CompactField, CompactReader, CompactWriter, Element, FieldKind, GenericRecord, array};
use crate::Result;
use crate::serialization::{
    LocalDate, LocalDateTime, ObjectDataOutput, OffsetDateTime, Value, mismatch,
};

type Read = fn(&CompactReader<'_>, &Slot) -> Result<Value>;

fn read_value<C: CompactField + Into<Value>>(
    reader: &CompactReader<'_>,
    slot: &Slot,
) -> Result<Value> {
    C::read_field(reader, slot).map(Value::from)
}

fn read_items<E: Element + Into<Value>>(reader: &CompactReader<'_>, slot: &Slot) -> Result<Value> {
    let items = array::read_items::<Option<E>>(reader, slot)?;
    Ok(items
        .map_or(Value::Null, |items| Value::Array(items.into_iter().map(Value::from).collect())))
}

/// `elements` pair each kind with its type and its variant; `arrays` have variants of their own.
macro_rules! kinds {
    (
        elements: $($kind:ident: $element:ty = $variant:ident),*;
        arrays: $($array_kind:ident: $item:ty = $array_variant:ident),*;
    ) => {
        fn reader_of(kind: FieldKind) -> Option<Read> {
            match (kind, kind.item()) {
                $((FieldKind::$array_kind, _) => Some(read_value::<Vec<$item>>),)*
                $((_, None) if kind.nullable() == FieldKind::$kind.nullable() => {
                    Some(read_value::<$element>)
                })*
                $((_, Some(item)) if item == FieldKind::$kind.nullable() => {
                    Some(read_items::<$element>)
                })*
                _ => None,
            }
        }

        /// `value` is what [`read`] gave for a field of this kind.
        pub(super) fn write(writer: &mut CompactWriter<'_>, slot: &Slot, value: &Value) -> Result<()> {
            match value {
                Value::Null => Ok(()),
                $(Value::$variant(element) if slot.kind.is_fixed() => writer.put_fixed(element, slot),)*
                _ => append(slot.kind, value, writer.begin_variable(slot)),
            }
        }

        fn append(kind: FieldKind, value: &Value, out: &mut ObjectDataOutput<'_>) -> Result<()> {
            match (value, kind.item()) {
                (Value::Null, _) => Ok(()),
                $((Value::$variant(element), _) => element.put(out),)*
                $((Value::$array_variant(items), _) => <$item>::write_array_field(items.iter(), out),)*
                (Value::Array(items), Some(item_kind)) => {
                    array::write(out, item_kind, items.iter(), |item, out| append(item_kind, item, out))
                }
                _ => Err(mismatch(kind, value)),
            }
        }
    };
}
kinds! {
    elements: Boolean: bool = Bool, Int8: i8 = I8, Int16: i16 = I16, Int32: i32 = I32,
        Int64: i64 = I64, Float32: f32 = F32, Float64: f64 = F64, String: String = String,
        Decimal: BigDecimal = BigDecimal, Time: civil::Time = LocalTime,
        Date: LocalDate = LocalDate, Timestamp: LocalDateTime = LocalDateTime,
        TimestampWithTimezone: OffsetDateTime = OffsetDateTime, Compact: GenericRecord = Compact;
    arrays: ArrayOfBoolean: bool = BoolArray, ArrayOfInt8: u8 = Bytes, ArrayOfInt16: i16 = I16Array,
        ArrayOfInt32: i32 = I32Array, ArrayOfInt64: i64 = I64Array, ArrayOfFloat32: f32 = F32Array,
        ArrayOfFloat64: f64 = F64Array, ArrayOfString: Option<String> = StringArray;
}

pub(super) fn read(reader: &CompactReader<'_>, slot: &Slot) -> Result<Value> {
    reader_of(slot.kind).ok_or_else(|| mismatch("a kind that Compact has", slot.kind))?(
        reader, slot,
    )
}
