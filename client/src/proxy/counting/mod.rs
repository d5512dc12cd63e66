//! Ids, counters and estimates that need no CP subsystem.

mod cardinality;
mod flake;
mod pn_counter;

pub(super) use self::flake::IdBatcher;
pub(super) use self::pn_counter::CounterSession;
