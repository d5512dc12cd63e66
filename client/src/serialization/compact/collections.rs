//! Sequences, sets and maps as fields, laid out as by Java's serializer for classes that have none.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, LinkedList, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use bytes::Bytes;

use super::array::{write_items, write_unordered};
use super::layout::Layout;
use super::schema::Slot;
use super::{Compact, CompactField, CompactReader, CompactWriter, SchemaField, Shape};
use crate::serialization::builtin::exactly;
use crate::serialization::{ArrayList, ObjectDataInput, ObjectDataOutput, mismatch};
use crate::{Error, Result};

/// The object that holds a collection inside another.
pub(super) struct Wrapper<T>(T);

impl<T: CompactField> Wrapper<T> {
    pub(super) const FIELD: &str = "items";

    pub(super) fn write(collection: &T, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        let Layout { schema, slots } = Layout::of::<Self>()?;
        CompactWriter::object(out, schema, (Self::FIELDS, slots), |writer| {
            writer.write_next(collection)
        })
    }
}

impl<T: CompactField> Compact for Wrapper<T> {
    const TYPE_NAME: &'static str = "collection";
    const FIELDS: &'static [SchemaField] = &[SchemaField::of::<T>(Self::FIELD)];

    fn write_compact(&self, writer: &mut CompactWriter<'_>) -> Result<()> {
        writer.write_next(&self.0)
    }

    fn read_compact(reader: &CompactReader<'_>) -> Result<Self> {
        reader.read_at(0, Self::FIELD).map(Self)
    }
}

macro_rules! wrapped_as_item {
    () => {
        fn write_array_item(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
            Wrapper::write(self, out)
        }

        fn read_array_item(input: &mut ObjectDataInput<'_>) -> Result<Self> {
            input.read_compact().map(|Wrapper(collection)| collection)
        }
    };
}

/// Each collection is one array of the kind `$kind`, which `$write` writes.
macro_rules! arrays {
    ($([$($generics:tt)*] $type:ty: $item:ty, $kind:ident, $write:ident, $collect:expr;)*) => {$(
        impl<$($generics)*> CompactField for $type {
            const FIELD_SHAPE: Shape = Shape::collection(<$item>::FIELD_SHAPE.$kind.array(), None);

            #[inline]
            fn write_field(&self, writer: &mut CompactWriter<'_>, slot: &Slot) -> Result<()> {
                $write(writer.begin_variable(slot), self.iter()).map(drop)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn read_field(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Self>> {
                <$item>::read_array_field(reader, slot)?.map($collect).transpose()
            }

            wrapped_as_item!();
        }
    )*};
}
arrays! {
    [T: CompactField] Vec<T>: T, array, write_sequence, Ok;
    [T: CompactField] VecDeque<T>: T, array, write_sequence, collect;
    [T: CompactField] LinkedList<T>: T, array, write_sequence, collect;
    [T: CompactField] Box<[T]>: T, array, write_sequence, collect;
    [T: CompactField] Arc<[T]>: T, array, write_sequence, collect;
    [T: CompactField + Clone] Cow<'static, [T]>: T, array, write_sequence, collect;
    [T: CompactField, const N: usize] [T; N]: T, array, write_sequence, exactly;
    [] Bytes: u8, array, write_sequence, collect;
    // Java's lists and sets hold boxed numbers.
    [T: CompactField] ArrayList<T>: T, item, write_items, collect;
    [T: CompactField + Ord] BTreeSet<T>: T, item, write_unordered, collect;
    [T: CompactField + Eq + Hash, S: BuildHasher + Default + 'static]
        HashSet<T, S>: T, item, write_unordered, collect;
}

#[inline]
fn write_sequence<'a, T: CompactField>(
    out: &mut ObjectDataOutput<'_>,
    items: impl ExactSizeIterator<Item = &'a T>,
) -> Result<()> {
    T::write_array_field(items, out)
}

fn collect<T, C: FromIterator<T>>(items: Vec<T>) -> Result<C> {
    Ok(C::from_iter(items))
}

macro_rules! maps {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        impl<V: CompactField, $($generics)*> CompactField for $type {
            const FIELD_SHAPE: Shape =
                Shape::collection(K::FIELD_SHAPE.item.array(), Some(V::FIELD_SHAPE.item.array()));

            fn write_field(&self, writer: &mut CompactWriter<'_>, slot: &Slot) -> Result<()> {
                write_map(writer, slot, self.iter().collect())
            }

            fn read_field(reader: &CompactReader<'_>, slot: &Slot) -> Result<Option<Self>> {
                read_map::<K, V, Self>(reader, slot, Self::len)
            }

            wrapped_as_item!();
        }
    )*};
}
maps! {
    [K: CompactField + Ord] BTreeMap<K, V>;
    [K: CompactField + Eq + Hash, S: BuildHasher + Default + 'static] HashMap<K, V, S>;
}

fn write_map<K: CompactField, V: CompactField>(
    writer: &mut CompactWriter<'_>,
    keys: &Slot,
    entries: Vec<(&K, &V)>,
) -> Result<()> {
    let values = *writer.schema().values_of(keys)?;
    let order = write_unordered(writer.begin_variable(keys), entries.iter().map(|entry| entry.0))
        .map_err(in_keys)?;
    write_items(writer.begin_variable(&values), order.into_iter().map(|index| entries[index].1))
        .map_err(in_values)
}

fn read_map<K: CompactField, V: CompactField, M: FromIterator<(K, V)>>(
    reader: &CompactReader<'_>,
    keys: &Slot,
    len: fn(&M) -> usize,
) -> Result<Option<M>> {
    let values = reader.schema().values_of(keys)?;
    let keys = K::read_array_field(reader, keys).map_err(in_keys)?;
    let values = V::read_array_field(reader, values).map_err(in_values)?;
    if keys.is_none() && values.is_none() {
        return Ok(None);
    }
    let (keys, values) = (keys.unwrap_or_default(), values.unwrap_or_default());
    let count = keys.len();
    if values.len() != count {
        return Err(mismatch(format_args!("a value for each of {count} keys"), values.len()));
    }
    let map = keys.into_iter().zip(values).collect();
    if len(&map) != count {
        return Err(Error::serialization("two keys of the map read as the same key"));
    }
    Ok(Some(map))
}

fn in_keys(error: Error) -> Error {
    error.context("its keys")
}

fn in_values(error: Error) -> Error {
    error.context("its values")
}
