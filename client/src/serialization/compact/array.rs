//! Arrays whose items vary in size or may be null: a length, a count, the items, their offsets.

use super::offsets::{self, IndexedData};
use super::schema::Slot;
use super::{CompactField, CompactReader, FieldKind};
use crate::serialization::encoding::repeat;
use crate::serialization::hash_order::{bucket, hash_code, string_hash_code};
use crate::serialization::input::Ascending;
use crate::serialization::{
    ByteOrder, ObjectDataOutput, Value, in_item, mismatch, unexpected_null,
};
use crate::{Error, Result};

/// An item for which `put` writes nothing is null.
pub(super) fn write<T>(
    out: &mut ObjectDataOutput<'_>,
    item_kind: FieldKind,
    items: impl ExactSizeIterator<Item = T>,
    put: impl Fn(T, &mut ObjectDataOutput<'_>) -> Result<()>,
) -> Result<()> {
    let length_at = out.reserve(size_of::<i32>());
    out.put_size(items.len())?;
    let start = out.position();
    let mut table = offsets::Offsets::with_capacity(items.len());
    for item in items {
        let position = out.position();
        put(item, out).map_err(|error| in_item(error, table.len()))?;
        if out.position() == position {
            table.push(offsets::NULL);
            continue;
        }
        table.push((position - start) as u32);
        if item_kind == FieldKind::Compact && schema_id(out, position) != schema_id(out, start) {
            return Err(Error::serialization("the objects of an array must have one schema"));
        }
    }
    offsets::write(out, length_at, start, &table);
    Ok(())
}

fn schema_id(out: &mut ObjectDataOutput<'_>, position: usize) -> Option<[u8; 8]> {
    out.bytes_at(position, size_of::<i64>()).first_chunk().copied()
}

pub(super) fn write_items<'a, T: CompactField>(
    out: &mut ObjectDataOutput<'_>,
    items: impl ExactSizeIterator<Item = &'a T>,
) -> Result<()> {
    write(out, T::FIELD_SHAPE.item, items, T::write_array_item)
}

/// Writes a set, or the keys of a map, in the [order](crate::serialization::hash_order) that equal
/// collections share. Returns the index that each written item had in `items`.
pub(super) fn write_unordered<'a, T: CompactField>(
    out: &mut ObjectDataOutput<'_>,
    items: impl ExactSizeIterator<Item = &'a T>,
) -> Result<Vec<usize>> {
    let (kind, count, start) = (T::FIELD_SHAPE.item, items.len(), out.buffer.len());
    let mut bounds = Vec::with_capacity(count + 1);
    bounds.push(0);
    for item in items {
        item.write_array_item(out)?;
        bounds.push(out.buffer.len() - start);
    }
    // Compact's offsets are relative, so an item can move.
    let bytes = out.buffer.split_off(start);
    let items = bounds.windows(2).map(|bounds| &bytes[bounds[0]..bounds[1]]);
    let place = |item| bucket(item_hash_code(kind, item, out.byte_order()).unwrap_or(0), count);
    let mut placed: Vec<_> =
        items.zip(0..).map(|(item, index)| (place(item), item, index)).collect();
    placed.sort_unstable();
    if placed.windows(2).any(|pair| pair[0].1 == pair[1].1) {
        return Err(Error::serialization("two items that differ are stored as the same"));
    }
    write(out, kind, placed.iter(), |(_, item, _), out| {
        out.write_bytes(item);
        Ok(())
    })?;
    Ok(placed.into_iter().map(|(_, _, index)| index).collect())
}

/// Java's `hashCode` of a written item, for the kinds whose class fixes it.
fn item_hash_code(kind: FieldKind, item: &[u8], order: ByteOrder) -> Option<u32> {
    Some(hash_code(&match kind {
        FieldKind::String => {
            return str::from_utf8(item.get(size_of::<i32>()..)?).ok().map(string_hash_code);
        }
        FieldKind::NullableBoolean => Value::Bool(*item.first()? != 0),
        FieldKind::NullableInt8 => item.first()?.cast_signed().into(),
        FieldKind::NullableInt16 => i16::from_be_bytes(order.arrange(*item.first_chunk()?)).into(),
        FieldKind::NullableInt32 => i32::from_be_bytes(order.arrange(*item.first_chunk()?)).into(),
        FieldKind::NullableInt64 => i64::from_be_bytes(order.arrange(*item.first_chunk()?)).into(),
        _ => return None,
    }))
}

/// Reads a field that is such an array, unless it is null.
pub(super) fn read_items<T: CompactField>(
    reader: &CompactReader<'_>,
    slot: &Slot,
) -> Result<Option<Vec<T>>> {
    if slot.kind != const { T::FIELD_SHAPE.item.array() } {
        return Err(mismatch(T::FIELD_SHAPE.array, slot.kind));
    }
    let Some(mut input) = reader.variable(slot)? else { return Ok(None) };
    let length = input.read_size()?;
    let count = input.read_count(1)?;
    let array = IndexedData::read(&mut input, length, count)?;
    let order = Ascending::default();
    let item = |index| match array.offset(index) {
        Some(offset) => T::read_array_item(&mut array.at(order.check(offset)?)?),
        None => T::read_null_field()?.ok_or_else(unexpected_null),
    };
    repeat(count, |index| item(index).map_err(|error| in_item(error, index))).map(Some)
}
