//! Java's natural order.

use std::cmp::Ordering;

use super::Value;
use crate::serialization::encoding::Canonical;

impl Value {
    /// Compares as Java's `compareTo` does, which is how members sort. `None` if the two are of
    /// different types, or of a type that has no natural order.
    ///
    /// Strings compare by UTF-16 unit, UUIDs as two signed numbers, and NaN is the greatest float.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        Some(match (self, other) {
            (Self::Bool(a), Self::Bool(b)) => a.cmp(b),
            (Self::I8(a), Self::I8(b)) => a.cmp(b),
            (Self::I16(a), Self::I16(b)) => a.cmp(b),
            (Self::I32(a), Self::I32(b)) => a.cmp(b),
            (Self::I64(a), Self::I64(b)) | (Self::Date(a), Self::Date(b)) => a.cmp(b),
            (Self::F32(a), Self::F32(b)) => a.canonical().total_cmp(&b.canonical()),
            (Self::F64(a), Self::F64(b)) => a.canonical().total_cmp(&b.canonical()),
            (Self::Char(a), Self::Char(b)) => a.cmp(b),
            (Self::String(a), Self::String(b)) => a.encode_utf16().cmp(b.encode_utf16()),
            (Self::Uuid(a), Self::Uuid(b)) => {
                const SIGN_BITS: u128 = 1 << 127 | 1 << 63;
                (a.as_u128() ^ SIGN_BITS).cmp(&(b.as_u128() ^ SIGN_BITS))
            }
            (Self::BigInteger(a), Self::BigInteger(b)) => a.cmp(b),
            (Self::BigDecimal(a), Self::BigDecimal(b)) => a.cmp(b),
            (Self::LocalDate(a), Self::LocalDate(b)) => a.cmp(b),
            (Self::LocalTime(a), Self::LocalTime(b)) => a.cmp(b),
            (Self::LocalDateTime(a), Self::LocalDateTime(b)) => a.cmp(b),
            (Self::OffsetDateTime(a), Self::OffsetDateTime(b)) => a.sort_key().cmp(&b.sort_key()),
            _ => return None,
        })
    }
}
