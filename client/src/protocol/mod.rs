//! The Open Binary Client Protocol: frames, messages and their codecs. No I/O.

pub(crate) mod codec;
mod data;
mod decoder;
mod exception;
mod field;
mod fixed;
mod frame;
mod message;
mod reader;
mod removals;
mod request;
pub(crate) mod spare_buffers;
mod traits;
mod writer;

pub use data::Data;
pub(crate) use data::{DataSource, partition_hash};
#[cfg(test)]
pub(crate) use decoder::tests::response;
pub(crate) use decoder::{Decoded, Decoder};
pub(crate) use exception::{decode_exception, member_error};
pub(crate) use message::Message;
pub(crate) use request::{Operation, RequestMessage};
pub(crate) use traits::{Event, Listen, Request, Response, Retry};
