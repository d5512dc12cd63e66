//! Which part of a key decides its partition.

use super::{ObjectDataOutput, ToData};
use crate::Result;

/// Which part of a key decides its partition, as Java's `PartitioningStrategy` does.
///
/// It must be that of the members and of all other clients, which set it with the property
/// `hazelcast.partitioning.strategy.class`. With another one, keys are looked for in the wrong place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PartitioningStrategy {
    /// `DefaultPartitioningStrategy`: a key's `partition_key` field, or else the whole key.
    #[default]
    Default,
    /// `StringPartitioningStrategy`: what follows the first `@` in a string, or else the whole key.
    /// A key's `partition_key` field has no effect, as in Java.
    String,
    /// `StringAndPartitionAwarePartitioningStrategy`: what follows the first `@` in a string, a
    /// key's `partition_key` field, or else the whole key.
    StringAndPartitionAware,
}

/// What decides the partition hash in the header of the value being written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Placement {
    Key(PartitioningStrategy),
    /// Under any strategy, a task runs where its partition key would be as a key.
    Task,
    /// Serialized bytes keep their hash, and Java ignores the partition key of a partition key.
    Fixed,
}

impl Placement {
    pub(super) fn uses_partition_key(self) -> bool {
        !matches!(self, Self::Key(PartitioningStrategy::String) | Self::Fixed)
    }

    #[inline]
    pub(super) fn splits_strings(self) -> bool {
        matches!(self, Self::Key(strategy) if strategy != PartitioningStrategy::Default)
    }
}

/// Writes an executor's task.
pub(crate) struct AsTask<T>(pub(crate) T);

impl<T: ToData> ToData for AsTask<T> {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        out.placement = Placement::Task;
        self.0.write_payload(out)
    }
}
