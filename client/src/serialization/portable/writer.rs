//! Writing a Portable.

use std::fmt;

use super::{Class, ClassField, FieldType, Portable, PortableField, version_of, wire_name};
use crate::serialization::{ObjectDataOutput, ToData, in_field, mismatch, type_id};
use crate::{Error, Result};

const ENTRY_SIZE: usize = size_of::<i32>();

/// Takes the fields of a [`Portable`], in any order.
pub struct PortableWriter<'a> {
    out: ObjectDataOutput<'a>,
    class: Class,
    fields: &'static [ClassField],
    /// Where the positions of the fields are. That of the raw data follows them.
    table: usize,
    count: usize,
    written: usize,
}

impl<'a> PortableWriter<'a> {
    /// Writes one of [`Portable::FIELDS`].
    ///
    /// # Errors
    /// If none has this name and type, if it or raw data was written before, or if the value is
    /// outside the range of its Java type.
    pub fn write<T: PortableField>(&mut self, name: &str, value: &T) -> Result<()> {
        let written = self
            .index_of(name, T::TYPE)
            .and_then(|index| value.write_field(self.begin_field(index, name, T::TYPE)?));
        written.map_err(|error| in_field(error, name, self.class))
    }

    /// Takes data that has no name and that queries cannot see. No field can follow it.
    pub fn raw_data(&mut self) -> &mut ObjectDataOutput<'a> {
        if !self.is_written(self.count) {
            self.record_position(self.count);
        }
        &mut self.out
    }

    /// Places the object in the partition of `key`, as Java's `PartitionAware` does. It has no
    /// effect inside another object.
    ///
    /// # Errors
    /// If `key` cannot be serialized.
    pub fn set_partition_key<T: ToData + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.out.set_record_partition_key(key)
    }

    /// Writes all that follows the class's ids, with `count` fields that `write` supplies.
    pub(super) fn object(
        out: &mut ObjectDataOutput<'_>,
        (class, version): (Class, i32),
        (fields, count): (&'static [ClassField], usize),
        write: impl FnOnce(&mut PortableWriter<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut out = out.nested()?;
        out.write(&version)?;
        let end_at = out.reserve(ENTRY_SIZE);
        out.put_size(count)?;
        let table = out.reserve((count + 1) * ENTRY_SIZE);
        let mut writer = PortableWriter { out, class, fields, table, count, written: 0 };
        write(&mut writer)?;
        if let Some((field, _)) =
            fields.iter().zip(0..).find(|&(_, index)| !writer.is_written(index))
        {
            return Err(in_field(Error::serialization("it was not written"), field.name, class));
        }
        writer.out.put_size_at(end_at, writer.out.position());
        Ok(())
    }

    /// Writes what comes before the value of a field.
    pub(super) fn begin_field(
        &mut self,
        index: usize,
        name: &str,
        field_type: FieldType,
    ) -> Result<&mut ObjectDataOutput<'a>> {
        if self.is_written(index) {
            return Err(Error::serialization("it was written twice"));
        }
        if self.is_written(self.count) {
            return Err(Error::serialization("it was written after raw data"));
        }
        self.record_position(index);
        self.written += 1;
        let length = i16::try_from(wire_name(name).count());
        self.out.write(&length.map_err(|_| Error::serialization("its name is too long"))?)?;
        self.out.buffer.extend(wire_name(name).chain([field_type as u8]));
        Ok(&mut self.out)
    }

    fn index_of(&self, name: &str, field_type: FieldType) -> Result<usize> {
        // Fields mostly come in the order of the definition.
        let mut indexes = (self.written..self.fields.len()).chain(0..self.written);
        match indexes.find(|&index| self.fields[index].name == name) {
            Some(index) if self.fields[index].field_type == field_type => Ok(index),
            Some(index) => Err(mismatch(self.fields[index].field_type, field_type)),
            None => Err(Error::serialization("the class definition lacks it")),
        }
    }

    fn is_written(&mut self, index: usize) -> bool {
        self.out.bytes_at(self.table + index * ENTRY_SIZE, ENTRY_SIZE) != [0; ENTRY_SIZE]
    }

    fn record_position(&mut self, index: usize) {
        self.out.put_size_at(self.table + index * ENTRY_SIZE, self.out.position());
    }
}

impl fmt::Debug for PortableWriter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PortableWriter({})", self.class)
    }
}

impl ObjectDataOutput<'_> {
    #[doc(hidden)]
    pub fn portable_payload<T: Portable>(&mut self, value: &T) -> Result<i32> {
        Class::of::<T>().write(self)?;
        self.write_portable(value).map(|()| type_id::PORTABLE)
    }

    pub(super) fn write_portable<T: Portable>(&mut self, value: &T) -> Result<()> {
        let class = (Class::of::<T>(), version_of::<T>(self.serializer.config())?);
        let fields = (T::FIELDS, T::FIELDS.len());
        PortableWriter::object(self, class, fields, |writer| value.write_portable(writer))
    }
}
