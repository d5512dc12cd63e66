//! Arrays whose items vary in size or may be null: a length, a count, the items, their offsets.

use super::offsets::{self, IndexedData};
use super::{Element, FieldKind};
use crate::serialization::encoding::repeat;
use crate::serialization::input::Ascending;
use crate::serialization::{ObjectDataInput, ObjectDataOutput};
use crate::{Error, Result};

pub(super) fn write<T>(
    out: &mut ObjectDataOutput<'_>,
    item_kind: FieldKind,
    items: impl ExactSizeIterator<Item = Option<T>>,
    put: impl Fn(T, &mut ObjectDataOutput<'_>) -> Result<()>,
) -> Result<()> {
    let length_at = out.reserve(size_of::<i32>());
    out.put_size(items.len())?;
    let start = out.position();
    let mut table = offsets::Offsets::with_capacity(items.len());
    for item in items {
        let Some(item) = item else {
            table.push(offsets::NULL);
            continue;
        };
        let position = out.position();
        table.push((position - start) as u32);
        put(item, out)?;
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

/// Makes an item of each `E` or null.
pub(super) fn read<E: Element, T>(
    input: &mut ObjectDataInput<'_>,
    item: impl Fn(Option<E>) -> Result<T>,
) -> Result<Vec<T>> {
    let length = input.read_size()?;
    let count = input.read_count(1)?;
    let array = IndexedData::read(input, length, count)?;
    let order = Ascending::default();
    repeat(count, |index| {
        let element =
            array.offset(index).map(|offset| E::get(&mut array.at(order.check(offset)?)?));
        element.transpose().and_then(&item).map_err(|error| in_item(error, index))
    })
}

#[cold]
fn in_item(error: Error, index: usize) -> Error {
    error.context(format_args!("item {index}"))
}
