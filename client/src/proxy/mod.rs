//! The distributed structures: generated methods, and hand-written ones where there is logic.

mod arguments;
mod calls;
pub mod collection;
pub(crate) mod counting;
pub mod cp;
mod entry_events;
pub mod executor;
mod items;
mod lock;
pub mod map;
pub mod multi_map;
pub(crate) mod near_cache;
mod object;
pub(crate) mod objects;
mod option_fields;
pub(crate) mod query;
pub(crate) mod replicated_map;
pub mod ringbuffer;
pub mod sql;
mod structure;
pub mod topic;
pub mod transaction;
mod wait;

pub use calls::{PutCall, SubscribeCall, TryCall};
pub use items::{BatchEntry, BatchItem};
pub use objects::{ObjectEvent, ObjectEventKind, ObjectInfo};
