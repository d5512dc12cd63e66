//! Reading a Compact object.

use std::fmt;
use std::sync::Arc;

use super::layout::Layout;
use super::offsets::IndexedData;
use super::schema::Slot;
use super::{Compact, CompactField, FieldKind, Schema, SchemaField};
use crate::Result;
use crate::serialization::{
    ObjectDataInput, Serializer, in_field, mismatch, missing_field, type_id, unexpected_null,
};

/// Gives the fields of a [`Compact`] object, in any order.
pub struct CompactReader<'a> {
    object: IndexedData<'a>,
    /// The writer's.
    schema: &'a Schema,
    /// The slots of the reading type's fields if its schema is the writer's, and otherwise none.
    own_slots: &'a [Slot],
}

impl<'a> CompactReader<'a> {
    /// Reads a field. An `Option` is `None` if the writer did not have the field.
    ///
    /// # Errors
    /// If the field is of another kind or corrupt, or is missing or null and `T` is no `Option`.
    #[inline(never)]
    pub fn read<T: CompactField>(&self, name: &str) -> Result<T> {
        self.read_slot(name, self.schema.slot_for::<T>(name))
    }

    /// Reads a field, or gives `default()` if the writer did not have it.
    ///
    /// # Errors
    /// If the field is of another kind or corrupt, or is null and `T` is no `Option`.
    pub fn read_or_else<T: CompactField>(
        &self,
        name: &str,
        default: impl FnOnce() -> T,
    ) -> Result<T> {
        match self.schema.slot_for::<T>(name) {
            None => Ok(default()),
            slot => self.read_slot(name, slot),
        }
    }

    /// The kind of a field, or `None` if the writer did not have it.
    pub fn field_kind(&self, name: &str) -> Option<FieldKind> {
        self.schema.slot(name).map(|slot| slot.kind)
    }

    /// [`read`](Self::read) for derived code, which knows the field's index in [`Compact::FIELDS`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_at<T: CompactField>(&self, index: usize, name: &str) -> Result<T> {
        match self.own_slots.get(index) {
            // Naming the kind lets the compiler drop the code for every other.
            Some(&slot) if slot.kind == T::KIND => {
                self.read_slot(name, Some(&Slot { kind: T::KIND, ..slot }))
            }
            _ => self.read(name),
        }
    }

    /// Whether the writer had this one of [`Compact::FIELDS`].
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn has(&self, field: &SchemaField) -> bool {
        !self.own_slots.is_empty()
            || self.schema.slot(field.name).is_some()
            || field.values.is_some() && self.schema.keys_of(field.name).is_some()
    }

    pub(super) fn schema(&self) -> &'a Schema {
        self.schema
    }

    /// Passes over an object of `schema`, whose id has been read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new<'input: 'a>(
        input: &mut ObjectDataInput<'input>,
        schema: &'a Schema,
        own_slots: &'a [Slot],
    ) -> Result<Self> {
        let length =
            if schema.variable_count == 0 { schema.fixed_size } else { input.read_size()? };
        input.spend(size_of::<i64>() + schema.fixed_size + schema.variable_count)?;
        let mut object = IndexedData::read(input, length, schema.variable_count)?;
        object.data.descend()?;
        Ok(Self { object, schema, own_slots })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_slot<T: CompactField>(&self, name: &str, slot: Option<&Slot>) -> Result<T> {
        self.read_value(slot).map_err(|error| in_field(error, name, self.schema))
    }

    /// `slot` is `None` if the writer did not have the field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_value<T: CompactField>(&self, slot: Option<&Slot>) -> Result<T> {
        let Some(slot) = slot else { return T::read_null_field()?.ok_or_else(missing_field) };
        match T::read_field(self, slot)? {
            Some(value) => Ok(value),
            None => T::read_null_field()?.ok_or_else(unexpected_null),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn fixed(&self, slot: &Slot) -> Result<ObjectDataInput<'a>> {
        self.object.at(slot.position)
    }

    /// An input at a field whose size varies, unless it is null.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn variable(&self, slot: &Slot) -> Result<Option<ObjectDataInput<'a>>> {
        let Some(offset) = self.object.offset(slot.position) else { return Ok(None) };
        Ok(Some(self.object.at(offset)?))
    }

    /// Where a field whose size varies starts, unless it is null.
    pub(super) fn offset(&self, slot: &Slot) -> Option<usize> {
        if slot.kind.is_fixed() { None } else { self.object.offset(slot.position) }
    }
}

impl fmt::Debug for CompactReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CompactReader({})", self.schema.type_name())
    }
}

impl ObjectDataInput<'_> {
    #[doc(hidden)]
    #[inline]
    pub fn compact_payload<T: Compact>(&mut self, type_id: i32) -> Result<T> {
        if type_id != type_id::COMPACT {
            return Err(self.wrong_type(&Layout::of::<T>()?.schema, type_id));
        }
        self.read_compact()
    }

    #[inline]
    pub(super) fn read_compact<T: Compact>(&mut self) -> Result<T> {
        let own = Layout::of::<T>()?;
        let id = self.read()?;
        let other;
        let (schema, own_slots) = if id == own.schema.id() {
            (&own.schema, own.slots.as_slice())
        } else {
            other = other_version(self.source.serializer, &own.schema, id)?;
            (&other, &[][..])
        };
        T::read_compact(&CompactReader::new(self, schema, own_slots)?)
    }

    /// Reads a schema id, and finds its schema.
    pub(in crate::serialization) fn read_schema(&mut self) -> Result<Arc<Schema>> {
        self.source.serializer.schema(self.read()?)
    }
}

fn other_version(serializer: &Serializer, own: &Schema, id: i64) -> Result<Arc<Schema>> {
    let other = serializer.schema(id)?;
    if other.type_name() == own.type_name() { Ok(other) } else { Err(mismatch(own, other)) }
}
