//! Java's `IdentifiedDataSerializable`: two ids, then whatever the class writes.

use std::fmt;

use super::{ObjectDataInput, ObjectDataOutput, in_field, mismatch, type_id};
use crate::{Error, Result};

const HAS_IDS: u8 = 1;
/// Enterprise members put the cluster's version before the fields.
const HAS_VERSION: u8 = 2;

/// A type that Java knows as `IdentifiedDataSerializable`.
///
/// Derive it, or implement it and call [`serialize_as!`](super::serialize_as). The fields have no
/// names on the wire, so both sides must keep to one order.
///
/// ```
/// #[derive(hazelcast::Identified)]
/// #[identified(factory_id = 1, class_id = 7)]
/// struct Raise {
///     percent: i32,
///     #[identified(object)]
///     reason: Option<String>,
/// }
/// ```
pub trait Identified: Sized {
    /// Java's `getFactoryId`.
    const FACTORY_ID: i32;
    /// Java's `getClassId`.
    const CLASS_ID: i32;

    /// Java's `writeData`.
    ///
    /// # Errors
    /// If a field is outside the range of its Java type.
    fn write_data(&self, out: &mut ObjectDataOutput<'_>) -> Result<()>;

    /// Java's `readData`.
    ///
    /// # Errors
    /// If the bytes do not hold the fields.
    fn read_data(input: &mut ObjectDataInput<'_>) -> Result<Self>;
}

/// How a `DataSerializable` says what it is.
#[derive(PartialEq)]
pub(super) enum IdentifiedClass<'a> {
    Ids { factory_id: i32, class_id: i32 },
    Name(&'a str),
}

impl fmt::Display for IdentifiedClass<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ids { factory_id, class_id } => {
                write!(f, "Identified class {class_id} of factory {factory_id}")
            }
            Self::Name(name) => write!(f, "DataSerializable `{name}`"),
        }
    }
}

impl ObjectDataOutput<'_> {
    /// Starts an `IdentifiedDataSerializable`, and returns the type id of one. This serves a
    /// [`ToData`](super::ToData) that is never read, or whose class depends on its value.
    pub fn write_identified_header(&mut self, factory_id: i32, class_id: i32) -> i32 {
        self.put([HAS_IDS]);
        self.put(factory_id.to_be_bytes());
        self.put(class_id.to_be_bytes());
        type_id::IDENTIFIED
    }

    #[doc(hidden)]
    pub fn identified_payload<T: Identified>(&mut self, value: &T) -> Result<i32> {
        let type_id = self.write_identified_header(T::FACTORY_ID, T::CLASS_ID);
        value.write_data(self).map(|()| type_id)
    }
}

impl<'a> ObjectDataInput<'a> {
    /// Reads the factory id and the class id of an `IdentifiedDataSerializable`. This serves a
    /// [`FromData`](super::FromData) that stands for several classes, such as an enum.
    pub fn read_identified_header(&mut self, type_id: i32) -> Result<(i32, i32)> {
        const EXPECTED: &str = "IdentifiedDataSerializable";
        if type_id != type_id::IDENTIFIED {
            return Err(self.wrong_type(EXPECTED, type_id));
        }
        match self.read_identified_class()? {
            IdentifiedClass::Ids { factory_id, class_id } => Ok((factory_id, class_id)),
            named => Err(mismatch(EXPECTED, named)),
        }
    }

    #[doc(hidden)]
    pub fn identified_payload<T: Identified>(&mut self, type_id: i32) -> Result<T> {
        let expected = IdentifiedClass::Ids { factory_id: T::FACTORY_ID, class_id: T::CLASS_ID };
        if type_id != type_id::IDENTIFIED {
            return Err(self.wrong_type(expected, type_id));
        }
        match self.read_identified_class()? {
            found if found == expected => T::read_data(self),
            found => Err(mismatch(expected, found)),
        }
    }

    pub(super) fn read_identified_class(&mut self) -> Result<IdentifiedClass<'a>> {
        let flags: u8 = self.read()?;
        let class = match flags & HAS_IDS {
            0 => IdentifiedClass::Name(self.read_str()?),
            _ => IdentifiedClass::Ids { factory_id: self.read()?, class_id: self.read()? },
        };
        if flags & HAS_VERSION != 0 {
            self.skip(2)?;
        }
        Ok(class)
    }
}

/// Names the field of a derived type in an error.
#[inline]
pub fn in_identified_field<T>(result: Result<T>, name: &str, owner: &str) -> Result<T> {
    result.map_err(|error: Error| in_field(error, name, format_args!("`{owner}`")))
}
