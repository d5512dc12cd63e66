//! The requests whose reply holds the only copy of what they removed.

use super::codec::{list, map, multi_map, queue, replicated_map};
use super::{Operation, Request};

const REMOVALS: [&Operation; 6] = [
    list::RemoveWithIndex::OPERATION,
    map::Remove::OPERATION,
    multi_map::Remove::OPERATION,
    queue::DrainToMaxSize::OPERATION,
    queue::Poll::OPERATION,
    replicated_map::Remove::OPERATION,
];

impl Operation {
    /// Whether refusing the reply would lose data.
    pub(crate) fn is_removal(&self) -> bool {
        REMOVALS.iter().any(|removal| removal.message_type == self.message_type)
    }
}
