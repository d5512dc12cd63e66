//! How a client is set up.

mod builder;
#[cfg(feature = "config-file")]
mod file;
mod network;
mod security;

pub use builder::ClientBuilder;
#[cfg(feature = "config-file")]
pub use file::ConfigFile;
