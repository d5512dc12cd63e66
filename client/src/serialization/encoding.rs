//! The encoding of primitives, strings and arrays. Every format is built of these.

use bigdecimal::BigDecimal;
use bigdecimal::num_bigint::BigInt;
use uuid::Uuid;

use super::{ObjectDataInput, ObjectDataOutput, Value, type_id};
use crate::{Data, Error, Result};

/// What [`ObjectDataOutput::write`] takes.
///
/// | Rust | Java's method |
/// | --- | --- |
/// | `bool`, `i8`, `i16`, `i32`, `i64`, `f32`, `f64` | `writeBoolean`, `writeByte`... |
/// | `u8` | `writeByte`, for `readUnsignedByte` |
/// | `char`, `u16` | `writeChar` |
/// | `String`, `str` | `writeString` |
/// | `Vec<T>` or `[T]` of the above, `Vec<Option<String>>` | `writeIntArray`... |
/// | `Vec<Value>` | `writeInt` of the count, then `writeObject` of each |
/// | [`Data`] | `writeData` |
/// | `Option` of a string, an array or `Data` | the same, with null |
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a primitive, a string or an array",
    note = "write other types as objects: `write_object`, or `#[identified(object)]` on the field"
)]
pub trait Writable: Encode {}

/// What [`ObjectDataInput::read`] returns: the owned types that are [`Writable`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a primitive, a string or an array",
    note = "read other types as objects: `read_object`, or `#[identified(object)]` on the field"
)]
pub trait Readable: Decode {}

pub trait Encode {
    fn encode(&self, out: &mut ObjectDataOutput<'_>) -> Result<()>;
}

pub trait Decode: Sized {
    fn decode(input: &mut ObjectDataInput<'_>) -> Result<Self>;
}

/// A type that starts with its length, where -1 stands for null.
pub trait LengthPrefixed {}

/// A type that Java has arrays of.
#[diagnostic::on_unimplemented(
    message = "Java has no built-in array of `{Self}`",
    note = "use `hazelcast::serialization::ArrayList<{Self}>`, which Java reads as a list"
)]
pub trait ArrayItem: Encode + Decode {
    const ARRAY_TYPE_ID: i32;
    const LEAST_SIZE: usize;

    /// Reads it as an item of a list.
    fn read_boxed(input: &mut ObjectDataInput<'_>) -> Result<Self>;

    fn encode_all(items: &[Self], out: &mut ObjectDataOutput<'_>) -> Result<()> {
        items.iter().try_for_each(|item| item.encode(out))
    }

    fn decode_all(count: usize, input: &mut ObjectDataInput<'_>) -> Result<Vec<Self>> {
        repeat(count, |_| Self::decode(input))
    }
}

/// Collects `count` results. The count is untrusted, so little is reserved ahead.
#[inline]
pub(super) fn repeat<T>(count: usize, mut next: impl FnMut(usize) -> Result<T>) -> Result<Vec<T>> {
    let mut items = Vec::with_capacity(count.min(64 * 1024 / size_of::<T>().max(1)));
    for index in 0..count {
        items.push(next(index)?);
    }
    Ok(items)
}

/// Implements [`Encode`] and [`Decode`] from two expressions.
macro_rules! encoding {
    ($type:ty, |$value:ident, $out:ident| $encode:expr, |$input:ident| $decode:expr) => {
        impl $crate::serialization::encoding::Encode for $type {
            #[inline]
            fn encode(&self, $out: &mut ObjectDataOutput<'_>) -> Result<()> {
                let $value = self;
                $encode
            }
        }

        impl $crate::serialization::encoding::Decode for $type {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn decode($input: &mut ObjectDataInput<'_>) -> Result<Self> {
                $decode
            }
        }
    };
}
pub(super) use encoding;

/// A number as Java writes it: every NaN is the same NaN.
pub(super) trait Canonical: Copy {
    #[inline]
    fn canonical(self) -> Self {
        self
    }

