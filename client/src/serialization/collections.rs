//! Java's lists, sets, queues, maps and object arrays.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, LinkedList, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::ops::{Deref, DerefMut};

use super::encoding::repeat;
use super::hash_order::{in_java_order, in_natural_order};
use super::{FromData, ObjectDataInput, ObjectDataOutput, ToData, Value, mismatch, type_id};
use crate::Result;

/// Java's `ArrayList`. A plain `Vec` stands for an array, which Java serializes differently.
///
/// It reads any of Java's lists, sets and queues, and `Object[]`. So do the collections of `std`,
/// which are written as their namesakes: `LinkedList`, `HashSet` and `HashMap`; `VecDeque` as
/// `ArrayDeque`; `BTreeSet` and `BTreeMap` as `TreeSet` and `TreeMap`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ArrayList<T>(pub Vec<T>);

impl<T> Default for ArrayList<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for ArrayList<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for ArrayList<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> From<Vec<T>> for ArrayList<T> {
    fn from(items: Vec<T>) -> Self {
        Self(items)
    }
}

impl<T> FromIterator<T> for ArrayList<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(Vec::from_iter(items))
    }
}

impl<T> IntoIterator for ArrayList<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// What comes before the items of a collection or the entries of a map.
pub(super) struct Header {
    pub(super) comparator: Option<Box<Value>>,
    pub(super) count: usize,
}

impl Header {
    fn read(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        let comparator = if type_id::is_sorted(type_id) { input.read_object()? } else { None };
        let count = match type_id {
            type_id::SIMPLE_ENTRY | type_id::SIMPLE_IMMUTABLE_ENTRY => 2,
            type_id::OPTIONAL => input.read::<bool>()?.into(),
            _ => input.read_count(size_of::<i32>())?,
        };
        Ok(Self { comparator, count })
    }

    pub(super) fn of_collection(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        if !type_id::is_collection(type_id) {
            return Err(input.wrong_type("a list, a set, a queue or Object[]", type_id));
        }
        Self::read(type_id, input)
    }

    pub(super) fn of_map(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        if !type_id::is_map(type_id) {
            return Err(input.wrong_type("a map", type_id));
        }
        Self::read(type_id, input)
    }

    pub(super) fn items<T: FromData>(&self, input: &mut ObjectDataInput<'_>) -> Result<Vec<T>> {
        repeat(self.count, |_| input.read_object())
    }

    pub(super) fn entries<K: FromData, V: FromData>(
        &self,
        input: &mut ObjectDataInput<'_>,
    ) -> Result<Vec<(K, V)>> {
        repeat(self.count, |_| Ok((input.read_object()?, input.read_object()?)))
    }
}

fn write_header(
    out: &mut ObjectDataOutput<'_>,
    type_id: i32,
    comparator: Option<&Value>,
    count: usize,
) -> Result<()> {
    if type_id::is_sorted(type_id) {
        out.write_object(&comparator)?;
    }
    match type_id {
        type_id::SIMPLE_ENTRY | type_id::SIMPLE_IMMUTABLE_ENTRY => Ok(()),
        type_id::OPTIONAL => out.write(&(count > 0)),
        _ => out.put_size(count),
    }
}

pub(super) fn write_items<T: ToData>(
    out: &mut ObjectDataOutput<'_>,
    type_id: i32,
    comparator: Option<&Value>,
    items: impl ExactSizeIterator<Item = T>,
) -> Result<i32> {
    write_header(out, type_id, comparator, items.len())?;
    for item in items {
        out.write_object(&item)?;
    }
    Ok(type_id)
}

pub(super) fn write_entries<K: ToData, V: ToData>(
    out: &mut ObjectDataOutput<'_>,
    type_id: i32,
    comparator: Option<&Value>,
    entries: impl ExactSizeIterator<Item = (K, V)>,
) -> Result<i32> {
    write_header(out, type_id, comparator, entries.len())?;
    for (key, value) in entries {
        out.write_object(&key)?;
        out.write_object(&value)?;
    }
    Ok(type_id)
}

