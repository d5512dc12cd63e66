//! A job, as the cluster lists it.

use std::time::SystemTime;

use super::{JobId, JobStatus, epoch_millis, exceptions};
use crate::error::{Error, Result};
use crate::protocol::codec::types::JobAndSqlSummary;

/// What the cluster knew of a job at one moment. [`Jet::job`](super::Jet::job) gives its handle.
#[derive(Clone, Debug)]
#[doc(alias = "JobAndSqlSummary")]
pub struct JobSummary {
    id: JobId,
    name: Option<String>,
    status: JobStatus,
    is_light: bool,
    submission_time: SystemTime,
    completion_time: Option<SystemTime>,
    sql: Option<String>,
    failure: Option<Error>,
    is_user_cancelled: bool,
}

impl JobSummary {
    pub(super) fn new(job: JobAndSqlSummary) -> Result<Self> {
        let (id, status) = (JobId::from(job.job_id), JobStatus::from_id(job.status)?);
        let failure = match (job.failure_text, job.suspension_cause) {
            (Some(trace), _) => Some(exceptions::from_failure_text(id, &trace)),
            (None, Some(cause)) if status == JobStatus::Suspended => {
                exceptions::from_suspension_cause(id, &cause)
            }
            _ => None,
        };
        Ok(Self {
            id,
            name: Some(job.name_or_id).filter(|name| *name != id.to_string()),
            status,
            is_light: job.light_job,
            submission_time: epoch_millis(job.submission_time),
            completion_time: (job.completion_time > 0).then(|| epoch_millis(job.completion_time)),
            sql: job.sql_summary.map(|sql| sql.query),
            failure,
            is_user_cancelled: job.user_cancelled.unwrap_or(false),
        })
    }

    /// The job's id.
    pub fn id(&self) -> JobId {
        self.id
    }

    /// Its name, if it was given one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its status.
    pub fn status(&self) -> JobStatus {
        self.status
    }

    /// As [`Job::is_light`](super::Job::is_light).
    pub fn is_light(&self) -> bool {
        self.is_light
    }

    /// When it was submitted, by its coordinator's clock.
    pub fn submission_time(&self) -> SystemTime {
        self.submission_time
    }

    /// When it ended, if it has.
    pub fn completion_time(&self) -> Option<SystemTime> {
        self.completion_time
    }

    /// The SQL statement that made it, if one did.
    pub fn sql(&self) -> Option<&str> {
        self.sql.as_deref()
    }

    /// As [`Job::failure`](super::Job::failure).
    pub fn failure(&self) -> Option<&Error> {
        self.failure.as_ref()
    }

    /// Whether a user cancelled it. Members cancel a job themselves when its timeout passes.
    pub fn is_user_cancelled(&self) -> bool {
        self.is_user_cancelled
    }
}
