//! Passing on bytes that are already serialized.

use super::partitioning::Placement;
use super::portable::holds_portable;
use super::{FromData, ObjectDataInput, ObjectDataOutput, ToData, Value, type_id};
use crate::{Data, Error, Result};

impl ToData for Data {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        if out.sets_partition_key() {
            out.placement = Placement::Fixed;
            out.set_partition_hash(self.as_bytes().first_chunk().copied().unwrap_or_default());
        }
        if out.position() != Self::HEADER_SIZE
            && (self.type_id() == type_id::PORTABLE
                || holds_portable(self.payload(), Self::HEADER_SIZE, out.byte_order()))
        {
            return match out.serializer.read(self)? {
                Value::Opaque(_) => Err(portable_cannot_move()),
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

    /// The bytes may be from another cluster, or from a [`Serializer`](super::Serializer).
    fn use_schemas_of(&mut self, data: &Data) {
        let found = self.serializer.schemas_of(data);
        found.schemas.iter().for_each(|schema| self.use_schema(schema));
        if !found.missing.is_empty() {
            self.resolve_later(data);
        }
    }
}

/// A Portable records where its fields are, counted from the start of the whole value.
pub(super) fn portable_cannot_move() -> Error {
    Error::serialization(
        "bytes of an unknown layout hold a Portable, so they cannot move within a value; \
         read them as their own type",
    )
}
