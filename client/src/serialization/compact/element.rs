//! What a Compact field or array holds one of.

use bigdecimal::BigDecimal;
use jiff::{ZonedDateTime, civil};

use super::{Compact, FieldKind};
use crate::serialization::encoding::{Canonical, Decode, Encode, repeat, utf16_unit};
use crate::serialization::{
    LocalDate, LocalDateTime, ObjectDataInput, ObjectDataOutput, OffsetDateTime,
};
use crate::{Error, Result};

/// A value that is neither null nor an array. Only kinds of a fixed size use the provided methods.
pub trait Element: Sized {
    /// Its kind where it cannot be null.
    const KIND: FieldKind;

    /// Writes it at the end.
    fn put(&self, out: &mut ObjectDataOutput<'_>) -> Result<()>;

    /// Reads what `put` wrote.
    fn get(input: &mut ObjectDataInput<'_>) -> Result<Self>;

    /// Writes it into the fixed part of an object.
    fn put_fixed(&self, out: &mut ObjectDataOutput<'_>, _position: usize, _bit: u8) -> Result<()> {
        self.put(out)
    }

    /// Reads what `put_fixed` wrote.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get_fixed(input: &mut ObjectDataInput<'_>, _bit: u8) -> Result<Self> {
        Self::get(input)
    }

    /// Writes a count, and the items with nothing between them.
    fn put_packed(items: &[Self], out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.put_size(items.len())?;
        items.iter().try_for_each(|item| item.put(out))
    }

    /// Reads what `put_packed` wrote.
    fn get_packed(input: &mut ObjectDataInput<'_>) -> Result<Vec<Self>> {
        repeat(input.read_count(1)?, |_| Self::get(input))
    }
}

macro_rules! elements {
    ($($type:ty: $kind:ident),* => $methods:tt) => {
        $(elements!(@one $type, $kind, $methods);)*
    };
    (@one $type:ty, $kind:ident, { $($methods:tt)* }) => {
        impl Element for $type {
            const KIND: FieldKind = FieldKind::$kind;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn put(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
                self.encode(out)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn get(input: &mut ObjectDataInput<'_>) -> Result<Self> {
                Self::decode(input)
            }

            $($methods)*
        }
    };
}

elements!(
    String: String,
    BigDecimal: Decimal,
    civil::Time: Time,
    civil::Date: Date,
    LocalDate: Date,
    civil::DateTime: Timestamp,
    LocalDateTime: Timestamp,
    ZonedDateTime: TimestampWithTimezone,
    OffsetDateTime: TimestampWithTimezone => {}
);

elements!(i8: Int8, i16: Int16, i32: Int32, i64: Int64, f32: Float32, f64: Float64 => {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_fixed(&self, out: &mut ObjectDataOutput<'_>, position: usize, _: u8) -> Result<()> {
        out.put_at(position, self.canonical().to_be_bytes());
        Ok(())
    }

    #[inline]
    fn put_packed(items: &[Self], out: &mut ObjectDataOutput<'_>) -> Result<()> {
        items.encode(out)
    }

    #[inline]
    fn get_packed(input: &mut ObjectDataInput<'_>) -> Result<Vec<Self>> {
        Vec::decode(input)
    }
});

// Java's serializer for classes that have none of their own writes a char as its 16 bits.
elements!(char: Int16 => {
    fn put_fixed(&self, out: &mut ObjectDataOutput<'_>, position: usize, _: u8) -> Result<()> {
        utf16_unit(*self).map(|unit| out.put_at(position, unit.to_be_bytes()))
    }
});

elements!(bool: Boolean => {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_fixed(&self, out: &mut ObjectDataOutput<'_>, position: usize, bit: u8) -> Result<()> {
        out.bytes_at(position, 1)[0] |= u8::from(*self) << bit;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get_fixed(input: &mut ObjectDataInput<'_>, bit: u8) -> Result<Self> {
        Ok(u8::decode(input)? >> bit & 1 != 0)
    }

    fn put_packed(items: &[Self], out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.put_size(items.len())?;
        let pack = |bits: &[Self]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit));
        out.buffer.extend(items.chunks(8).map(pack));
        Ok(())
    }

    fn get_packed(input: &mut ObjectDataInput<'_>) -> Result<Vec<Self>> {
        let count = input.read_size()?;
        input.claim(count.div_ceil(8))?;
        let bytes = input.read_bytes(count.div_ceil(8))?;
        Ok((0..count).map(|index| bytes[index / 8] >> (index % 8) & 1 != 0).collect())
    }
});

#[diagnostic::do_not_recommend]
impl<T: Compact> Element for T {
    const KIND: FieldKind = FieldKind::Compact;

    fn put(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.write_compact(self)
    }

    fn get(input: &mut ObjectDataInput<'_>) -> Result<Self> {
        input.read_compact()
    }
}

/// The error of a derived enum that meets a name which it lacks.
#[cold]
pub fn unknown_variant(found: &str, enum_name: &str, known: &[&str]) -> Error {
    Error::serialization(format_args!(
        "expected a variant of `{enum_name}`, one of {known:?}, found {found:?}"
    ))
}
