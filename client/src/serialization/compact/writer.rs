//! Writing a Compact object.

use std::fmt;
use std::sync::Arc;

use super::layout::Layout;
use super::schema::Slot;
use super::{Compact, CompactField, Element, Schema, SchemaField, offsets};
use crate::serialization::{ObjectDataOutput, ToData, in_field, type_id};
use crate::{Error, Result};

/// Takes the fields of a [`Compact`] object.
pub struct CompactWriter<'a> {
    out: ObjectDataOutput<'a>,
    schema: &'a Schema,
    /// What the type declares and has yet to write.
    fields: &'a [SchemaField],
    slots: &'a [Slot],
    /// Where the fixed-size fields start, from which offsets count.
    start: usize,
    offsets: &'a mut [u32],
}

impl<'a> CompactWriter<'a> {
    /// Writes the next of [`Compact::FIELDS`].
    ///
    /// # Errors
    /// If that has another name or kind, or the value is outside the range of its Java type.
    #[inline]
    pub fn write<T: CompactField>(&mut self, name: &str, value: &T) -> Result<()> {
        match self.fields.first() {
            Some(next)
                if next.name == name
                    && (next.kind, next.values) == (T::KIND, T::FIELD_SHAPE.values) =>
            {
                self.write_next(value)
            }
            _ => {
                Err(wrong_field(self.schema, self.fields, format_args!("`{name}` as {}", T::KIND)))
            }
        }
    }

    /// Places the object in the partition of `key`, as Java's `PartitionAware` does. It has no
    /// effect inside another object.
    ///
    /// # Errors
    /// If `key` cannot be serialized.
    pub fn set_partition_key<T: ToData + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.out.set_record_partition_key(key)
    }

    /// [`write`](Self::write) for derived code, which declares and writes from one list.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn write_next<T: CompactField>(&mut self, value: &T) -> Result<()> {
        let (field, slot) = self.next_field()?;
        value.write_field(self, slot).map_err(|error| in_field(error, field.name, self.schema))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn next_field(&mut self) -> Result<(&'a SchemaField, &'a Slot)> {
        let (Some(field), Some(slot)) =
            (self.fields.split_off_first(), self.slots.split_off_first())
        else {
            return Err(wrong_field(self.schema, self.fields, format_args!("one more")));
        };
        Ok((field, slot))
    }

    pub(super) fn schema(&self) -> &'a Schema {
        self.schema
    }

    /// Writes an object of `schema`, whose fields `write` supplies.
    #[inline]
    pub(super) fn object(
        out: &mut ObjectDataOutput<'_>,
        schema: &Arc<Schema>,
        (fields, slots): (&[SchemaField], &[Slot]),
        write: impl FnOnce(&mut CompactWriter<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut out = out.nested()?;
        out.use_schema(schema);
        out.put(schema.id().to_be_bytes());
        let length_size = if schema.variable_count == 0 { 0 } else { size_of::<i32>() };
        let length_at = out.reserve(length_size + schema.fixed_size);
        let start = length_at + length_size;
        let mut table = offsets::nulls(schema.variable_count);
        let mut writer = CompactWriter { out, schema, fields, slots, start, offsets: &mut table };
        write(&mut writer)?;
        if !writer.fields.is_empty() {
            return Err(wrong_field(writer.schema, writer.fields, format_args!("no more")));
        }
        if length_size != 0 {
            offsets::write(&mut writer.out, length_at, start, writer.offsets);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_fixed<E: Element>(&mut self, value: &E, slot: &Slot) -> Result<()> {
        value.put_fixed(&mut self.out, self.start + slot.position, slot.bit)
    }

    /// Notes that what is written next is the field at `slot`. A field never begun is null.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_variable(&mut self, slot: &Slot) -> &mut ObjectDataOutput<'a> {
        self.offsets[slot.position] = (self.out.position() - self.start) as u32;
        &mut self.out
    }
}

impl fmt::Debug for CompactWriter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CompactWriter({})", self.schema.type_name())
    }
}

impl ObjectDataOutput<'_> {
    #[doc(hidden)]
    #[inline]
    pub fn compact_payload<T: Compact>(&mut self, value: &T) -> Result<i32> {
        self.write_compact(value).map(|()| type_id::COMPACT)
    }

    #[inline]
    pub(super) fn write_compact<T: Compact>(&mut self, value: &T) -> Result<()> {
        let Layout { schema, slots } = Layout::of::<T>()?;
        CompactWriter::object(self, schema, (T::FIELDS, slots), |writer| {
            value.write_compact(writer)
        })
    }
}

#[cold]
fn wrong_field(schema: &Schema, unwritten: &[SchemaField], written: fmt::Arguments<'_>) -> Error {
    let declared = match unwritten.first() {
        Some(next) => format!("`{}` as {} next", next.name, next.kind),
        None => "no more fields".into(),
    };
    Error::serialization(format_args!("{schema} declares {declared}, but wrote {written}"))
}
