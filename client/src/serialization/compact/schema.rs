//! A type's name and fields, and what follows from them: its id, and where each field lies.

use std::cmp::Reverse;
use std::fmt;
use std::num::NonZeroU32;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::{CompactField, FieldKind, Registry};
use crate::serialization::mismatch;
use crate::{Error, Result};

/// The fingerprint of no bytes, and the polynomial of the Rabin fingerprint.
const EMPTY_FINGERPRINT: u64 = 0xc15d_213a_a4d7_a795;

/// A map is two arrays, whose names are the map's with these endings.
pub(super) const KEYS: &str = "!keys";
pub(super) const VALUES: &str = "!values";

/// The kind and the position of a field, like Java's `FieldDescriptor`.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub(super) kind: FieldKind,
    /// For a fixed size the offset in bytes, otherwise the index in the table of offsets.
    pub(super) position: usize,
    /// Which bit of its byte a boolean is.
    pub(super) bit: u8,
    /// For the keys of a map, the index of the field of its values, which sorts after them.
    pub(super) values: Option<NonZeroU32>,
}

#[derive(Debug)]
pub(crate) struct Schema {
    id: i64,
    type_name: String,
    /// Sorted by name, as Java sorts strings.
    pub(super) fields: Vec<(String, Slot)>,
    indexes: FxHashMap<String, usize>,
    pub(super) fixed_size: usize,
    pub(super) variable_count: usize,
    /// The last serializer to find that its cluster has this schema, which spares it the search.
    pub(in crate::serialization) last_known_to: AtomicU64,
    published: AtomicBool,
}

impl Schema {
    /// From the names and the kind ids that a member sent.
    pub(crate) fn from_wire(type_name: String, fields: Vec<(String, i32)>) -> Result<Self> {
        let fields = fields.into_iter().map(|(name, id)| match FieldKind::from_id(id) {
            Some(kind) => Ok((name, kind)),
            None => Err(Error::serialization(format_args!(
                "field `{name}` of Compact `{type_name}` is of the unknown kind {id}"
            ))),
        });
        let fields = fields.collect::<Result<Vec<_>>>()?;
        Self::new(type_name, fields)
    }

