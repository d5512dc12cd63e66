//! Java's scalars and arrays as keys and values.

use bigdecimal::BigDecimal;
use bigdecimal::num_bigint::BigInt;
use bytes::Bytes;
use jiff::{Timestamp, ZonedDateTime, civil};
use uuid::Uuid;

use super::collections::Header;
use super::encoding::{ArrayItem, Decode, Encode, repeat};
use super::{
    FromData, LocalDate, LocalDateTime, ObjectDataInput, ObjectDataOutput, OffsetDateTime, ToData,
    type_id,
};
use crate::Result;

macro_rules! scalars {
    ($($type:ty: $id:ident),* $(,)?) => {$(
        impl ToData for $type {
            #[inline]
            fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
                self.encode(out).map(|()| type_id::$id)
            }
        }

        impl FromData for $type {
            #[inline]
            fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
                input.expect_type(type_id::$id, type_id)?;
                Self::decode(input)
            }
        }
    )*};
}
scalars! {
    bool: BOOLEAN,
    i8: BYTE,
    char: CHAR,
    u16: CHAR,
    i16: SHORT,
    i32: INT,
    i64: LONG,
    f32: FLOAT,
    f64: DOUBLE,
    String: STRING,
    Uuid: UUID,
    BigInt: BIG_INTEGER,
    BigDecimal: BIG_DECIMAL,
    Timestamp: DATE,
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

/// Shares the memory of the reply, and so keeps all of it alive.
impl FromData for Bytes {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        input.expect_type(type_id::BYTE_ARRAY, type_id)?;
        let length = input.read_count(1)?;
        Ok(input.source.data.share(input.read_bytes(length)?))
    }
}
