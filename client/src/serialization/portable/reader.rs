//! Reading a Portable. Its bytes name its fields, so no class definition is needed.

use std::cell::Cell;
use std::fmt;

use super::field::Found;
use super::{Class, FieldType, Portable, PortableField, version_of, wire_name};
use crate::serialization::encoding::repeat;
use crate::serialization::{ObjectDataInput, in_field, mismatch, type_id};
use crate::{Error, Result};

/// Gives the fields of a [`Portable`], in any order.
///
/// If the writer had another version of the class, a missing number or boolean reads as 0 or false,
/// and a number reads as any type that Java widens it to.
pub struct PortableReader<'a> {
    /// Ends with the object.
    body: ObjectDataInput<'a>,
    class: Class,
    version: i32,
    other_version: bool,
    pub(super) fields: Vec<Field<'a>>,
    raw_position: usize,
    /// Where the search for a name starts: fields are mostly read in the order of the definition.
    next: Cell<usize>,
}

pub(super) struct Field<'a> {
    name: &'a [u8],
    pub(super) field_type: FieldType,
    /// At the field's value.
    pub(super) input: ObjectDataInput<'a>,
}

impl Field<'_> {
    pub(super) fn name(&self) -> String {
        self.name.iter().copied().map(char::from).collect()
    }
}

impl<'a> PortableReader<'a> {
    /// Reads a field. An `Option` is `None` if the writer did not have the field.
    ///
    /// # Errors
    /// If the field is of another type or corrupt, or is missing or null and `T` cannot say so.
    pub fn read<T: PortableField>(&self, name: &str) -> Result<T> {
        self.read_found(name, self.find(name))
    }

    /// Reads a field, or gives `default()` if the writer did not have it.
    ///
    /// # Errors
    /// If the field is of another type or corrupt, or is null and `T` is no `Option`.
    pub fn read_or_else<T: PortableField>(
        &self,
        name: &str,
        default: impl FnOnce() -> T,
    ) -> Result<T> {
        self.find(name).map_or_else(|| Ok(default()), |field| self.read_found(name, Some(field)))
    }

    /// The version of the class that the writer had.
    pub fn version(&self) -> i32 {
        self.version
    }

    /// The names of the writer's fields, in the order of its class definition.
    pub fn field_names(&self) -> impl ExactSizeIterator<Item = String> {
        self.fields.iter().map(Field::name)
    }

    /// The type of a field, or `None` if the writer did not have it.
    pub fn field_type(&self, name: &str) -> Option<FieldType> {
        self.find(name).map(|field| field.field_type)
    }

    /// The class id that a field for Portables, or an array of them, names even if it is null.
    ///
    /// `None` if the writer did not have the field, or it is of another type.
    pub fn field_class_id(&self, name: &str) -> Option<i32> {
        let field = self.find(name)?;
        let before_class = match field.field_type {
            FieldType::Portable => size_of::<bool>(),
            FieldType::PortableArray => size_of::<i32>(),
            _ => return None,
        };
        let mut input = field.input.at(field.input.position() + before_class).ok()?;
        input.read_portable_class().ok().map(|class| class.class_id)
    }

    /// An input at the start of the data that follows the fields.
    ///
    /// # Errors
    /// If the writer wrote none.
    pub fn raw_data(&self) -> Result<ObjectDataInput<'a>> {
        self.raw()?
            .ok_or_else(|| Error::serialization(format_args!("{} has no raw data", self.class)))
    }

    /// Passes over an object of `class`, whose ids have been read.
    pub(super) fn new(
        input: &mut ObjectDataInput<'a>,
        class: Class,
        own_version: Option<i32>,
    ) -> Result<Self> {
        let version = input.read()?;
        let end = input.read_size()?;
        let mut body = input.split_off(end.saturating_sub(input.position()))?;
        body.descend()?;
        let count = body.read_count(size_of::<i32>())?;
        let fields = repeat(count, |_| {
            let position = body.read_size()?;
            Self::read_header(body.at(position)?)
        })?;
        let raw_position = body.read_size()?;
        let other_version = own_version.is_some_and(|own| own != version);
        Ok(Self { body, class, version, other_version, fields, raw_position, next: Cell::new(0) })
    }

    fn read_header(mut input: ObjectDataInput<'a>) -> Result<Field<'a>> {
        let length = input.read::<u16>()?.into();
        input.claim(length)?;
        let name = input.read_bytes(length)?;
        let id = input.read()?;
        let field_type =
            FieldType::from_id(id).ok_or_else(|| mismatch("a Portable field type", id))?;
        Ok(Field { name, field_type, input })
    }

    pub(super) fn raw(&self) -> Result<Option<ObjectDataInput<'a>>> {
        (self.raw_position != 0).then(|| self.body.at(self.raw_position)).transpose()
    }

    fn find(&self, name: &str) -> Option<&Field<'a>> {
        let mut indexes = (self.next.get()..self.fields.len()).chain(0..self.next.get());
        let index =
            indexes.find(|&index| wire_name(name).eq(self.fields[index].name.iter().copied()))?;
        self.next.set(index + 1);
        Some(&self.fields[index])
    }

    fn read_found<T: PortableField>(&self, name: &str, field: Option<&Field<'_>>) -> Result<T> {
        let field = field.map(|field| (field.field_type, field.input.clone()));
        T::read_field(Found { field, other_version: self.other_version })
            .map_err(|error| in_field(error, name, self.class))
    }
}

impl fmt::Debug for PortableReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PortableReader({}, version {})", self.class, self.version)
    }
}

impl ObjectDataInput<'_> {
    #[doc(hidden)]
    pub fn portable_payload<T: Portable>(&mut self, type_id: i32) -> Result<T> {
        if type_id != type_id::PORTABLE {
            return Err(self.wrong_type(Class::of::<T>(), type_id));
        }
        self.expect_portable::<T>()?;
        self.read_portable()
    }

    pub(super) fn expect_portable<T: Portable>(&mut self) -> Result<()> {
        let (expected, found) = (Class::of::<T>(), self.read_portable_class()?);
        if expected == found { Ok(()) } else { Err(mismatch(expected, found)) }
    }

    pub(super) fn read_portable<T: Portable>(&mut self) -> Result<T> {
        let version = version_of::<T>(self.source.serializer.config())?;
        T::read_portable(&PortableReader::new(self, Class::of::<T>(), Some(version))?)
    }
}
