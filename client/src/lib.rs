//! An async client for Hazelcast clusters.

mod error;
mod protocol;
pub mod serialization;

pub use error::{Error, ErrorKind, Result};
pub use protocol::Data;
pub use serialization::{FromData, ToData};
