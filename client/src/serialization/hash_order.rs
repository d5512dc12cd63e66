//! The order in which a map or a set is written.
//!
//! Rust's order differs from one hash map to the next, so equal maps would give unequal bytes, and
//! members compare bytes. Keys go in the order of the buckets of a Java `HashMap` that grew to
//! hold them. Within a bucket Java keeps the order of insertion, which Rust does not know; there,
//! and for keys whose `hashCode` their class defines, the keys' bytes decide.

use super::encoding::Canonical;
use super::{Serializer, ToData, Value, type_id};
use crate::Result;

const FIRST_TABLE_SIZE: usize = 16;

pub(super) fn in_java_order<K: ToData, V>(
    serializer: &Serializer,
    entries: impl ExactSizeIterator<Item = (K, V)>,
) -> Result<impl ExactSizeIterator<Item = (K, V)>> {
    let count = entries.len();
    let mut placed = Vec::with_capacity(entries.len());
    for entry in entries {
        let key = serializer.serialize(&entry.0)?;
        let hash = match key.type_id() {
            type_id::STRING..=type_id::BYTE | type_id::UUID => hash_code(&serializer.read(&key)?),
            _ => 0,
        };
        placed.push((bucket(hash, count), key, entry));
    }
    placed.sort_unstable_by(|a, b| (a.0, a.1.as_bytes()).cmp(&(b.0, b.1.as_bytes())));
    Ok(placed.into_iter().map(|(_, _, entry)| entry))
}

/// Where a key lies in a Java `HashMap` of `count` entries.
pub(super) fn bucket(hash: u32, count: usize) -> usize {
    // Java doubles the table once it is more than three quarters full.
    let buckets = (count * 4).div_ceil(3).next_power_of_two().max(FIRST_TABLE_SIZE);
    (hash ^ (hash >> 16)) as usize % buckets
}

/// A sorted map or set is in Rust's order, which for strings and UUIDs is not Java's: that goes by
/// UTF-16 units, and by signed halves.
pub(super) fn in_natural_order<K: ToData, V>(
    serializer: &Serializer,
    entries: impl ExactSizeIterator<Item = (K, V)>,
) -> Result<impl ExactSizeIterator<Item = (K, V)>> {
    let mut placed = Vec::with_capacity(entries.len());
    let mut may_differ = true;
    for entry in entries {
        let mut place = (Vec::new(), [0; 2]);
        if may_differ {
            let key = serializer.serialize(&entry.0)?;
            match key.type_id() {
                type_id::STRING => {
                    place.0 = serializer.read::<String>(&key)?.encode_utf16().collect()
                }
                type_id::UUID => {
                    place.1 = <[u64; 2]>::from(serializer.read::<uuid::Uuid>(&key)?.as_u64_pair())
                        .map(u64::cast_signed);
                }
                _ => may_differ = false,
            }
        }
        placed.push((place, entry));
    }
    if may_differ {
        placed.sort_by(|a, b| a.0.cmp(&b.0));
    }
    Ok(placed.into_iter().map(|(_, entry)| entry))
}

/// Java's `hashCode`, for the classes whose documentation fixes it.
pub(super) fn hash_code(key: &Value) -> u32 {
    let fold = |bits: u64| (bits ^ (bits >> 32)) as u32;
    match *key {
        Value::Bool(true) => 1231,
        Value::Bool(false) => 1237,
        Value::Char(unit) => unit.into(),
        Value::I8(number) => i32::from(number).cast_unsigned(),
        Value::I16(number) => i32::from(number).cast_unsigned(),
        Value::I32(number) => number.cast_unsigned(),
        Value::I64(number) => fold(number.cast_unsigned()),
        Value::F32(number) => number.canonical().to_bits(),
        Value::F64(number) => fold(number.canonical().to_bits()),
        Value::Uuid(uuid) => fold(uuid.as_u64_pair().0 ^ uuid.as_u64_pair().1),
        Value::String(ref text) => string_hash_code(text),
        _ => 0,
    }
}

pub(super) fn string_hash_code(text: &str) -> u32 {
    text.encode_utf16().fold(0, |hash, unit| hash.wrapping_mul(31).wrapping_add(unit.into()))
}
