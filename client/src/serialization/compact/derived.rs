//! What `#[derive(Compact)]` calls for enums, and for fields marked `with` or `json`.

use std::borrow::Cow;
use std::fmt::Display;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{CompactField, CompactReader, CompactWriter, Shape};
use crate::serialization::in_field;
use crate::serialization::json::{from_text, to_sorted_text};
use crate::{Error, Result};

/// An enum that is stored as the name of its variant.
pub trait NamedVariants: Sized {
    /// The name on the wire.
    fn variant_name(&self) -> &str;

    /// The variant of that name, or the fallback.
    fn from_variant_name(name: &str) -> Result<Self>;
}

/// The error of an enum that meets a name which it lacks.
#[cold]
pub fn unknown_variant(found: &str, enum_name: &str, known: &[&str]) -> Error {
    Error::serialization(format_args!(
        "expected a variant of `{enum_name}`, one of {known:?}, found {found:?}; to read unknown \
         variants, mark one `#[compact(fallback)]`"
    ))
}

/// The error of a fallback that has kept the name of a variant, but not its data.
#[cold]
pub fn unwritable_variant(name: &str, enum_name: &str) -> Error {
    Error::serialization(format_args!(
        "`{enum_name}` lacks the variant {name:?}, so writing it would lose its data"
    ))
}

/// The shape of what a `with` module stores.
pub const fn shape_with<T, S: CompactField, E>(_to_stored: fn(&T) -> Result<S, E>) -> Shape {
    S::FIELD_SHAPE
}

impl CompactWriter<'_> {
    /// Writes what a `with` module made of the next field.
    #[doc(hidden)]
    pub fn write_next_with<S: CompactField>(
        &mut self,
        stored: Result<S, impl Display>,
    ) -> Result<()> {
        let (field, slot) = self.next_field()?;
        let written =
            stored.map_err(Error::serialization).and_then(|stored| stored.write_field(self, slot));
        written.map_err(|error| in_field(error, field.name, self.schema()))
    }

    /// Writes the first field of an enum whose variants hold data.
    #[doc(hidden)]
    pub fn write_variant(&mut self, name: &'static str) -> Result<()> {
        self.write_next(&Cow::Borrowed(name))
    }

    /// Leaves the next field null, as it belongs to another variant.
    #[doc(hidden)]
    #[inline]
    pub fn skip_next(&mut self) -> Result<()> {
        self.next_field().map(drop)
    }
}

impl CompactReader<'_> {
    /// Reads a field through a `with` module.
    #[doc(hidden)]
    pub fn read_with<T, S: CompactField, E: Display>(
        &self,
        index: usize,
        name: &str,
        from_stored: impl FnOnce(S) -> Result<T, E>,
    ) -> Result<T> {
        from_stored(self.read_at(index, name)?)
            .map_err(|error| in_field(Error::serialization(error), name, self.schema()))
    }

    /// Reads the variant of an enum whose variants hold data.
    #[doc(hidden)]
    pub fn read_variant(&self, tag: &str) -> Result<String> {
        self.read_at(0, tag)
    }
}

/// The conversions of a field marked `json`. JSON's null is a null field.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field marked `json`",
    label = "this type needs serde's `Serialize` and `Deserialize`"
)]
pub trait JsonField: Sized {
    /// The text, with the keys of each object sorted.
    fn to_stored(value: &Self) -> Result<Option<String>>;

    /// Parses the text.
    fn from_stored(text: Option<String>) -> Result<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: Serialize + DeserializeOwned> JsonField for T {
    fn to_stored(value: &Self) -> Result<Option<String>> {
        to_sorted_text(value).map(|text| (text != "null").then_some(text))
    }

    fn from_stored(text: Option<String>) -> Result<Self> {
        from_text(text.as_deref().unwrap_or("null"))
    }
}
