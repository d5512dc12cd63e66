//! Every message of the protocol with its reference value, as `build.rs` lists them.

use std::fmt::Debug;

use bytes::Bytes;
use uuid::Uuid;

use crate::error::Result;
use crate::protocol::codec::{self, types};
use crate::protocol::{Data, Event, Message, Request, RequestMessage, Response};
use crate::reference::{Reference, ReferenceFile};
use crate::wire;

pub(crate) struct Case {
    pub(crate) name: &'static str,
    pub(crate) message_type: i32,
    pub(crate) since: &'static [u8],
    pub(crate) check: Check,
}

/// Decodes a message, and tells how it differs from the reference value if it does.
pub(crate) type Decoder = fn(ReferenceFile, &Message) -> Result<Option<String>>;

pub(crate) enum Check {
    /// Encodes the reference value.
    Request(fn(ReferenceFile) -> Result<RequestMessage>),
    Response(Decoder),
    Event(Decoder),
}

include!(concat!(env!("OUT_DIR"), "/cases.rs"));

/// The messages of a file, each with its case. Checks that none is missing on either side.
pub(crate) fn in_file(file: ReferenceFile) -> Vec<(&'static Case, Message)> {
    let mut messages = wire::compatibility_messages(&file.name());
    messages.sort_by_key(Message::message_type);
    let mut cases: Vec<_> = CASES.iter().filter(|case| case.since <= file.version).collect();
    cases.sort_by_key(|case| case.message_type);
    let found: Vec<_> = messages.iter().map(Message::message_type).collect();
    let defined: Vec<_> = cases.iter().map(|case| case.message_type).collect();
    assert_eq!(found, defined, "the message types of {file:?}");
    cases.into_iter().zip(messages).collect()
}

/// The responses and events of a file, each with the name of its method and its decoder.
pub(crate) fn responses_and_events(file: ReferenceFile) -> Vec<(&'static str, Decoder, Message)> {
    let received = in_file(file).into_iter().filter_map(|(case, message)| match case.check {
        Check::Request(_) => None,
        Check::Response(decode) | Check::Event(decode) => Some((case.name, decode, message)),
    });
    received.collect()
}

fn check_response<T: Response + PartialEq + Debug>(
    message: &Message,
    expected: T,
) -> Result<Option<String>> {
    Ok(difference(&T::decode(message)?, &expected))
}

fn check_event<T: Event + PartialEq + Debug>(
    message: &Message,
    expected: T,
) -> Result<Option<String>> {
    Ok(difference(&T::decode(message)?, &Some(expected)))
}

fn difference<T: PartialEq + Debug>(actual: &T, expected: &T) -> Option<String> {
    (actual != expected).then(|| format!("\n  decoded  {actual:?}\n  expected {expected:?}"))
}
