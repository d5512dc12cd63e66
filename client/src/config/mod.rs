//! How a client is set up.

mod builder;
mod near_cache;
mod network;

pub use builder::ClientBuilder;
pub use near_cache::NearCache;
pub(crate) use near_cache::NearCacheRules;