macro_rules! ordered {
    ($write:ident: $($type:ident<$($parameter:ident),*> = $id:ident),*) => {$(
        impl<$($parameter: ToData),*> ToData for $type<$($parameter),*> {
            fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
                $write(out, type_id::$id, None, self.iter())
            }
        }
    )*};
}
ordered!(write_items: ArrayList<T> = ARRAY_LIST, LinkedList<T> = LINKED_LIST);
ordered!(write_items: VecDeque<T> = ARRAY_DEQUE);

impl<T: ToData> ToData for BTreeSet<T> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        let items = in_natural_order(out.serializer, self.iter().map(|item| (item, ())))?;
        write_items(out, type_id::TREE_SET, None, items.map(|(item, ())| item))
    }
}

impl<K: ToData, V: ToData> ToData for BTreeMap<K, V> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        let entries = in_natural_order(out.serializer, self.iter())?;
        write_entries(out, type_id::TREE_MAP, None, entries)
    }
}

impl<T: ToData, S> ToData for HashSet<T, S> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        AsHashSet(self).write_payload(out)
    }
}

/// Writes any collection as Java's `HashSet`.
pub(crate) struct AsHashSet<C>(pub(crate) C);

impl<C: Copy + IntoIterator<Item: ToData, IntoIter: ExactSizeIterator>> ToData for AsHashSet<C> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        let items = in_java_order(out.serializer, self.0.into_iter().map(|item| (item, ())))?;
        write_items(out, type_id::HASH_SET, None, items.map(|(item, ())| item))
    }
}

impl<K: ToData, V: ToData, S> ToData for HashMap<K, V, S> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        let entries = in_java_order(out.serializer, self.iter())?;
        write_entries(out, type_id::HASH_MAP, None, entries)
    }
}

macro_rules! collected {
    ($header:ident.$read:ident: $([$($generics:tt)*] $type:ty;)*) => {$(
        impl<$($generics)*> FromData for $type {
            fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
                Header::$header(type_id, input)?.$read(input).map(Self::from_iter)
            }
        }
    )*};
}
collected! {
    of_collection.items:
    [T: FromData] ArrayList<T>;
    [T: FromData] LinkedList<T>;
    [T: FromData] VecDeque<T>;
    [T: FromData + Ord] BTreeSet<T>;
    [T: FromData + Eq + Hash, S: BuildHasher + Default] HashSet<T, S>;
}
collected! {
    of_map.entries:
    [K: FromData + Ord, V: FromData] BTreeMap<K, V>;
    [K: FromData + Eq + Hash, V: FromData, S: BuildHasher + Default] HashMap<K, V, S>;
}

/// A tuple is an `Object[]` of its length, which is what a projection of several attributes gives.
macro_rules! tuples {
    () => {};
    ($first:ident $first_item:ident $(, $type:ident $item:ident)*) => {
        impl<$first: ToData $(, $type: ToData)*> ToData for ($first, $($type),*) {
            fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
                let ($first_item, $($item),*) = self;
                let items = [$first_item as &dyn ToData $(, $item)*];
                write_items(out, type_id::OBJECT_ARRAY, None, items.into_iter())
            }
        }

        impl<$first: FromData $(, $type: FromData)*> FromData for ($first, $($type),*) {
            fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
                let expected = [stringify!($first) $(, stringify!($type))*].len();
                let found = Header::of_collection(type_id, input)?.count;
                if found != expected {
                    return Err(mismatch(format_args!("{expected} items"), found));
                }
                Ok((input.read_object()?, $(input.read_object::<$type>()?),*))
            }
        }

        tuples!($($type $item),*);
    };
}
tuples!(A a, B b, C c, D d, E e, F f, G g, H h, I i, J j, K k, L l);
