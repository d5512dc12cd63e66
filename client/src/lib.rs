//! An async client for Hazelcast clusters.

// The derives name this crate by its path.
extern crate self as hazelcast;

mod error;
mod protocol;
pub mod serialization;

pub use error::{Error, ErrorKind, Result};
pub use protocol::Data;
pub use serialization::{Compact, FromData, Identified, Json, Portable, ToData, Value};
