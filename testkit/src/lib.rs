//! Starts real Hazelcast members for tests and examples.

mod cache;
mod error;
mod maven;
mod tool;

pub use error::{Error, Result};
pub use maven::artifact;
