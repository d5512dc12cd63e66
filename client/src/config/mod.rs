//! How a client is set up.

mod builder;

pub use builder::ClientBuilder;
