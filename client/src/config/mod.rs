//! How a client is set up.

mod builder;
#[cfg(feature = "config-file")]
mod file;
mod near_cache;
mod network;
mod security;

pub use builder::ClientBuilder;
#[cfg(feature = "config-file")]
pub use file::ConfigFile;
pub use near_cache::NearCache;
pub(crate) use near_cache::NearCacheRules;
