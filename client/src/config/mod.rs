//! How a client is set up.

mod builder;
mod discovery;
mod environment;
#[cfg(feature = "config-file")]
mod file;
mod network;
mod security;
mod url;

pub use builder::ClientBuilder;
#[cfg(feature = "config-file")]
pub use file::ConfigFile;
