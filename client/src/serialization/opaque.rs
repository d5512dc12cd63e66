//! Passing on bytes that are already serialized.

use std::sync::Arc;

use super::compact::Registry;
use super::input::Source;
use super::portable::holds_portable;
use super::{FromData, ObjectDataInput, ObjectDataOutput, ToData, Value, type_id};
use crate::{Data, Error, Result};

impl ToData for Data {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        if out.is_outermost() {
            out.set_partition_hash(self.as_bytes().first_chunk().copied().unwrap_or_default());
        }
        if out.position() != Self::HEADER_SIZE
            && (self.type_id() == type_id::PORTABLE
                || holds_portable(self.payload(), Self::HEADER_SIZE, out.byte_order()))
        {
            return match out.serializer.read(self)? {
                Value::Opaque(_) => Err(immovable()),
                value => value.write_payload(out),
            };
        }
        out.use_schemas_of(self);
        out.write_bytes(self.payload());
        Ok(self.type_id())
    }
}

impl FromData for Data {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        if input.is_outermost() && input.position() == Self::HEADER_SIZE {
            return Ok(input.source.data.clone());
        }
        // Only reading a nested object finds its end.
        input.source.serializer.serialize(&Value::read_payload(type_id, input)?)
    }
}

impl ObjectDataOutput<'_> {
    /// Java's `writeData`.
    pub(super) fn write_data(&mut self, data: &Data) -> Result<()> {
        self.use_schemas_of(data);
        self.write(data.as_bytes())
    }

    /// Bytes that a [`Serializer`](super::Serializer) made may need schemas that no cluster has.
    fn use_schemas_of(&mut self, data: &Data) {
        let (type_id, bytes) = (data.type_id(), data.as_bytes());
        let is_container = type_id::is_collection(type_id) || type_id::is_map(type_id);
        let is_object = type_id > 0 || [type_id::IDENTIFIED, type_id::PORTABLE].contains(&type_id);
        let searched = match type_id {
            _ if Registry::published().is_empty() => return,
            type_id::COMPACT => &bytes[..Data::HEADER_SIZE],
            _ if is_container || is_object => bytes,
            _ => return,
        };
        // An unknown layout cannot be walked, so this looks for the type id that starts each
        // Compact object. A false match only sends a schema too many.
        let marks = [type_id::COMPACT.to_be_bytes(), type_id::COMPACT.to_le_bytes()];
        let source = Source::new(self.serializer, data);
        for (at, mark) in searched.windows(size_of::<i32>()).enumerate() {
            if marks.iter().any(|wanted| wanted == mark)
                && let Ok(object) = source.input().at(at + mark.len())
            {
                self.use_schemas_at(object);
            }
        }
    }

    /// What cannot be read here was not written here, and passes as it is.
    fn use_schemas_at(&mut self, mut object: ObjectDataInput<'_>) {
        let Ok(schema) = object.clone().read_schema() else { return };
        self.use_schema(&schema);
        if schema.nests()
            && let Ok(value) = Value::read_payload(type_id::COMPACT, &mut object)
        {
            value.for_each_schema(&mut |schema: &Arc<_>| self.use_schema(schema));
        }
    }
}

/// A Portable records where its fields are, counted from the start of the whole value.
pub(super) fn immovable() -> Error {
    Error::serialization(
        "bytes of an unknown layout hold a Portable, so they cannot move within a value; \
         read them as their own type",
    )
}
