//! Every format: against Java's bytes, against members, and against bad input.

mod bad_input;
mod cluster;
mod compact;
mod edge_cases;
mod interop;
mod portable;
mod properties;
mod samples;
mod streams;
mod types;
mod value;
mod vectors;

use std::fmt::Debug;

use hazelcast::serialization::Serializer;
use hazelcast::{Data, ErrorKind, FromData, Result, ToData};

use crate::support::assert_mentions;

fn serialize(value: &(impl ToData + ?Sized)) -> Data {
    Serializer::default().serialize(value).unwrap()
}

/// Writes one type and reads another.
fn convert<T: FromData>(value: &(impl ToData + ?Sized)) -> Result<T> {
    let serializer = Serializer::default();
    serializer.deserialize(&serializer.serialize(value)?)
}

/// A serialized value of the given type id and payload.
fn raw(type_id: i32, payload: &[u8]) -> Data {
    Data::from_bytes([&[0; 4], &type_id.to_be_bytes(), payload].concat()).unwrap()
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T>, words: &[&str]) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Serialization, "{error:?}");
    assert_mentions(&error, words);
}
