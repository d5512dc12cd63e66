//! The handle of one job. Its plain methods are in protocol-defs/Jet.yaml.

use std::fmt;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use uuid::Uuid;

use super::{Jet, JobId, JobStatus, JobSummary, exceptions, master};
use crate::Identified;
use crate::cluster::telemetry::Subject;
use crate::cluster::{Call, Cluster, SingleCall, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::jet as codec;
use crate::proxy::calls::with_call_timeout;

/// Before asking again, after an answer that the job's status contradicts.
pub(super) const RETRY_PAUSE: Duration = Duration::from_millis(200);

/// A job in the cluster. Cheap to clone, and dropping it leaves the job as it is.
///
/// Any call fails with [`JobNotFound`](ErrorKind::JobNotFound) once the cluster has forgotten the job.
///
/// ```no_run
/// use hazelcast::jet::{Job, JobStatus};
///
/// async fn suspend_and_wait(job: &Job) -> hazelcast::Result<()> {
///     let mut statuses = job.subscribe_status().await?;
///     job.suspend().await?;
///     while let Some(event) = statuses.next().await {
///         if event?.status() == JobStatus::Suspended {
///             break;
///         }
///     }
///     Ok(())
/// }
/// ```
#[derive(Clone)]
pub struct Job {
    pub(crate) cluster: Cluster,
    id: JobId,
    pub(crate) light_coordinator: Option<Uuid>,
}

#[blocking_api]
impl Job {
    /// The job's id.
    #[blocking_api(plain)]
    pub fn id(&self) -> JobId {
        self.id
    }

    /// Whether it is a light job, as an SQL query is. Such a job has no name, fails when a member
    /// leaves, can only be cancelled, and is forgotten as soon as it ends.
    #[doc(alias = "isLightJob")]
    pub fn is_light(&self) -> bool {
        self.light_coordinator.is_some()
    }

    /// The job's entry in [`Jet::jobs`], with its name and its SQL. It fetches that whole list.
    #[doc(alias = "getName", alias = "isUserCancelled")]
    pub fn summary(&self) -> Call<JobSummary> {
        let id = self.id;
        Jet { cluster: self.cluster.clone() }.jobs().and_then(move |jobs| {
            let unlisted =
                || Error::new(ErrorKind::JobNotFound, format_args!("job {id} is not listed"));
            jobs.into_iter().find(|job| job.id() == id).ok_or_else(unlisted)
        })
    }

    /// Waits until the job has ended, through suspensions, restarts and changes of master. It has no
    /// time limit while the cluster can be reached.
    ///
    /// # Errors
    /// [`JobFailed`](ErrorKind::JobFailed) with the exception and its causes, or
    /// [`Cancelled`](ErrorKind::Cancelled).
    ///
    /// # Cancel safety
    /// Dropping the call leaves the job running.
    #[doc(alias = "join", alias = "getFuture")]
    #[blocking_api(waits)]
    pub fn wait(&self) -> Call<()> {
        let job = self.clone();
        Call::composite(async move {
            if job.is_light() { job.light_result().await } else { job.result().await }
        })
    }

    /// What [`wait`](Self::wait) would fail with if the job has ended, or the failure that has
    /// suspended it. `None` in any other case. It does not wait for the job.
    #[doc(alias = "getSuspensionCause")]
    pub fn failure(&self) -> Call<Option<Error>> {
        let job = self.clone();
        with_call_timeout(&self.cluster, Duration::ZERO, async move {
            loop {
                return match job.status().await? {
                    JobStatus::Failed => match job.wait().await {
                        Err(error) if is_result(&error) => Ok(Some(error)),
                        result => result.map(|()| None),
                    },
                    JobStatus::Suspended | JobStatus::SuspendedExportingSnapshot => {
                        match job.suspending_failure().await {
                            // It was resumed, or the master has yet to note the cause.
                            Err(error) if exceptions::is_wrong_status(&error) => {
                                tokio::time::sleep(RETRY_PAUSE).await;
                                continue;
                            }
                            result => result,
                        }
                    }
                    _ => Ok(None),
                };
            }
        })
    }
}

impl Job {
    pub(super) fn new(cluster: &Cluster, id: JobId, light_coordinator: Option<Uuid>) -> Self {
        Self { cluster: cluster.clone(), id, light_coordinator }
    }

    /// Where generated methods look for `cluster`.
    pub(crate) fn object(&self) -> &Self {
        self
    }

    /// Any other member would pass the request on, so a stale target costs only a hop.
    pub(crate) fn on_coordinator<T>(&self, call: SingleCall<T>) -> SingleCall<T> {
        let coordinator = self.light_coordinator.or_else(|| master(&self.cluster));
        call.to(coordinator.map_or(Target::Any, Target::Member)).reclassified(
            match self.is_light() {
                true => exceptions::reclassify_light,
                false => exceptions::reclassify,
            },
        )
    }

    /// A member would take any request to stop a light job for its cancellation.
    pub(crate) fn unless_light<T>(&self, call: SingleCall<T>) -> SingleCall<T> {
        if self.is_light() {
            let refusal = format_args!(
                "job {} is a light job, which has no metrics and cannot suspend or restart",
                self.id
            );
            return SingleCall::failed(Error::new(ErrorKind::Unsupported, refusal));
        }
        self.on_coordinator(call)
    }

    /// A light job runs for as long as its coordinator knows it.
    pub(crate) fn or_light_status(&self, call: SingleCall<JobStatus>) -> Call<JobStatus> {
        match self.is_light() {
            true => self.submission_time().and_then(|_| Ok(JobStatus::Running)),
            false => self.on_coordinator(call).into(),
        }
    }

    pub(crate) fn cancelling(&self, call: SingleCall<()>) -> Call<()> {
        let (call, is_light) = (self.on_coordinator(call).repeatable(true), self.is_light());
        Call::composite(async move {
            match call.await {
                Err(error) if is_light && error.kind() == ErrorKind::JobNotFound => Ok(()),
                result => result,
            }
        })
    }

    fn join(&self) -> SingleCall<()> {
        let (job_id, light_job_coordinator) = (self.id.into(), self.light_coordinator);
        let request = codec::JoinSubmittedJob { job_id, light_job_coordinator };
        self.on_coordinator(self.cluster.send(&request)).long_poll()
    }

    /// A master that merges after a split fails those who wait, though the job goes on. So an
    /// exception is the job's result only if the job had ended before it was asked for.
    async fn result(&self) -> Result<()> {
        let mut has_ended = false;
        loop {
            match self.join().await {
                Err(error) if may_be_result(&error) && has_ended => {
                    return Err(exceptions::from_result(self.id, error));
                }
                Err(error) if may_be_result(&error) => {
                    has_ended = self.status().await?.is_terminal()
                }
                result => return result,
            }
            if !has_ended {
                tokio::time::sleep(RETRY_PAUSE).await;
            }
        }
    }

    async fn light_result(&self) -> Result<()> {
        match self.join().reclassified(exceptions::reclassify_light_result).await {
            Err(error) if is_result(&error) => Err(exceptions::from_result(self.id, error)),
            result => result,
        }
    }

    async fn suspending_failure(&self) -> Result<Option<Error>> {
        let request = codec::GetJobSuspensionCause { job_id: self.id.into() };
        let cause = self.on_coordinator(self.cluster.invoke(&request)).await?.response;
        let SuspensionCause { error } = self.cluster.incoming().value(&cause)?;
        Ok(error.and_then(|error| exceptions::from_suspension_cause(self.id, &error)))
    }
}

impl<'a> From<&'a Job> for Subject<'a> {
    fn from(job: &'a Job) -> Self {
        (&job.cluster).into()
    }
}

fn is_result(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::JobFailed | ErrorKind::Cancelled)
}

fn may_be_result(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Server | ErrorKind::Cancelled | ErrorKind::OutcomeUnknown)
}

/// Java's `JobSuspensionCauseImpl`.
#[derive(Identified)]
#[identified(factory_id = -10002, class_id = 43)]
struct SuspensionCause {
    #[identified(object)]
    error: Option<String>,
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("id", &self.id).finish_non_exhaustive()
    }
}
