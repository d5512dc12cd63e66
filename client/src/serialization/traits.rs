//! The two traits of keys and values, and the wrappers that forward them.

use std::borrow::Cow;
use std::sync::Arc;

use super::{ObjectDataInput, ObjectDataOutput, Value, type_id};
use crate::Result;

/// A type that can be sent as a key, a value or an argument.
///
/// | Rust | Java |
/// | --- | --- |
/// | `bool`, `i8`, `i16`, `i32`, `i64`, `f32`, `f64` | the boxed type of that width |
/// | `u8`; `u32`, `u64`, `usize` | `Short`; `Long` |
/// | `char`, `u16` | `Character` |
/// | `String`, `str` | `String` |
/// | `Vec<u8>`, `Bytes` | `byte[]` |
/// | `Vec<T>` or `[T]` of the above | the array of that type |
/// | `Vec<Value>`, tuples | `Object[]` |
/// | [`ArrayList`](super::ArrayList), and the collections of `std` | lists, sets and maps |
/// | `Uuid`, `BigInt`, `BigDecimal` | `UUID`, `BigInteger`, `BigDecimal` |
/// | jiff's `Date`, `Time`, `DateTime` | `LocalDate`, `LocalTime`, `LocalDateTime` |
/// | jiff's `ZonedDateTime`, `Timestamp` | `OffsetDateTime`, `Date` |
/// | any other scalar that can be a [field](super::CompactField) | what that field holds |
/// | [`Json`](super::Json) | `HazelcastJsonValue` |
/// | `Option<T>` | `T` or null |
/// | [`Value`], [`Data`](crate::Data) | anything |
///
/// To implement it by hand is to write what Java calls a custom stream serializer:
///
/// ```
/// use hazelcast::serialization::{ObjectDataInput, ObjectDataOutput};
/// use hazelcast::{FromData, Result, ToData};
///
/// struct Celsius(f32);
///
/// impl ToData for Celsius {
///     fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
///         out.write(&self.0)?;
///         Ok(10)
///     }
/// }
///
/// impl FromData for Celsius {
///     fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
///         input.expect_type(10, type_id)?;
///         input.read().map(Self)
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent to a Hazelcast cluster",
    label = "this type has no serialized form",
    note = "derive `Compact` for a struct of your own, or wrap the value in `Json` or `Custom`",
    note = "a `Vec` holds only primitives and strings: use `ArrayList` for other items",
    note = "the types of `chrono`, `time` and `rust_decimal` need hazelcast's feature of that name"
)]
pub trait ToData {
    /// Writes the value, and returns the type id that tells readers what was written.
    ///
    /// # Errors
    /// If the value is outside the range of its Java type.
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32>;

    /// What a Compact field holds for this value, if that is another class than a key would be.
    #[doc(hidden)]
    fn to_field_form(&self) -> Option<Value> {
        None
    }
}

/// A type that can be read from a cluster. [`ToData`] lists them, and shows how to add one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a Hazelcast cluster",
    label = "this type has no serialized form",
    note = "derive `Compact` for a struct of your own, or wrap the type in `Json` or `Custom`",
    note = "a `Vec` holds only primitives and strings: use `ArrayList` for other items",
    note = "use an owned type such as `String`"
)]
pub trait FromData: Sized {
    /// Reads what the serializer with `type_id` wrote.
    ///
    /// # Errors
    /// If that is another type, is out of this type's range, or is corrupt.
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self>;
}

macro_rules! forward_writes {
    ($($pointer:ty $(: $bound:ident)?),*) => {$(
        impl<T: ToData + ?Sized $(+ $bound)?> ToData for $pointer {
            #[inline]
            fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
                (**self).write_payload(out)
            }

            fn to_field_form(&self) -> Option<Value> {
                (**self).to_field_form()
            }
        }
    )*};
}
forward_writes!(&T, Box<T>, Arc<T>, Cow<'_, T>: ToOwned);

macro_rules! forward_reads {
    ($([$($generics:tt)*] $pointer:ty = $owned:ty;)*) => {$(
        impl<$($generics)*> FromData for $pointer where $owned: FromData {
            fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
                <$owned>::read_payload(type_id, input).map(Self::from)
            }
        }
    )*};
}
forward_reads! {
    [T] Box<T> = T;
    [T] Arc<T> = T;
    [] Box<str> = String;
    [] Arc<str> = String;
    [] Cow<'_, str> = String;
    [T: Clone] Cow<'_, [T]> = Vec<T>;
    [T] Box<[T]> = Vec<T>;
    [T] Arc<[T]> = Vec<T>;
}

impl<T: ToData> ToData for Option<T> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.as_ref().map_or(Ok(type_id::NULL), |value| value.write_payload(out))
    }

    fn to_field_form(&self) -> Option<Value> {
        self.as_ref()?.to_field_form()
    }
}

impl<T: FromData> FromData for Option<T> {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        match type_id {
            type_id::NULL => Ok(None),
            _ => T::read_payload(type_id, input).map(Some),
        }
    }
}
