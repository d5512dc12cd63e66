//! Java's scalars and arrays as keys and values.

use std::borrow::Borrow;

use bigdecimal::BigDecimal;
use bigdecimal::num_bigint::BigInt;
use bytes::Bytes;
use jiff::{Timestamp, ZonedDateTime, civil};
use uuid::Uuid;

use super::collections::Header;
use super::encoding::{ArrayItem, Decode, Encode, repeat};
use super::stored::Convert;
use super::{
    FromData, LocalDate, LocalDateTime, ObjectDataInput, ObjectDataOutput, OffsetDateTime, ToData,
    Value, mismatch, type_id,
};
use crate::Result;

/// In brackets are the other classes that a type reads: what a Compact field holds for it, and then
/// what else SQL gives.
macro_rules! scalars {
    ($($type:ty: $id:ident $([$field:ty: $field_id:ident $(, $other:ty: $other_id:ident)?])?),* $(,)?) => {$(
        impl ToData for $type {
            #[inline]
            fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
                self.encode(out).map(|()| type_id::$id)
            }

            $(fn to_field_form(&self) -> Option<Value> {
                let stored = Convert::<$field>::store(self).ok()?;
                Some(<$field>::clone(stored.borrow()).into())
            })?
        }

        impl FromData for $type {
            #[inline]
            fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
                $(match type_id {
                    type_id::$field_id => return Self::restore(<$field>::decode(input)?),
                    $(type_id::$other_id => return Self::restore(<$other>::decode(input)?),)?
                    _ => {}
                })?
                input.expect_type(type_id::$id, type_id)?;
                Self::decode(input)
            }
        }
    )*};
}
scalars! {
    bool: BOOLEAN,
    i8: BYTE,
    char: CHAR [i16: SHORT, String: STRING],
    u16: CHAR [i32: INT],
    i16: SHORT,
    i32: INT,
    i64: LONG,
    f32: FLOAT,
    f64: DOUBLE,
    String: STRING,
    Uuid: UUID [String: STRING],
    BigInt: BIG_INTEGER,
    BigDecimal: BIG_DECIMAL,
    Timestamp: DATE [OffsetDateTime: OFFSET_DATE_TIME],
    civil::Date: LOCAL_DATE,
    civil::Time: LOCAL_TIME,
    civil::DateTime: LOCAL_DATE_TIME,
    ZonedDateTime: OFFSET_DATE_TIME,
    LocalDate: LOCAL_DATE,
    LocalDateTime: LOCAL_DATE_TIME,
    OffsetDateTime: OFFSET_DATE_TIME,
}

impl ToData for str {
    #[inline]
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.encode(out).map(|()| type_id::STRING)
    }
}

macro_rules! arrays {
    ($([$($generics:tt)*] $array:ty: $item:ty;)*) => {$(
        impl<$($generics)*> ToData for $array {
            #[inline]
            fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
                self[..].encode(out).map(|()| <$item>::ARRAY_TYPE_ID)
            }
        }
    )*};
}
arrays! {
    [T: ArrayItem] [T]: T;
    [T: ArrayItem] Vec<T>: T;
    [T: ArrayItem, const N: usize] [T; N]: T;
    [] Bytes: u8;
}

impl<T: ArrayItem> FromData for Vec<T> {
    #[inline]
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        if type_id != T::ARRAY_TYPE_ID && type_id::is_collection(type_id) {
            let count = Header::of_collection(type_id, input)?.count;
            return repeat(count, |_| T::read_boxed(input));
        }
        input.expect_type(T::ARRAY_TYPE_ID, type_id)?;
        Self::decode(input)
    }
}

impl<T: ArrayItem, const N: usize> FromData for [T; N] {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        Vec::read_payload(type_id, input).and_then(exactly)
    }
}

pub(super) fn exactly<T, const N: usize>(items: Vec<T>) -> Result<[T; N]> {
    items.try_into().map_err(|items: Vec<T>| mismatch(format_args!("{N} items"), items.len()))
}

/// Shares the memory of the reply, and so keeps all of it alive.
impl FromData for Bytes {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        input.expect_type(type_id::BYTE_ARRAY, type_id)?;
        let length = input.read_count(1)?;
        Ok(input.source.data.share(input.read_bytes(length)?))
    }
}
