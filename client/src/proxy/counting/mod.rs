//! Ids, counters and estimates that need no CP subsystem.

mod cardinality;
mod flake;
mod pn_counter;

pub use self::cardinality::CardinalityEstimator;
pub use self::flake::FlakeIdGenerator;
pub use self::pn_counter::PnCounter;
