//! Reading decimals without rounding, and durations, which are stored as decimal seconds.

use std::any::type_name;
use std::time::Duration;

use bigdecimal::num_bigint::BigInt;
use bigdecimal::{BigDecimal, Zero};
use jiff::SignedDuration;

use super::{out_of_range, stored_as};
use crate::{Error, Result};

/// Bounds the work that a stored decimal can ask for. No type here has more than 39 digits.
const MAX_DIGITS: u32 = 1_000;
const MAX_BITS: u64 = 4_096;

const NANOSECOND_SCALE: i64 = 9;
const NANOSECONDS: i128 = 1_000_000_000;

/// `decimal` times 10 to the `scale`, if that is an integer of a sane size.
pub(super) fn unscaled(decimal: &BigDecimal, scale: i64) -> Option<BigInt> {
    let (digits, own_scale) = decimal.as_bigint_and_scale();
    if digits.is_zero() {
        return Some(BigInt::zero());
    }
    let shift = u32::try_from(scale.abs_diff(own_scale)).ok()?;
    if shift > MAX_DIGITS || digits.bits() > MAX_BITS {
        return None;
    }
    let power = BigInt::from(10).pow(shift);
    if scale >= own_scale {
        return Some(&*digits * power);
    }
    (&*digits % &power).is_zero().then(|| &*digits / power)
}

/// [`unscaled`] as an `N`, on its way to a `T`.
pub(super) fn exact<T, N: TryFrom<BigInt>>(decimal: &BigDecimal, scale: i64) -> Result<N> {
    let number = unscaled(decimal, scale).and_then(|number| number.try_into().ok());
    number.ok_or_else(|| inexact::<T>(decimal))
}

#[cold]
pub(super) fn inexact<T>(decimal: &BigDecimal) -> Error {
    let is_short = decimal.as_bigint_and_scale().0.bits() <= MAX_BITS;
    let shown = if is_short { decimal.to_string() } else { "a very long decimal".into() };
    Error::serialization(format_args!("`{}` cannot hold {shown} exactly", type_name::<T>()))
}

/// Always has nine places, as members compare decimals with their scale.
pub(super) fn to_seconds(seconds: impl Into<i128>, nanoseconds: impl Into<i128>) -> BigDecimal {
    BigDecimal::new((seconds.into() * NANOSECONDS + nanoseconds.into()).into(), NANOSECOND_SCALE)
}

/// The whole seconds and the nanoseconds of a `T`. Both have the sign of the duration.
pub(super) fn from_seconds<T, S: TryFrom<i128>, N: TryFrom<i128>>(
    seconds: &BigDecimal,
) -> Result<(S, N)> {
    let total = exact::<T, i128>(seconds, NANOSECOND_SCALE)?;
    let parts = S::try_from(total / NANOSECONDS).ok().zip(N::try_from(total % NANOSECONDS).ok());
    parts.ok_or_else(|| out_of_range::<T>(format_args!("{seconds} s")))
}

stored_as!(
    Duration => BigDecimal,
    |time| Ok(to_seconds(time.as_secs(), time.subsec_nanos())),
    |stored| from_seconds::<Self, _, _>(&stored).map(|(seconds, nanos)| Self::new(seconds, nanos))
);
stored_as!(
    SignedDuration => BigDecimal,
    |time| Ok(to_seconds(time.as_secs(), time.subsec_nanos())),
    |stored| from_seconds::<Self, _, _>(&stored).map(|(seconds, nanos)| Self::new(seconds, nanos))
);
