//! The integers that Java lacks. Each is stored as a signed one, and never wraps.

use bigdecimal::BigDecimal;

use super::decimal::exact;
use super::{out_of_range, stored_as};
use crate::serialization::encoding::{code_point, utf16_unit};
use crate::serialization::{ValueForm, mismatch};
use crate::{Result, serialize_as};

#[inline]
fn fit<A: Copy + std::fmt::Display, B: TryFrom<A>>(number: A) -> Result<B> {
    B::try_from(number).map_err(|_| out_of_range::<B>(number))
}

stored_as!(u32 => i64, |number| fit(*number), |stored| fit(stored));
stored_as!(u64 => i64, |number| fit(*number), |stored| fit(stored));
stored_as!(usize => i64, |number| fit(*number), |stored| fit(stored));
stored_as!(isize => i64, |number| fit(*number), |stored| fit(stored));
stored_as!(i128 => BigDecimal, |number| Ok((*number).into()), |stored| exact::<Self, _>(&stored, 0));
stored_as!(u128 => BigDecimal, |number| Ok((*number).into()), |stored| exact::<Self, _>(&stored, 0));

// An array of these is one of bytes, so they have a field implementation of their own.
stored_as!(@convert u8 => i16, |number| fit(*number), |stored| fit(stored));
serialize_as!(@value [] u8 => i16, []);

// As a whole key or value, these two are Java's `Character`.
stored_as!(@convert u16 => i32, |number| fit(*number), |stored| fit(stored));
serialize_as!(@field [] u16 => i32, [], ValueForm::Class("java.lang.Character"));

// Java's serializer for classes that have none of their own writes a char as its 16 bits.
stored_as!(@convert char => i16, |letter| utf16_unit(*letter).map(u16::cast_signed), |stored| {
    code_point(stored.cast_unsigned())
});
serialize_as!(@field [] char => i16, [], ValueForm::Class("java.lang.Character"));

// SQL gives a `Character` as text.
stored_as!(@convert char => String, |letter| Ok(letter.to_string()), |text| {
    text.parse().map_err(|_| mismatch("one character", text.chars().count()))
});
