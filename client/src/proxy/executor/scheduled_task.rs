//! The name of a scheduled task, in the text form that Java uses.

use std::fmt;
use std::str::FromStr;

use uuid::Uuid;

use crate::error::{Error, Result};
use crate::protocol::codec::types::ScheduledTaskHandler;

const URN_PREFIX: &str = "urn:hzScheduledTaskHandler:";

/// Names a task of a [`ScheduledExecutor`](super::ScheduledExecutor).
///
/// `to_string` and `parse` convert it to and from Java's URN, which any client can use. That text
/// holds NUL characters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ScheduledTask {
    pub(super) owner: TaskOwner,
    pub(super) executor: String,
    pub(super) name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum TaskOwner {
    Partition(i32),
    Member(Uuid),
}

impl ScheduledTask {
    pub(crate) fn new(handler: ScheduledTaskHandler) -> Self {
        // A listing also gives the member that owns a task's partition now.
        let owner = match (handler.uuid, handler.partition_id) {
            (Some(member), -1) => TaskOwner::Member(member),
            (_, partition) => TaskOwner::Partition(partition),
        };
        Self { owner, executor: handler.scheduler_name, name: handler.task_name }
    }

    /// The name that it was given, or else a random one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The id of its member, if it was scheduled on one and not in a partition.
    pub fn member_id(&self) -> Option<Uuid> {
        match self.owner {
            TaskOwner::Member(member) => Some(member),
            TaskOwner::Partition(_) => None,
        }
    }
}

impl fmt::Display for ScheduledTask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { owner, executor, name } = self;
        match owner {
            TaskOwner::Partition(id) => write!(f, "{URN_PREFIX}-\0{id}\0{executor}\0{name}"),
            TaskOwner::Member(id) => write!(f, "{URN_PREFIX}{id}\0-1\0{executor}\0{name}"),
        }
    }
}

impl FromStr for ScheduledTask {
    type Err = Error;

    fn from_str(urn: &str) -> Result<Self> {
        let parse = || {
            let parts: Vec<_> = urn.strip_prefix(URN_PREFIX)?.split('\0').collect();
            let [member, partition, executor, name] = parts[..] else { return None };
            Some(Self::new(ScheduledTaskHandler {
                uuid: if member == "-" { None } else { Some(member.parse().ok()?) },
                partition_id: partition.parse().ok()?,
                scheduler_name: executor.to_owned(),
                task_name: name.to_owned(),
            }))
        };
        parse().ok_or_else(|| {
            Error::invalid_argument(format_args!("{urn:?} is not the URN of a scheduled task"))
        })
    }
}
