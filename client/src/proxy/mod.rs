//! The distributed structures: generated methods, and hand-written ones where there is logic.

mod arguments;
mod borrowing_call;
mod calls;
#[cfg(feature = "cluster_config")]
pub mod cluster_config;
pub mod collection;
mod counting;
pub mod cp;
pub mod election;
mod entry_events;
pub mod executor;
mod items;
#[cfg(feature = "jcache")]
pub mod jcache;
#[cfg(feature = "jet")]
pub mod jet;
mod lock;
pub mod map;
pub mod multi_map;
pub(crate) mod near_cache;
mod object;
pub(crate) mod objects;
mod option_fields;
pub mod partition;
pub(crate) mod query;
mod replicated_map;
pub mod ringbuffer;
pub mod sql;
pub mod topic;
pub mod transaction;
mod wait;

/// The handles and methods of the `proxy:` blocks in protocol-defs/, a module for each service.
mod generated {
    include!(concat!(env!("OUT_DIR"), "/proxy/mod.rs"));
}

/// The generated types, by the public module that re-exports them.
pub(crate) mod exports {
    include!(concat!(env!("OUT_DIR"), "/index/exports.rs"));
}

pub use calls::{PutCall, SubscribeCall, TryCall};
pub use items::{BatchEntry, BatchItem};
pub use objects::{ObjectEvent, ObjectEventKind, ObjectInfo};
