//! Forward compatibility: decoders ignore the fields, frames and events that they do not know.

use uuid::Uuid;

use crate::cases;
use crate::error::ErrorKind;
use crate::protocol::codec::{client, errors, map, types};
use crate::protocol::{Event, Request, Response, Retry};
use crate::reference::ReferenceFile;
use crate::wire::{self, BEGIN, END, Frame, NULL};

const LATEST: ReferenceFile = ReferenceFile::LATEST;

/// The frames of fields that no version defines: a value, a null, and nested structures.
fn unknown_frames() -> Vec<Frame> {
    [0, NULL, BEGIN, BEGIN, 0, END, END]
        .map(|flags| (flags, vec![7; usize::from(flags == 0)]))
        .into()
}

/// The frames of the reference message that comes `index` after the request `R`.
fn frames_after<R: Request>(index: i32) -> Vec<Frame> {
    let message_type = R::OPERATION.message_type + index;
    let found =
        cases::in_file(LATEST).into_iter().find(|(case, _)| case.message_type == message_type);
    wire::frames(found.unwrap().1.bytes())
}

#[time_limit::test]
fn every_message_may_have_more_fields_and_frames() {
    for (name, decode, message) in cases::responses_and_events(LATEST) {
        let mut frames = wire::frames(message.bytes());
        frames[0].1.extend([7; 21]);
        frames.extend(unknown_frames());
        assert_eq!(decode(LATEST, &wire::message(&frames)).unwrap(), None, "{name}");
    }
}

#[time_limit::test]
fn a_custom_type_may_have_more_fields_and_frames() {
    let mut frames = frames_after::<map::GetEntryView<'_>>(1);
    frames[2].1.extend([7; 21]);
    let end = frames.len() - 1;
    frames.splice(end..end, unknown_frames());
    let response = map::GetEntryViewResponse::decode(&wire::message(&frames)).unwrap();
    assert_eq!(response.response, Some(LATEST.value::<types::SimpleEntryView>()));
}

#[time_limit::test]
fn a_field_after_a_custom_type_with_unknown_fields_decodes() {
    let mut frames = frames_after::<client::Authentication<'_>>(1);
    let expected = client::AuthenticationResponse::decode(&wire::message(&frames)).unwrap();
    let end_of_address = frames.iter().position(|(flags, _)| flags & END != 0).unwrap();
    frames.splice(end_of_address..end_of_address, unknown_frames());
    assert_eq!(client::AuthenticationResponse::decode(&wire::message(&frames)).unwrap(), expected);
}

#[time_limit::test]
fn an_unknown_event_is_none() {
    let mut frames = frames_after::<client::AddClusterViewListener>(2);
    frames[0].1[0] = 0x7f;
    assert_eq!(client::AddClusterViewListenerEvent::decode(&wire::message(&frames)).unwrap(), None);
}

#[time_limit::test]
fn a_response_decodes_whatever_its_message_type() {
    let message = wire::message(&frames_after::<map::Put<'_>>(1));
    assert_eq!(map::GetResponse::decode(&message).unwrap().response, LATEST.value());
}

#[time_limit::test]
fn a_null_in_a_required_uuid_is_the_nil_uuid() {
    let mut frames = frames_after::<map::AddEntryListener<'_>>(1);
    frames[0].1[13] = 1;
    let response = map::AddEntryListenerResponse::decode(&wire::message(&frames)).unwrap();
    assert_eq!(response.response, Uuid::nil());
}

#[time_limit::test]
fn a_serialized_null_is_none() {
    let mut frames = frames_after::<map::Get<'_>>(1);
    for null in [vec![], vec![0; 8]] {
        frames[1].1 = null;
        assert_eq!(map::GetResponse::decode(&wire::message(&frames)).unwrap().response, None);
    }
}

#[time_limit::test]
fn a_paging_anchor_may_have_a_null_value() {
    let mut frames = frames_after::<map::KeySetWithPagingPredicate<'_>>(1);
    let before_two_ends = frames.len() - 3;
    frames[before_two_ends] = (NULL, Vec::new());
    let response = map::KeySetWithPagingPredicateResponse::decode(&wire::message(&frames)).unwrap();
    assert_eq!(response.anchor_data_list.anchor_data_list, [(LATEST.value(), None)]);
}

#[time_limit::test]
fn error_codes_are_classified_and_unknown_ones_are_not_retried() {
    for (code, expected) in [
        (61, (ErrorKind::Unsupported, Retry::Never)),
        (errors::WRONG_TARGET, (ErrorKind::Server, Retry::Always)),
        (errors::MEMBER_LEFT, (ErrorKind::OutcomeUnknown, Retry::IfRetryable)),
        (errors::OPERATION_TIMEOUT, (ErrorKind::OutcomeUnknown, Retry::Never)),
        (4242, (ErrorKind::Server, Retry::Never)),
        (-1, (ErrorKind::Server, Retry::Never)),
    ] {
        assert_eq!(errors::classify(code), expected, "code {code}");
    }
}
