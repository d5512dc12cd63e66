//! Compact objects that have no Rust type.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::collections::Wrapper;
use super::schema::Slot;
use super::{
    CompactField, CompactReader, CompactWriter, Element, FieldKind, Schema, ValueForm, dynamic,
};
use crate::serialization::input::Source;
use crate::serialization::{
    FromData, ObjectDataInput, ObjectDataOutput, Serializer, ToData, Value, in_field, type_id,
};
use crate::{Data, Error, Result};

/// A Compact object of any type, with its schema.
///
/// ```
/// use hazelcast::serialization::{FieldKind, GenericRecord};
///
/// let ada = GenericRecord::builder("employee").set("age", &36).set("desk", &Some(7_i64)).build()?;
/// assert_eq!(ada.get::<i32>("age")?, 36);
/// assert_eq!(ada.field_kind("desk"), Some(FieldKind::NullableInt64));
/// assert_eq!(ada.to_string(), "employee {age: 36, desk: 7}");
/// # Ok::<(), hazelcast::Error>(())
/// ```
#[derive(Clone)]
pub struct GenericRecord {
    schema: Arc<Schema>,
    /// In the order of the schema's fields.
    values: Box<[Value]>,
    /// Their indexes in the order in which they were written, which shows in the bytes.
    order: Box<[usize]>,
}

impl GenericRecord {
    /// Starts a record that has no fields yet.
    pub fn builder(type_name: impl Into<String>) -> GenericRecordBuilder {
        GenericRecordBuilder { type_name: type_name.into(), fields: BTreeMap::new() }
    }

    /// Starts a record that has the fields of this one.
    pub fn to_builder(&self) -> GenericRecordBuilder {
        let fields =
            self.fields().map(|(name, kind, value)| (name.into(), Ok((kind, value.clone()))));
        GenericRecordBuilder { type_name: self.type_name().into(), fields: fields.collect() }
    }

    /// The name by which every language knows the type.
    pub fn type_name(&self) -> &str {
        self.schema.type_name()
    }

    /// The name, the kind and the value of each field, sorted by name.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&str, FieldKind, &Value)> {
        let fields = self.schema.fields.iter().zip(&self.values);
        fields.map(|((name, slot), value)| (name.as_str(), slot.kind, value))
    }

    /// The kind of a field, if there is one of that name.
    pub fn field_kind(&self, name: &str) -> Option<FieldKind> {
        self.schema.slot(name).map(|slot| slot.kind)
    }

    /// The value of a field, if there is one of that name.
    pub fn value(&self, name: &str) -> Option<&Value> {
        Some(&self.values[self.schema.index_of(name)?])
    }

    /// A field as a `T`, by the rules of [`CompactReader::read`].
    ///
    /// # Errors
    /// If the field is of another kind, or is missing or null and `T` is no `Option`.
    pub fn get<T: CompactField>(&self, name: &str) -> Result<T> {
        if T::FIELD_SHAPE.values.is_some() {
            // A map is two fields, so the whole record goes through its bytes.
            return through_bytes(
                |out| self.put(out),
                |input| {
                    input.skip(size_of::<i64>())?;
                    CompactReader::new(input, &self.schema, &[])?.read(name)
                },
            );
        }
        let value = match (self.field_kind(name), self.value(name)) {
            (Some(kind), Some(value)) => transcode(
                kind,
                |writer, slot| dynamic::write(writer, slot, value),
                |reader, slot| reader.read_value(Some(slot)),
            ),
            _ => transcode(FieldKind::String, |_, _| Ok(()), |reader, _| reader.read_value(None)),
        };
        value.map_err(|error| in_field(error, name, &self.schema))
    }

    pub(in crate::serialization) fn schema(&self) -> &Arc<Schema> {
        &self.schema
    }
}

