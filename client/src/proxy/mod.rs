//! The distributed structures: generated methods, and hand-written ones where there is logic.

mod arguments;
mod calls;
pub mod cp;
pub mod map;
pub(crate) mod near_cache;
mod object;
mod objects;
pub(crate) mod query;

pub use calls::{SubscribeCall, TryCall};
pub use objects::{ObjectEvent, ObjectEventKind, ObjectInfo};
