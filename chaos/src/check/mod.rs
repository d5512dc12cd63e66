//! Judges histories. Nothing here talks to a cluster.

pub(crate) mod errors;
pub(crate) mod events;
pub(crate) mod locks;
pub(crate) mod memory;
pub(crate) mod near_cache;
pub(crate) mod queue;
pub(crate) mod register;
