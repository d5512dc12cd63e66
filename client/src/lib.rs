//! An async client for Hazelcast clusters.

mod error;
mod protocol;

pub use error::{Error, ErrorKind, Result};
pub use protocol::Data;
