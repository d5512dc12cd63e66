//! Saved positions. Users store their text, so every version of it stays readable for good;
//! docs/iteration.md describes it.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

const VERSION: &str = "1";

/// A member's position in one partition: a bucket and a table size, for each size that the table had.
pub(super) type Pointers = Vec<(i32, i32)>;

pub(super) fn first_pointers() -> Pointers {
    vec![(i32::MAX, -1)]
}

/// How far a [`Scan`](super::Scan) has come. Store it as text, by `to_string` and `parse`.
///
/// The text is safe in a URL, and every later version of this crate reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScanCursor {
    pub(super) partition_count: i32,
    /// All before this one are done.
    pub(super) partition: i32,
    pub(super) pointers: Pointers,
    /// The fingerprints of entries after the pointers that were yielded.
    pub(super) yielded: BTreeSet<u64>,
}

impl ScanCursor {
    /// Whether the stream had reached its end.
    pub fn is_finished(&self) -> bool {
        self.partition >= self.partition_count
    }

    pub(super) fn at(partition: i32, partition_count: i32) -> Self {
        Self { partition_count, partition, pointers: first_pointers(), yielded: BTreeSet::new() }
    }

    fn from_fields([count, partition, pointers, yielded]: [&str; 4]) -> Option<Self> {
        let numbers: Vec<i32> = split(pointers, |number| number.parse().ok())?;
        let (pairs @ [_, ..], []) = numbers.as_chunks() else { return None };
        let cursor = Self {
            partition_count: count.parse().ok()?,
            partition: partition.parse().ok()?,
            pointers: pairs.iter().map(|&[index, size]| (index, size)).collect(),
            yielded: split(yielded, |fingerprint| u64::from_str_radix(fingerprint, 16).ok())?,
        };
        (0..=cursor.partition_count).contains(&cursor.partition).then_some(cursor)
    }
}

impl fmt::Display for ScanCursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pointers = join(self.pointers.iter().map(|(index, size)| format!("{index}_{size}")));
        let yielded = join(self.yielded.iter().map(|fingerprint| format!("{fingerprint:x}")));
        let (count, partition) = (self.partition_count, self.partition);
        write_with_checksum(f, "scan", format_args!("{count}.{partition}.{pointers}.{yielded}"))
    }
}

impl FromStr for ScanCursor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_with_checksum(text, "scan", Self::from_fields)
    }
}

/// How far a [`Journal`](super::Journal) has come. Store it as text, by `to_string` and `parse`.
///
/// The text is safe in a URL, and every later version of this crate reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JournalCursor {
    /// For each partition, the sequence of the next event.
    pub(super) sequences: Vec<i64>,
}

impl fmt::Display for JournalCursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_with_checksum(f, "journal", join(self.sequences.iter().map(i64::to_string)))
    }
}

impl FromStr for JournalCursor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let sequence = |number: &str| number.parse().ok().filter(|sequence| *sequence >= 0);
        parse_with_checksum(text, "journal", |[sequences]| {
            Some(Self { sequences: split(sequences, sequence)? })
        })
    }
}

/// Tells an entry from the others of its partition.
pub(super) fn fingerprint(bytes: &[u8]) -> u64 {
    mur3::murmurhash3_x64_128(bytes, 0).0
}

pub(super) fn check_partition_count(saved: usize, cluster: i32) -> Result<()> {
    if usize::try_from(cluster) == Ok(saved) {
        return Ok(());
    }
    Err(Error::invalid_argument(format_args!(
        "the cursor is for a cluster of {saved} partitions, and this one has {cluster}"
    )))
}

fn join(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join("_")
}

fn split<T, C: FromIterator<T>>(list: &str, parse: impl Fn(&str) -> Option<T>) -> Option<C> {
    list.split_terminator('_').map(parse).collect()
}

fn checksum(body: &str) -> String {
    format!("{:08x}", mur3::murmurhash3_x86_32(body.as_bytes(), 0))
}

fn write_with_checksum(
    f: &mut fmt::Formatter<'_>,
    kind: &str,
    fields: impl fmt::Display,
) -> fmt::Result {
    let body = format!("{kind}.{VERSION}.{fields}");
    write!(f, "{body}.{}", checksum(&body))
}

fn parse_with_checksum<T, const N: usize>(
    text: &str,
    kind: &str,
    read: impl FnOnce([&str; N]) -> Option<T>,
) -> Result<T> {
    let refused = |why: &str| Error::invalid_argument(format_args!("not a {kind} cursor: {why}"));
    let text = text.trim();
    let mut parts = text.split('.');
    if parts.next() != Some(kind) {
        return Err(refused(&format!("it does not start with `{kind}.`")));
    }
    let version = parts.next().and_then(|version| version.parse::<u16>().ok());
    if let Some(version @ 2..) = version {
        return Err(refused(&format!("its version {version} needs a newer client")));
    }
    let intact = text.rsplit_once('.').is_some_and(|(body, check)| check == checksum(body));
    if !intact || version != Some(1) {
        return Err(refused("it is cut short or corrupt"));
    }
    parts.next_back();
    let fields = parts.take(N + 1).collect::<Vec<_>>().try_into().ok();
    fields.and_then(read).ok_or_else(|| refused("its fields are malformed"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    // Users have stored texts like these. Never change them.
    const SCAN: &str = "scan.1.271.17.100_256_511_1024.7_ffffffffffffffff.12493c0b";
    const JOURNAL: &str = "journal.1.0_12_9000000000.fa160dd6";

    #[time_limit::test]
    fn version_1_stays_as_it_is() {
        let scan = ScanCursor {
            pointers: vec![(100, 256), (511, 1024)],
            yielded: [7, u64::MAX].into(),
            ..ScanCursor::at(17, 271)
        };
        assert_eq!((scan.to_string(), SCAN.parse().unwrap()), (SCAN.to_owned(), scan));
        let journal = JournalCursor { sequences: vec![0, 12, 9_000_000_000] };
        assert_eq!((journal.to_string(), JOURNAL.parse().unwrap()), (JOURNAL.to_owned(), journal));
        // The published MurmurHash3 x64 128 of this word starts so.
        assert_eq!(fingerprint(b"hello"), 0xcbd8_a7b3_41bd_9b02);
    }

    #[time_limit::test]
    fn every_cut_and_every_changed_character_is_refused() {
        for at in 0..SCAN.len() {
            let other = if &SCAN[at..=at] == "3" { "4" } else { "3" };
            for text in [&SCAN[..at], &format!("{}{other}{}", &SCAN[..at], &SCAN[at + 1..])] {
                let error = text.parse::<ScanCursor>().unwrap_err();
                assert_eq!(error.kind(), ErrorKind::InvalidArgument);
            }
        }
    }

    #[time_limit::test]
    fn refusals_name_their_cause() {
        let with_checksum = |body: &str| format!("{body}.{}", checksum(body));
        for (text, cause) in [
            (JOURNAL.to_owned(), "does not start with `scan.`"),
            ("scan.2.anything".to_owned(), "version 2 needs a newer client"),
            (SCAN.replace("17", "18"), "corrupt"),
            (with_checksum("scan.1.271.272.1_2."), "malformed"),
            (with_checksum("scan.1.271.0.."), "malformed"),
            (with_checksum("scan.1.271.0.1_2_3."), "malformed"),
            (with_checksum("scan.1.271.0.1_2..9"), "malformed"),
        ] {
            let error = text.parse::<ScanCursor>().unwrap_err();
            assert!(error.to_string().contains(cause), "{text}: {error}");
        }
    }
}
