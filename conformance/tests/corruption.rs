//! Corrupt bytes give a value or an error: never a panic or an oversized allocation.

use fastrand::Rng;

use crate::error::{ErrorKind, Result};
use crate::protocol::codec::{errors, sql};
use crate::protocol::{Message, Response};
use crate::reference::ReferenceFile;
use crate::{cases, java_encoded, wire};

/// The messages are a few kilobytes at most, and a corrupt count asks for gigabytes.
const MEMORY_LIMIT: u64 = 256 * 1024;

#[time_limit::test]
fn no_decoder_panics_or_overallocates_on_mutated_bytes() {
    let mut rng = Rng::with_seed(1);
    let mut rejected = 0;
    for file in ReferenceFile::with_and_without_nulls(ReferenceFile::LATEST.version) {
        for (name, decode, message) in cases::responses_and_events(file) {
            rejected += count_rejected_mutants(name, &message, 200, &mut rng, |message| {
                decode(file, message)
            });
        }
    }
    assert!(rejected > 10_000, "only {rejected} mutants were rejected");
}

#[time_limit::test]
fn mutated_sql_pages_and_exceptions_do_not_panic_or_overallocate() {
    let mut rng = Rng::with_seed(2);
    let [pages @ .., exception] = &*java_encoded::MESSAGES;
    for page in pages {
        assert!(
            count_rejected_mutants("page", page, 10_000, &mut rng, sql::FetchResponse::decode)
                > 1_000
        );
    }
    assert!(
        count_rejected_mutants("error", exception, 10_000, &mut rng, errors::ErrorResponse::decode)
            > 1_000
    );
}

/// Decodes `rounds` mutants of a message, and counts those that are rejected.
fn count_rejected_mutants<T>(
    name: &str,
    original: &Message,
    rounds: usize,
    rng: &mut Rng,
    decode: impl Fn(&Message) -> Result<T>,
) -> usize {
    let mut rejected = 0;
    for _ in 0..rounds {
        let Ok(message) = Message::new(mutant(original, rng).into()) else { continue };
        let mut outcome = None;
        let memory = allocation_counter::measure(|| outcome = decode(&message).err());
        assert!(memory.bytes_max < MEMORY_LIMIT, "{name} took {memory:?} for {message:?}");
        if let Some(error) = outcome {
            let is_expected =
                matches!(error.kind(), ErrorKind::Protocol | ErrorKind::InvalidArgument);
            assert!(is_expected, "{name}: {error:?}");
            rejected += 1;
        }
    }
    rejected
}

fn mutant(original: &Message, rng: &mut Rng) -> Vec<u8> {
    // Whole frames change first, as most changes to bytes only break a length.
    let mut frames = wire::frames(original.bytes());
    if let Some(index) = rng.choice(1..frames.len()) {
        match rng.u8(..8) {
            0 => drop(frames.remove(index)),
            1 => frames.insert(index, frames[index].clone()),
            2 => frames[index].0 = [0, wire::BEGIN, wire::END, wire::NULL][rng.usize(..4)],
            3 => frames[index].1.truncate(rng.usize(..8)),
            _ => {}
        }
    }
    let mut bytes = wire::message(&frames).bytes().to_vec();
    let at = rng.usize(..bytes.len() - 3);
    let extreme = [i32::MAX, i32::MIN, -1, 0][rng.usize(..4)];
    match rng.u8(..5) {
        0 => bytes.truncate(at),
        1 => bytes[at] = rng.u8(..),
        2 => bytes[at] ^= 1 << rng.u8(..8),
        3 => bytes[at..at + 4].copy_from_slice(&extreme.to_le_bytes()),
        _ => {}
    }
    bytes
}
