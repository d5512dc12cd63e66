//! The stages of a job's life.

use std::fmt;

use crate::error::{Error, Result};

/// Where a job is in its life. It prints as members name it, such as `NOT_RUNNING`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum JobStatus {
    /// It waits to start, for the first time or again.
    NotRunning,
    /// Members are setting up its processors.
    Starting,
    /// It is processing items.
    Running,
    /// It was suspended by a user or by a failure, and can be resumed.
    Suspended,
    /// It is suspended, and its snapshot is being exported.
    SuspendedExportingSnapshot,
    /// It was asked to suspend, restart or cancel, and has not stopped yet.
    Completing,
    /// It ended with an exception, or was cancelled.
    Failed,
    /// It ended after processing all its input.
    Completed,
}

impl JobStatus {
    /// In the order of their ids.
    const NAMED: [(Self, &str); 8] = [
        (Self::NotRunning, "NOT_RUNNING"),
        (Self::Starting, "STARTING"),
        (Self::Running, "RUNNING"),
        (Self::Suspended, "SUSPENDED"),
        (Self::SuspendedExportingSnapshot, "SUSPENDED_EXPORTING_SNAPSHOT"),
        (Self::Completing, "COMPLETING"),
        (Self::Failed, "FAILED"),
        (Self::Completed, "COMPLETED"),
    ];

    /// Whether the job has ended for good.
    pub fn is_terminal(self) -> bool {
        matches!(self, Self::Failed | Self::Completed)
    }

    pub(crate) fn from_id(id: i32) -> Result<Self> {
        let named = usize::try_from(id).ok().and_then(|id| Self::NAMED.get(id));
        let unknown = || Error::protocol(format_args!("a member gave the unknown job status {id}"));
        Ok(named.ok_or_else(unknown)?.0)
    }
}

impl fmt::Display for JobStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMED[*self as usize].1)
    }
}
