//! Jet jobs: finding and controlling them, and submitting jars.
//!
//! ```no_run
//! async fn stop(client: &hazelcast::Client) -> hazelcast::Result<()> {
//!     if let Some(job) = client.jet().job_by_name("totals").await? {
//!         println!("{} is {}", job.id(), job.status().await?);
//!         job.cancel().await?;
//!     }
//!     Ok(())
//! }
//! ```

mod events;
mod exceptions;
mod id;
mod jar;
mod job;
mod metrics;
mod status;
mod submit;
mod summary;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::time::{Duration, SystemTime};

use hazelcast_derive::blocking_api;
use uuid::Uuid;

pub use self::events::JobStatusEvent;
pub use self::id::JobId;
pub use self::job::Job;
pub use self::metrics::Measurement;
pub use self::status::JobStatus;
pub use self::submit::SubmitJarCall;
pub use self::summary::JobSummary;
use crate::Identified;
use crate::cluster::{Call, Cluster, Target};
use crate::error::{ErrorKind, Result};
use crate::protocol::Request;
use crate::protocol::codec::jet as codec;

/// In place of an id, when jobs are looked up by name.
const ANY_JOB: i64 = i64::MIN;

/// The cluster's Jet engine. Cheap to clone.
///
/// Every call fails with [`Unsupported`](ErrorKind::Unsupported) if members have Jet disabled, which
/// is their default.
///
/// ```no_run
/// async fn list(client: &hazelcast::Client) -> hazelcast::Result<()> {
///     for job in client.jet().jobs().await? {
///         println!("{} {:?} {}", job.id(), job.name(), job.status());
///     }
///     Ok(())
/// }
/// ```
#[derive(Clone)]
#[doc(alias = "JetService")]
pub struct Jet {
    pub(crate) cluster: Cluster,
}

crate::cluster::telemetry::subject!(Jet, |jet| &jet.cluster);

#[blocking_api]
impl Jet {
    /// All jobs that the cluster knows, newest first: also those that have ended, and the light jobs
    /// of running SQL queries.
    #[doc(alias = "getJobs", alias = "list")]
    pub fn jobs(&self) -> Call<Vec<JobSummary>> {
        let jet = self.clone();
        Call::composite(async move {
            let listed = jet.ask_master(&codec::GetJobAndSqlSummaryList).await?.response;
            let mut jobs = listed.into_iter().map(JobSummary::new).collect::<Result<Vec<_>>>()?;
            jobs.sort_by_key(|job| Reverse((job.submission_time(), job.id())));
            Ok(jobs)
        })
    }

    /// The job with this id, if the cluster knows it.
    #[doc(alias = "getJob", alias = "find")]
    #[blocking_api(wrap)]
    pub fn job(&self, id: JobId) -> Call<Option<Job>> {
        let jet = self.clone();
        Call::composite(async move {
            Ok(jet.find(None, id.into()).await?.into_iter().find(|job| job.id() == id))
        })
    }

    /// The job with this name that has not ended, or else the last that was submitted.
    #[blocking_api(wrap)]
    pub fn job_by_name(&self, name: &str) -> Call<Option<Job>> {
        let (jet, name) = (self.clone(), name.to_owned());
        Call::composite(async move {
            if let Some(job) = jet.find(Some(&name), ANY_JOB).await?.into_iter().next() {
                match job.status().await {
                    Ok(status) if !status.is_terminal() => return Ok(Some(job)),
                    Err(error) if error.kind() != ErrorKind::JobNotFound => return Err(error),
                    _ => {}
                }
            }
            // A new master lists a job some time before it finds it by name.
            let named = jet.jobs().await?.into_iter().filter(|job| job.name() == Some(&name));
            let found = named.min_by_key(|job| job.status().is_terminal());
            Ok(found.map(|job| Job::new(&jet.cluster, job.id(), None)))
        })
    }

    /// Uploads a jar to one member, which runs its `main` method. That method submits the jobs, and
    /// the call ends when it returns. Members need resource upload enabled.
    ///
    /// The file is read a part at a time, and each part has the call timeout. If the connection is
    /// lost before the last part, the upload starts over, at most twice.
    ///
    /// # Errors
    /// [`InvalidArgument`](ErrorKind::InvalidArgument) if the file cannot be read,
    /// [`DuplicateJob`](ErrorKind::DuplicateJob) if the name is in use, and
    /// [`Server`](ErrorKind::Server) if `main` is missing or throws.
    ///
    /// # Cancel safety
    /// Nothing runs unless the last part was sent. The member deletes an unfinished upload after two
    /// minutes.
    #[doc(alias = "submitJobFromJar")]
    #[blocking_api(output = ())]
    pub fn submit_jar(&self, path: impl AsRef<Path>) -> SubmitJarCall {
        SubmitJarCall::new(self.cluster.clone(), path.as_ref().to_owned())
    }
}

impl Jet {
    async fn find(&self, only_name: Option<&str>, only_job_id: i64) -> Result<Vec<Job>> {
        let reply = self.ask_master(&codec::GetJobIds { only_name, only_job_id }).await?;
        let Some(found) = reply.response else { return Ok(Vec::new()) };
        let by_member: HashMap<Uuid, JobIds> = self.cluster.incoming().value(&found)?;
        let jobs = by_member.into_iter().flat_map(|(member, JobIds { ids, are_light })| {
            ids.into_iter().zip(are_light).map(move |(id, is_light)| {
                Job::new(&self.cluster, id.into(), is_light.then_some(member))
            })
        });
        Ok(jobs.collect())
    }

    /// For requests that a member passes on to all. It leaves out the answer of one that dies, and
    /// the master's has all but the light jobs. So unless the master replied itself, this asks
    /// again, which reaches its successor.
    async fn ask_master<R>(&self, request: &R) -> Result<R::Response>
    where
        R: Request<Response: Send + 'static> + Sync,
    {
        let ask =
            |target| self.cluster.invoke(request).to(target).reclassified(exceptions::reclassify);
        let master = master(&self.cluster);
        let link = master.and_then(|id| self.cluster.routes().link_to(id).cloned());
        let answer = ask(master.map_or(Target::Any, Target::Member)).await?;
        if link.is_some_and(|link| link.is_open()) {
            return Ok(answer);
        }
        ask(Target::Any).await
    }
}

impl fmt::Debug for Jet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Jet").finish_non_exhaustive()
    }
}

/// Java's `GetJobIdsResult`. Found by name, the job that has not ended comes first.
#[derive(Identified)]
#[identified(factory_id = -10002, class_id = 19)]
struct JobIds {
    ids: Vec<i64>,
    are_light: Vec<bool>,
}

/// The oldest member, which coordinates all but the light jobs.
fn master(cluster: &Cluster) -> Option<Uuid> {
    cluster.routes().members.first().map(|member| member.uuid)
}

/// A time that is negative or out of range is the epoch.
pub(crate) fn epoch_millis(count: i64) -> SystemTime {
    let since_epoch = Duration::from_millis(count.try_into().unwrap_or(0));
    SystemTime::UNIX_EPOCH.checked_add(since_epoch).unwrap_or(SystemTime::UNIX_EPOCH)
}
