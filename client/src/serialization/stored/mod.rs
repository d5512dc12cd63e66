//! Types that are stored as another type, which Java has.

#[cfg(feature = "chrono")]
mod chrono;
mod decimal;
mod instant;
mod numbers;
#[cfg(feature = "rust_decimal")]
mod rust_decimal;
mod text;
#[cfg(feature = "time")]
mod time;

use std::borrow::Borrow;

use super::{CompactField, in_item};
use crate::Result;

/// A type of your own that is stored as another type.
///
/// Implement it and call [`serialize_as!`](crate::serialize_as). The type can then be wherever
/// [`Stored`](Self::Stored) can: a Compact field, alone or in a collection, a key, a value, a
/// predicate operand, an SQL parameter and an SQL column.
///
/// ```
/// use hazelcast::serialization::{StoredAs, serialize_as};
/// use hazelcast::{Error, Result, Value};
///
/// struct Rgb([u8; 3]);
///
/// impl StoredAs for Rgb {
///     type Stored = i32;
///
///     fn to_stored(&self) -> Result<i32> {
///         let [red, green, blue] = self.0;
///         Ok(i32::from_be_bytes([0, red, green, blue]))
///     }
///
///     fn from_stored(stored: i32) -> Result<Self> {
///         match stored.to_be_bytes() {
///             [0, rgb @ ..] => Ok(Self(rgb)),
///             _ => Err(Error::serialization(format_args!("{stored} is not a color"))),
///         }
///     }
/// }
///
/// serialize_as!(Rgb: StoredAs);
///
/// assert_eq!(Value::of(&Rgb([0, 1, 0]))?, Value::I32(256));
/// # Ok::<(), Error>(())
/// ```
pub trait StoredAs: Sized + 'static {
    /// What the cluster holds.
    type Stored: CompactField;

    /// Converts a value that is to be written. Equal values must give equal results.
    ///
    /// # Errors
    /// If the stored type cannot hold the value. The client adds the name of the field.
    fn to_stored(&self) -> Result<Self::Stored>;

    /// Converts a value that was read.
    ///
    /// # Errors
    /// If it stands for no value of this type. The client adds the name of the field.
    fn from_stored(stored: Self::Stored) -> Result<Self>;
}

/// [`StoredAs`] that can lend what is stored, and whose stored type may be private.
pub trait Convert<S>: Sized {
    /// What is written for this value.
    fn store(&self) -> Result<impl Borrow<S>>;

    /// The value for what was read.
    fn restore(stored: S) -> Result<Self>;
}

impl<T: StoredAs> Convert<T::Stored> for T {
    fn store(&self) -> Result<impl Borrow<T::Stored>> {
        self.to_stored()
    }

    fn restore(stored: T::Stored) -> Result<Self> {
        Self::from_stored(stored)
    }
}

/// Converts the items of an array. An error names its item.
pub fn convert_items<A, B>(
    items: impl IntoIterator<Item = A>,
    convert: impl Fn(A) -> Result<B>,
) -> Result<Vec<B>> {
    let convert = |(index, item)| convert(item).map_err(|error| in_item(error, index));
    items.into_iter().enumerate().map(convert).collect()
}

/// Implements [`Convert`] from two expressions, and through it the traits of fields and values.
/// `@convert` implements it alone.
macro_rules! stored_as {
    (@convert $type:ty => $stored:ty, |$value:ident| $store:expr, |$found:ident| $restore:expr) => {
        impl $crate::serialization::stored::Convert<$stored> for $type {
            #[inline]
            fn store(&self) -> $crate::Result<impl std::borrow::Borrow<$stored>> {
                let $value = self;
                let stored: $crate::Result<$stored> = $store;
                stored
            }

            #[inline]
            fn restore($found: $stored) -> $crate::Result<Self> {
                $restore
            }
        }
    };
    ($type:ty => $stored:ty, $($conversions:tt)*) => {
        $crate::serialization::stored::stored_as!(@convert $type => $stored, $($conversions)*);
        $crate::serialize_as!(@field [] $type => $stored, []);
        $crate::serialize_as!(@value [] $type => $stored, []);
    };
}
use stored_as;

/// The error for a value that `T` cannot hold.
#[cold]
fn out_of_range<T>(value: impl std::fmt::Display) -> crate::Error {
    let name = std::any::type_name::<T>();
    crate::Error::serialization(format_args!("{value} is outside the range of `{name}`"))
}
