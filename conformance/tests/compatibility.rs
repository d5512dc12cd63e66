//! The official compatibility messages, of every version of the protocol.

use crate::cases::{self, CASES, Check};
use crate::reference::ReferenceFile;
use crate::wire;

const OLDER_VERSIONS: &[&[u8]] = &[
    &[2, 0],
    &[2, 0, 1],
    &[2, 1],
    &[2, 2],
    &[2, 3],
    &[2, 4],
    &[2, 5],
    &[2, 6],
    &[2, 7],
    &[2, 8],
    &[2, 9],
];

#[time_limit::test]
fn the_latest_files_hold_985_messages() {
    let count = |is: fn(&Check) -> bool| CASES.iter().filter(|case| is(&case.check)).count();
    assert_eq!(count(|check| matches!(check, Check::Request(_))), 474);
    assert_eq!(count(|check| matches!(check, Check::Response(_))), 474);
    assert_eq!(count(|check| matches!(check, Check::Event(_))), 37);
    for file in ReferenceFile::with_and_without_nulls(ReferenceFile::LATEST.version) {
        assert_eq!(cases::in_file(file).len(), 985);
    }
}

#[time_limit::test]
fn requests_encode_to_the_same_bytes() {
    for file in ReferenceFile::with_and_without_nulls(ReferenceFile::LATEST.version) {
        let mut outcomes = Vec::new();
        for (case, message) in cases::in_file(file) {
            let Check::Request(encode) = case.check else { continue };
            let (ours, theirs) = (wire::request_bytes(&mut encode(file).unwrap()), message.bytes());
            outcomes.push((ours != *theirs).then(|| {
                let mut pairs = wire::frames(&ours).into_iter().zip(wire::frames(theirs));
                format!("{}: {:?}", case.name, pairs.find(|(ours, theirs)| ours != theirs))
            }));
        }
        assert_eq!(count_passed(file, outcomes), 474);
    }
}

#[time_limit::test]
fn responses_and_events_decode_to_the_reference_values() {
    for file in ReferenceFile::with_and_without_nulls(ReferenceFile::LATEST.version) {
        assert_eq!(decode_all(file), 474 + 37);
    }
}

#[time_limit::test]
fn older_responses_and_events_decode_without_the_newer_fields() {
    for file in OLDER_VERSIONS.iter().copied().flat_map(ReferenceFile::with_and_without_nulls) {
        assert!(decode_all(file) > 400);
    }
}

fn decode_all(file: ReferenceFile) -> usize {
    let outcomes = cases::responses_and_events(file).into_iter().map(|(name, decode, message)| {
        let failure = decode(file, &message).unwrap_or_else(|error| Some(error.to_string()));
        failure.map(|failure| format!("{name}: {failure}"))
    });
    count_passed(file, outcomes.collect())
}

/// Counts the outcomes, after checking that none is a failure.
fn count_passed(file: ReferenceFile, outcomes: Vec<Option<String>>) -> usize {
    let count = outcomes.len();
    let failures: Vec<_> = outcomes.into_iter().flatten().collect();
    assert!(failures.is_empty(), "{}:\n{}", file.name(), failures.join("\n"));
    count
}
