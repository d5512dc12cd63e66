//! The two traits of keys and values, and the wrappers that forward them.

use std::borrow::Cow;
use std::sync::Arc;

use super::{ObjectDataInput, ObjectDataOutput, type_id};
use crate::Result;

/// A type that can be sent as a key, a value or an argument.
///
/// | Rust | Java |
/// | --- | --- |
/// | `bool`, `i8`, `i16`, `i32`, `i64`, `f32`, `f64` | the boxed type of that width |
/// | `char`, `u16` | `Character` |
/// | `String`, `str` | `String` |
/// | `Vec<u8>`, `Bytes` | `byte[]` |
/// | `Vec<T>` or `[T]` of the above | the array of that type |
/// | `Vec<Value>`, tuples | `Object[]` |
/// | [`ArrayList`](super::ArrayList), and the collections of `std` | lists, sets and maps |
/// | `Uuid`, `BigInt`, `BigDecimal` | `UUID`, `BigInteger`, `BigDecimal` |
/// | jiff's `Date`, `Time`, `DateTime` | `LocalDate`, `LocalTime`, `LocalDateTime` |
/// | jiff's `ZonedDateTime`, `Timestamp` | `OffsetDateTime`, `Date` |
/// | [`Json`](super::Json) | `HazelcastJsonValue` |
/// | `Option<T>` | `T` or null |
/// | [`Value`](super::Value), [`Data`](crate::Data) | anything |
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
    note = "Java has no unsigned integers: use `i32` or `i64`"
)]
pub trait ToData {
    /// Writes the value, and returns the type id that tells readers what was written.
    ///
    /// # Errors
    /// If the value is outside the range of its Java type.
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32>;
}

/// A type that can be read from a cluster. [`ToData`] lists them, and shows how to add one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a Hazelcast cluster",
    label = "this type has no serialized form",
    note = "derive `Compact` for a struct of your own, or wrap the type in `Json` or `Custom`",
    note = "a `Vec` holds only primitives and strings: use `ArrayList` for other items",
    note = "use an owned type such as `String`, and `i32` or `i64` for an unsigned integer"
)]
pub trait FromData: Sized {
    /// Reads what the serializer with `type_id` wrote.
    ///
    /// # Errors
    /// If that is another type, is out of this type's range, or is corrupt.
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self>;
}

/// Implements [`ToData`] and [`FromData`] for a type with a hand-written
/// [`Compact`](trait@crate::Compact), [`Portable`](trait@crate::Portable) or
/// [`Identified`](trait@crate::Identified): `serialize_as!(Employee: Compact);`
///
/// The derives do this themselves. For a generic type write `serialize_as!(impl[T: Bound] Page<T>:
/// Compact);`.
#[macro_export]
macro_rules! serialize_as {
    (@[$($generics:tt)*] $type:ty, $method:ident $($bounds:tt)*) => {
        impl $($generics)* $crate::ToData for $type $($bounds)* {
            fn write_payload(
                &self,
                out: &mut $crate::serialization::ObjectDataOutput<'_>,
            ) -> $crate::Result<i32> {
                out.$method(self)
            }
        }

        impl $($generics)* $crate::FromData for $type $($bounds)* {
            fn read_payload(
                type_id: i32,
                input: &mut $crate::serialization::ObjectDataInput<'_>,
            ) -> $crate::Result<Self> {
                input.$method(type_id)
            }
        }
    };
    (impl[$($generics:tt)*] $type:ty: Compact) => {
        $crate::serialize_as!(@[<$($generics)*>] $type, compact_payload);
    };
    (impl[$($generics:tt)*] $type:ty: Portable) => {
        $crate::serialize_as!(@[<$($generics)*>] $type, portable_payload);
    };
    (impl[$($generics:tt)*] $type:ty: Identified) => {
        $crate::serialize_as!(@[<$($generics)*>] $type, identified_payload);
    };
    ($type:ty: $format:ident) => {
        $crate::serialize_as!(impl[] $type: $format);
    };
}

macro_rules! forward_writes {
    ($($pointer:ty $(: $bound:ident)?),*) => {$(
        impl<T: ToData + ?Sized $(+ $bound)?> ToData for $pointer {
            #[inline]
            fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
                (**self).write_payload(out)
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
    [T] Box<[T]> = Vec<T>;
    [T] Arc<[T]> = Vec<T>;
}

impl<T: ToData> ToData for Option<T> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.as_ref().map_or(Ok(type_id::NULL), |value| value.write_payload(out))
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
