//! The Open Binary Client Protocol: frames, messages and their codecs. No I/O.

mod data;
mod frame;
mod message;
mod request;

pub use data::Data;
pub(crate) use data::{DataSource, partition_hash};
pub(crate) use message::Message;
pub(crate) use request::RequestMessage;
