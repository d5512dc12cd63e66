//! Checks that the bytes of a string are UTF-8.

use crate::error::{Error, Result};

/// Longer text is checked and copied a part at a time, while that part is in the processor's cache.
const PART_SIZE: usize = 32 * 1024;

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn check(bytes: &[u8]) -> Result<&str> {
    // On short text this check takes a fraction of the time of the full one.
    if let Ok(text) = ascii::AsciiStr::from_ascii(bytes) {
        return Ok(text.as_str());
    }
    str::from_utf8(bytes)
        .map_err(|error| Error::serialization(format_args!("a string is corrupt: {error}")))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn copy(bytes: &[u8]) -> Result<String> {
    if bytes.len() <= PART_SIZE { check(bytes).map(str::to_owned) } else { copy_in_parts(bytes) }
}

fn copy_in_parts(bytes: &[u8]) -> Result<String> {
    let (mut text, mut rest) = (String::with_capacity(bytes.len()), bytes);
    while !rest.is_empty() {
        let starts_letter = |&at: &usize| rest.get(at).is_none_or(|byte| byte & 0xC0 != 0x80);
        let end = (PART_SIZE..PART_SIZE + 4).find(starts_letter).unwrap_or(PART_SIZE);
        let (part, after) = rest.split_at(end.min(rest.len()));
        // The error must count its position from the start.
        let Ok(part) = check(part) else { return check(bytes).map(str::to_owned) };
        text.push_str(part);
        rest = after;
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn long_text_is_copied_whole_wherever_its_letters_fall() {
        for shift in 0..4 {
            let text = "a".repeat(shift) + &"🍵é".repeat(PART_SIZE);
            assert_eq!(copy(text.as_bytes()).unwrap(), text);
        }
    }

    #[time_limit::test]
    fn a_fault_in_a_later_part_is_found_with_its_position() {
        for at in [PART_SIZE - 1, PART_SIZE, 3 * PART_SIZE - 5] {
            let mut bytes = vec![b'a'; 3 * PART_SIZE];
            bytes[at..at + 5].fill(0x80);
            assert!(copy(&bytes).unwrap_err().to_string().ends_with(&format!("index {at}")));
        }
    }
}