    /// Java copies a `float[]` bit for bit, but writes a `double[]` number by number.
    #[inline]
    fn in_array(self) -> Self {
        if size_of::<Self>() == size_of::<f64>() { self.canonical() } else { self }
    }
}

macro_rules! numbers {
    ($($type:ty $(as $boxed:ty)?: $array:ident $(, NaN = $nan:literal)?;)*) => {$(
        impl Canonical for $type {$(
            #[inline]
            fn canonical(self) -> Self {
                if self.is_nan() { Self::from_bits($nan) } else { self }
            }
        )?}

        encoding!(
            $type,
            |number, out| {
                out.put(number.canonical().to_be_bytes());
                Ok(())
            },
            |input| input.take(Self::from_be_bytes)
        );

        impl ArrayItem for $type {
            const ARRAY_TYPE_ID: i32 = type_id::$array;
            const LEAST_SIZE: usize = size_of::<Self>();

            fn read_boxed(input: &mut ObjectDataInput<'_>) -> Result<Self> {
                input.read_object()$(.map(<$boxed>::cast_unsigned))?
            }

            #[inline]
            fn encode_all(items: &[Self], out: &mut ObjectDataOutput<'_>) -> Result<()> {
                let order = out.byte_order();
                let bytes = |item: &Self| order.arrange(item.in_array().to_be_bytes());
                out.buffer.extend(items.iter().flat_map(bytes));
                Ok(())
            }

            #[inline]
            fn decode_all(count: usize, input: &mut ObjectDataInput<'_>) -> Result<Vec<Self>> {
                let order = input.byte_order();
                let (items, _) = input.read_bytes(count * Self::LEAST_SIZE)?.as_chunks();
                Ok(items.iter().map(|&item| Self::from_be_bytes(order.arrange(item))).collect())
            }
        }
    )*};
}
numbers! {
    u8 as i8: BYTE_ARRAY;
    i8: BYTE_ARRAY;
    u16: CHAR_ARRAY;
    i16: SHORT_ARRAY;
    i32: INT_ARRAY;
    i64: LONG_ARRAY;
    f32: FLOAT_ARRAY, NaN = 0x7fc0_0000;
    f64: DOUBLE_ARRAY, NaN = 0x7ff8_0000_0000_0000;
}

macro_rules! array_items {
    ($($type:ty: $array:ident, $size:literal;)*) => {$(
        impl ArrayItem for $type {
            const ARRAY_TYPE_ID: i32 = type_id::$array;
            const LEAST_SIZE: usize = $size;

            fn read_boxed(input: &mut ObjectDataInput<'_>) -> Result<Self> {
                input.read_object()
            }
        }
    )*};
}
array_items! {
    bool: BOOLEAN_ARRAY, 1;
    char: CHAR_ARRAY, 2;
    String: STRING_ARRAY, 4;
    Option<String>: STRING_ARRAY, 4;
    Value: OBJECT_ARRAY, 4;
}

encoding!(bool, |flag, out| u8::from(*flag).encode(out), |input| Ok(u8::decode(input)? != 0));
encoding!(char, |letter, out| utf16_unit(*letter)?.encode(out), |input| code_point(input.read()?));
encoding!(String, |text, out| text.as_str().encode(out), |input| Ok(input.read_str()?.to_owned()));
encoding!(Value, |value, out| out.write_object(value), |input| input.read_object());
encoding!(Data, |data, out| out.write_data(data), |input| Self::from_bytes(
    input.read::<Vec<u8>>()?
));
encoding!(
    Uuid,
    |uuid, out| {
        let (high, low) = uuid.as_u64_pair();
        high.cast_signed().encode(out)?;
        low.cast_signed().encode(out)
    },
    |input| {
        let (high, low) = (i64::decode(input)?, i64::decode(input)?);
        Ok(Self::from_u64_pair(high.cast_unsigned(), low.cast_unsigned()))
    }
);
encoding!(BigInt, |number, out| number.to_signed_bytes_be().encode(out), |input| {
    match input.read_count(1)? {
        0 => Err(Error::serialization("a BigInteger is corrupt: it has no bytes")),
        length => input.read_bytes(length).map(Self::from_signed_bytes_be),
    }
});
encoding!(
    BigDecimal,
    |decimal, out| {
        let (digits, scale) = decimal.as_bigint_and_scale();
        let scale = i32::try_from(scale).map_err(|_| {
            Error::serialization(format_args!("the scale {scale} is outside BigDecimal's range"))
        })?;
        digits.encode(out)?;
        scale.encode(out)
    },
    |input| Ok(Self::new(BigInt::decode(input)?, i32::decode(input)?.into()))
);

pub(super) fn code_point(unit: u16) -> Result<char> {
    char::from_u32(unit.into()).ok_or_else(|| {
        Error::serialization(format_args!(
            "the Java char {unit:#06x} is half of a surrogate pair, which a Rust `char` cannot hold"
        ))
    })
}

pub(super) fn utf16_unit(letter: char) -> Result<u16> {
    u16::try_from(letter).map_err(|_| {
        Error::serialization(format_args!("{letter:?} is above U+FFFF, so no Java char holds it"))
    })
}

impl Encode for str {
    #[inline]
    fn encode(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.put_size(self.len())?;
        out.write_bytes(self.as_bytes());
        Ok(())
    }
}

impl<T: ArrayItem> Encode for [T] {
    #[inline]
    fn encode(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.put_size(self.len())?;
        T::encode_all(self, out)
    }
}

impl<T: ArrayItem> Encode for Vec<T> {
    #[inline]
    fn encode(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        self.as_slice().encode(out)
    }
}

impl<T: ArrayItem> Decode for Vec<T> {
    #[inline]
    fn decode(input: &mut ObjectDataInput<'_>) -> Result<Self> {
        T::decode_all(input.read_count(T::LEAST_SIZE)?, input)
    }
}

impl<T: Encode + ?Sized> Encode for &T {
    fn encode(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        (**self).encode(out)
    }
}

impl<T: LengthPrefixed + Encode> Encode for Option<T> {
    fn encode(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        match self {
            Some(value) => value.encode(out),
            None => (-1_i32).encode(out),
        }
    }
}

impl<T: LengthPrefixed + Decode> Decode for Option<T> {
    fn decode(input: &mut ObjectDataInput<'_>) -> Result<Self> {
        if input.skip_null() { Ok(None) } else { T::decode(input).map(Some) }
    }
}

impl LengthPrefixed for str {}
impl LengthPrefixed for String {}
impl LengthPrefixed for Data {}
impl<T> LengthPrefixed for [T] {}
impl<T> LengthPrefixed for Vec<T> {}
impl<T: LengthPrefixed + ?Sized> LengthPrefixed for &T {}

macro_rules! streamable {
    ($($type:ty),*) => {$(
        impl Writable for $type {}
        impl Readable for $type {}
    )*};
}
streamable!(bool, u8, i8, char, u16, i16, i32, i64, f32, f64, String, Data);

impl Writable for str {}
impl<T: Writable + ?Sized> Writable for &T {}
#[diagnostic::do_not_recommend]
impl<T: ArrayItem> Writable for [T] {}
#[diagnostic::do_not_recommend]
impl<T: ArrayItem> Writable for Vec<T> {}
#[diagnostic::do_not_recommend]
impl<T: ArrayItem> Readable for Vec<T> {}
#[diagnostic::do_not_recommend]
impl<T: LengthPrefixed + Writable> Writable for Option<T> {}
#[diagnostic::do_not_recommend]
impl<T: LengthPrefixed + Readable> Readable for Option<T> {}
