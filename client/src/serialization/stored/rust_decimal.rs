//! rust_decimal's `Decimal`.

use bigdecimal::BigDecimal;
use rust_decimal::Decimal;

use super::decimal::{inexact, unscaled};
use super::stored_as;

const MAX_SCALE: u32 = 28;

stored_as!(
    Decimal => BigDecimal,
    |decimal| Ok(BigDecimal::new(decimal.mantissa().into(), decimal.scale().into())),
    |stored| {
        // The scale is kept if it can be, and otherwise only trailing zeros go.
        let scale = stored.fractional_digit_count().clamp(0, MAX_SCALE.into()) as u32;
        let at_scale = |scale: u32| {
            let mantissa = unscaled(&stored, scale.into())?.try_into().ok()?;
            Self::try_from_i128_with_scale(mantissa, scale).ok()
        };
        (0..=scale).rev().find_map(at_scale).ok_or_else(|| inexact::<Self>(&stored))
    }
);