/// Passes one field through its bytes, so that typed and untyped fields follow one set of rules.
fn transcode<T>(
    kind: FieldKind,
    write: impl FnOnce(&mut CompactWriter<'_>, &Slot) -> Result<()>,
    read: impl FnOnce(&CompactReader<'_>, &Slot) -> Result<T>,
) -> Result<T> {
    let schema = Schema::of_one(kind);
    let slot = &schema.fields[0].1;
    through_bytes(
        |out| CompactWriter::object(out, schema, (&[], &[]), |writer| write(writer, slot)),
        |input| {
            input.skip(size_of::<i64>())?;
            read(&CompactReader::new(input, schema, &[])?, slot)
        },
    )
}

fn through_bytes<T>(
    write: impl FnOnce(&mut ObjectDataOutput<'_>) -> Result<()>,
    read: impl FnOnce(&mut ObjectDataInput<'_>) -> Result<T>,
) -> Result<T> {
    let mut bytes = Vec::new();
    write(&mut ObjectDataOutput::new(Serializer::shared(), &mut bytes, None))?;
    let data = Data::from_bytes(bytes)?;
    read(&mut Source::new(Serializer::shared(), &data).input())
}

impl Element for GenericRecord {
    const ELEMENT_KIND: FieldKind = FieldKind::Compact;
    const FORM: ValueForm = ValueForm::Other;

    fn put(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        CompactWriter::object(out, &self.schema, (&[], &[]), |writer| {
            for &index in &self.order {
                let (name, slot) = &self.schema.fields[index];
                dynamic::write(writer, slot, &self.values[index])
                    .map_err(|error| in_field(error, name, &self.schema))?;
            }
            Ok(())
        })
    }

    fn get(input: &mut ObjectDataInput<'_>) -> Result<Self> {
        let schema = input.read_schema()?;
        let reader = CompactReader::new(input, &schema, &[])?;
        let mut values = Vec::with_capacity(schema.fields.len());
        for (name, slot) in &schema.fields {
            let value = dynamic::read(&reader, slot);
            values.push(value.map_err(|error| in_field(error, name, &schema))?);
        }
        let mut order: Box<[usize]> = (0..values.len()).collect();
        order.sort_by_key(|&index| reader.offset(&schema.fields[index].1));
        Ok(Self { schema, values: values.into(), order })
    }
}

impl ToData for GenericRecord {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.put(out).map(|()| type_id::COMPACT)
    }
}

impl FromData for GenericRecord {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        input.expect_type(type_id::COMPACT, type_id)?;
        Element::get(input)
    }
}

impl PartialEq for GenericRecord {
    fn eq(&self, other: &Self) -> bool {
        self.schema.id() == other.schema.id() && self.values == other.values
    }
}

impl fmt::Debug for GenericRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut record = f.debug_struct(self.type_name());
        self.fields()
            .fold(&mut record, |record, (name, _, value)| record.field(name, value))
            .finish()
    }
}

/// Collects the fields of a [`GenericRecord`].
#[derive(Clone, Debug)]
#[must_use]
pub struct GenericRecordBuilder {
    type_name: String,
    fields: BTreeMap<String, Result<(FieldKind, Value)>>,
}

impl GenericRecordBuilder {
    /// Adds a field of `T`'s kind, or replaces the one of that name.
    pub fn set<T: CompactField>(mut self, name: impl Into<String>, value: &T) -> Self {
        if T::FIELD_SHAPE.values.is_some() {
            return self.set_map(name.into(), value);
        }
        let value =
            transcode(T::KIND, |writer, slot| value.write_field(writer, slot), dynamic::read);
        self.fields.insert(name.into(), value.map(|value| (T::KIND, value)));
        self
    }

    /// Takes the two fields of a map from an object that holds only the map.
    fn set_map<T: CompactField>(mut self, name: String, map: &T) -> Self {
        match through_bytes(|out| Wrapper::write(map, out), <GenericRecord as Element>::get) {
            Ok(wrapper) => {
                self.fields.remove(&name);
                self.fields.extend(wrapper.fields().map(|(field, kind, value)| {
                    (field.replacen(Wrapper::<T>::FIELD, &name, 1), Ok((kind, value.clone())))
                }));
            }
            Err(error) => drop(self.fields.insert(name, Err(error))),
        }
        self
    }

    /// Makes the record. Like one that Java builds, it writes its fields in the order of their names.
    ///
    /// # Errors
    /// If a field was outside the range of its Java type.
    pub fn build(self) -> Result<GenericRecord> {
        let owner = format!("Compact `{}`", self.type_name);
        let (mut kinds, mut values) = (Vec::new(), BTreeMap::new());
        for (name, field) in self.fields {
            let (kind, value) = field.map_err(|error: Error| in_field(error, &name, &owner))?;
            kinds.push((name.clone(), kind));
            values.insert(name, value);
        }
        let schema = Arc::new(Schema::new(self.type_name, kinds)?);
        let values: Box<[_]> =
            schema.fields.iter().filter_map(|(name, _)| values.remove(name)).collect();
        Ok(GenericRecord { order: (0..values.len()).collect(), schema, values })
    }
}
