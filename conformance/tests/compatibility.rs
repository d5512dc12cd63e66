//! The official compatibility messages, of every version of the protocol.

use crate::cases::{self, CASES, Check};
use crate::reference::Vintage;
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

#[test]
fn the_latest_files_hold_985_messages() {
    let count = |is: fn(&Check) -> bool| CASES.iter().filter(|case| is(&case.check)).count();
    assert_eq!(count(|check| matches!(check, Check::Request(_))), 474);
    assert_eq!(count(|check| matches!(check, Check::Response(_))), 474);
    assert_eq!(count(|check| matches!(check, Check::Event(_))), 37);
    for vintage in Vintage::both(Vintage::LATEST.version) {
        assert_eq!(cases::of(vintage).len(), 985);
    }
}

#[test]
fn requests_encode_to_the_same_bytes() {
    for vintage in Vintage::both(Vintage::LATEST.version) {
        let mut outcomes = Vec::new();
        for (case, message) in cases::of(vintage) {
            let Check::Request(encode) = case.check else { continue };
            let (ours, theirs) = (wire::sent(&mut encode(vintage).unwrap()), message.bytes());
            outcomes.push((ours != *theirs).then(|| {
                let mut pairs = wire::frames(&ours).into_iter().zip(wire::frames(theirs));
                format!("{}: {:?}", case.name, pairs.find(|(ours, theirs)| ours != theirs))
            }));
        }
        assert_eq!(passed(vintage, outcomes), 474);
    }
}

#[test]
fn responses_and_events_decode_to_the_reference_values() {
    for vintage in Vintage::both(Vintage::LATEST.version) {
        assert_eq!(decode_all(vintage), 474 + 37);
    }
}

#[test]
fn older_responses_and_events_decode_without_the_newer_fields() {
    for vintage in OLDER_VERSIONS.iter().copied().flat_map(Vintage::both) {
        assert!(decode_all(vintage) > 400);
    }
}

fn decode_all(vintage: Vintage) -> usize {
    let outcomes = cases::received(vintage).into_iter().map(|(name, decode, message)| {
        let failure = decode(vintage, &message).unwrap_or_else(|error| Some(error.to_string()));
        failure.map(|failure| format!("{name}: {failure}"))
    });
    passed(vintage, outcomes.collect())
}

/// Counts the outcomes, after checking that none is a failure.
fn passed(vintage: Vintage, outcomes: Vec<Option<String>>) -> usize {
    let count = outcomes.len();
    let failures: Vec<_> = outcomes.into_iter().flatten().collect();
    assert!(failures.is_empty(), "{}:\n{}", vintage.file_name(), failures.join("\n"));
    count
}