    pub(super) fn new(
        type_name: String,
        fields: impl IntoIterator<Item = (String, FieldKind)>,
    ) -> Result<Self> {
        let mut fields = Vec::from_iter(fields);
        fields.sort_by(|a, b| a.0.encode_utf16().cmp(b.0.encode_utf16()));
        if let Some([(name, _), _]) = fields.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::serialization(format_args!(
                "Compact `{type_name}` has two fields named `{name}`"
            )));
        }
        Ok(Self::of_sorted(type_name, fields))
    }

    /// The schema of a nameless object with one field.
    pub(super) fn of_one(kind: FieldKind) -> &'static Arc<Self> {
        static BY_KIND: [OnceLock<Arc<Schema>>; FieldKind::ID_LIMIT] =
            [const { OnceLock::new() }; FieldKind::ID_LIMIT];
        BY_KIND[kind as usize]
            .get_or_init(|| Arc::new(Self::of_sorted(String::new(), vec![(String::new(), kind)])))
    }

    fn of_sorted(type_name: String, fields: Vec<(String, FieldKind)>) -> Self {
        let with_slot = |(name, kind)| (name, Slot { kind, position: 0, bit: 0, values: None });
        let mut fields: Vec<_> = fields.into_iter().map(with_slot).collect();
        let (fixed_size, variable_count) =
            assign_positions(fields.iter_mut().map(|(_, slot)| slot));
        let indexes: FxHashMap<_, _> =
            fields.iter().map(|(name, _)| name.clone()).zip(0..).collect();
        for (name, slot) in &mut fields {
            let values =
                name.strip_suffix(KEYS).and_then(|map| indexes.get(&format!("{map}{VALUES}")));
            slot.values = values.and_then(|&index| NonZeroU32::new(index as u32));
        }
        Self {
            id: fingerprint(&type_name, &fields),
            indexes,
            type_name,
            fields,
            fixed_size,
            variable_count,
            last_known_to: AtomicU64::new(0),
            published: AtomicBool::new(false),
        }
    }

    #[inline]
    pub(crate) fn id(&self) -> i64 {
        self.id
    }

    pub(crate) fn type_name(&self) -> &str {
        &self.type_name
    }

    /// The name and the kind id of each field, in the order in which Java sends them.
    pub(crate) fn fields(&self) -> impl Iterator<Item = (&str, i32)> {
        self.fields.iter().map(|(name, slot)| (name.as_str(), slot.kind as i32))
    }

    pub(super) fn index_of(&self, name: &str) -> Option<usize> {
        self.indexes.get(name).copied()
    }

    pub(super) fn slot(&self, name: &str) -> Option<&Slot> {
        Some(&self.fields[self.index_of(name)?].1)
    }

    /// The field of the keys of the map `name`.
    pub(super) fn keys_of(&self, name: &str) -> Option<&Slot> {
        self.slot(&format!("{name}{KEYS}"))
    }

    /// The field of the values that go with `keys`.
    pub(super) fn values_of(&self, keys: &Slot) -> Result<&Slot> {
        let index =
            keys.values.ok_or_else(|| mismatch("the keys and values of a map", keys.kind))?;
        Ok(&self.fields[index.get() as usize].1)
    }

    /// The field or the map `name`. If there are both, the one that a `T` can read.
    pub(super) fn slot_for<T: CompactField>(&self, name: &str) -> Option<&Slot> {
        match T::FIELD_SHAPE.values {
            Some(_) => self.keys_of(name).or_else(|| self.slot(name)),
            None => self.slot(name),
        }
    }

    /// Whether an object may hold others, which have schemas of their own.
    pub(in crate::serialization) fn has_nested_objects(&self) -> bool {
        self.fields.iter().any(|(_, slot)| slot.kind.array() == FieldKind::ArrayOfCompact)
    }

    /// Lets every serializer of the process find this schema.
    #[inline]
    pub(crate) fn publish(self: &Arc<Self>) {
        if !self.published.load(Ordering::Acquire) {
            Registry::published().insert(self);
            self.published.store(true, Ordering::Release);
        }
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Compact `{}`", self.type_name)
    }
}

/// Gives each slot its position: the widest first and booleans last, by name among equals. Returns the
/// size of the fixed part, and the count of the other fields.
fn assign_positions<'a>(slots: impl Iterator<Item = &'a mut Slot>) -> (usize, usize) {
    let mut slots: Vec<_> = slots.collect();
    slots.sort_by_key(|slot| Reverse(slot.kind.fixed_size()));
    let (mut bits, mut variable_count) = (0, 0);
    for slot in slots {
        if let Some(size) = slot.kind.fixed_size() {
            (slot.position, slot.bit) = (bits / 8, (bits % 8) as u8);
            bits += (size * 8).max(1);
        } else {
            slot.position = variable_count;
            variable_count += 1;
        }
    }
    (bits.div_ceil(8), variable_count)
}

fn fingerprint(type_name: &str, fields: &[(String, Slot)]) -> i64 {
    let shift = |hash: u64, _| (hash >> 1) ^ (EMPTY_FINGERPRINT & (hash & 1).wrapping_neg());
    let bytes = |hash, bytes: &[u8]| {
        bytes.iter().fold(hash, |hash: u64, &byte| (0..8).fold(hash ^ u64::from(byte), shift))
    };
    let number = |hash, number: usize| bytes(hash, &(number as u32).to_le_bytes());
    let text = |hash, text: &str| bytes(number(hash, text.len()), text.as_bytes());

    let start = number(text(EMPTY_FINGERPRINT, type_name), fields.len());
    let field = |hash, (name, slot): &(String, Slot)| number(text(hash, name), slot.kind as usize);
    fields.iter().fold(start, field).cast_signed()
}
