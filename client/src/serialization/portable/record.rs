//! Portables that have no Rust type.

use super::dynamic::{self, Content};
use super::{Class, FieldType, PortableReader, PortableWriter, holds_portable};
use crate::Result;
use crate::serialization::opaque::portable_cannot_move;
use crate::serialization::{
    FromData, ObjectDataInput, ObjectDataOutput, ToData, Value, in_field, type_id,
};

/// A Portable of any class, as its bytes describe it.
#[derive(Clone, Debug, PartialEq)]
pub struct PortableRecord(Box<Inner>);

#[derive(Clone, Debug, PartialEq)]
struct Inner {
    class: Class,
    version: i32,
    /// In the order of the class definition.
    fields: Vec<(String, FieldType, Content)>,
    /// Their indexes in the order in which they were written.
    order: Vec<usize>,
    raw_data: Option<Vec<u8>>,
    /// Where the raw data was, if it holds a Portable and so makes sense nowhere else.
    raw_data_pinned_at: Option<usize>,
}

impl PortableRecord {
    /// The id of the factory of its class.
    pub fn factory_id(&self) -> i32 {
        self.0.class.factory_id
    }

    /// The id of its class.
    pub fn class_id(&self) -> i32 {
        self.0.class.class_id
    }

    /// The version of its class.
    pub fn version(&self) -> i32 {
        self.0.version
    }

    /// The name, the type and the value of each field, in the order of the class definition.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&str, FieldType, &Value)> {
        self.0
            .fields
            .iter()
            .map(|(name, field_type, (value, _))| (name.as_str(), *field_type, value))
    }

    /// The value of a field, if there is one of that name.
    pub fn value(&self, name: &str) -> Option<&Value> {
        self.fields().find(|field| field.0 == name).map(|field| field.2)
    }

    /// The bytes that follow the fields, if the writer wrote any.
    pub fn raw_data(&self) -> Option<&[u8]> {
        self.0.raw_data.as_deref()
    }

    pub(super) fn read(input: &mut ObjectDataInput<'_>, class: Class) -> Result<Self> {
        let reader = PortableReader::new(input, class, None)?;
        let mut fields = Vec::new();
        for field in &reader.fields {
            let name = field.name();
            let content = dynamic::read(field.field_type, &mut field.input.clone())
                .map_err(|error| in_field(error, &name, class))?;
            fields.push((name, field.field_type, content));
        }
        let mut order: Vec<_> = (0..fields.len()).collect();
        order.sort_by_key(|&index| reader.fields[index].input.position());
        let (mut raw_data, mut raw_data_pinned_at) = (None, None);
        if let Some(raw) = reader.raw()? {
            raw.spend(raw.remaining())?;
            let pinned = holds_portable(raw.rest(), raw.position(), raw.byte_order());
            (raw_data, raw_data_pinned_at) =
                (Some(raw.rest().into()), pinned.then_some(raw.position()));
        }
        let version = reader.version();
        Ok(Self(Box::new(Inner { class, version, fields, order, raw_data, raw_data_pinned_at })))
    }

    pub(super) fn write(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        let record = &*self.0;
        let fields = (&[][..], record.fields.len());
        PortableWriter::object(out, (record.class, record.version), fields, |writer| {
            for &index in &record.order {
                let (name, field_type, content) = &record.fields[index];
                dynamic::write(
                    *field_type,
                    content,
                    writer.begin_field(index, name, *field_type)?,
                )?;
            }
            if let Some(raw_data) = &record.raw_data {
                let out = writer.raw_data();
                if record.raw_data_pinned_at.is_some_and(|position| position != out.position()) {
                    return Err(portable_cannot_move());
                }
                out.write_bytes(raw_data);
            }
            Ok(())
        })
    }
}

impl ToData for PortableRecord {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.0.class.write(out)?;
        self.write(out).map(|()| type_id::PORTABLE)
    }
}

impl FromData for PortableRecord {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        input.expect_type(type_id::PORTABLE, type_id)?;
        let class = input.read_portable_class()?;
        Self::read(input, class)
    }
}
