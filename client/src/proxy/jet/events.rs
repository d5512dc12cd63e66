//! The stream of a job's statuses.
//!
//! Members tell of each change, but not of those during a gap, and take no listener for a job that
//! has ended. So the stream also asks for the status, and reports what no event has told.

use std::time::Duration;

use futures_util::stream::{self, StreamExt};
use hazelcast_derive::blocking_api;
use tokio::time::{sleep, timeout};

use super::job::RETRY_PAUSE;
use super::{Job, JobStatus, exceptions};
use crate::cluster::{Buffering, Call, Incoming, Subscription};
use crate::error::{ErrorKind, Result};
use crate::protocol::codec::jet as codec;
use crate::protocol::{Event, Message, Request, Response, Retry};
use crate::proxy::arguments::present;
use crate::proxy::calls::with_call_timeout;

/// How long the stream goes without an event before it asks for the status.
const CHECK_INTERVAL: Duration = Duration::from_secs(5);
/// How long it then waits for the event of a change that it has found, as that tells more.
const EVENT_DELAY: Duration = Duration::from_secs(3);

/// A status that a job has come to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JobStatusEvent {
    status: JobStatus,
    previous: Option<JobStatus>,
    description: Option<String>,
    is_user_requested: bool,
}

impl JobStatusEvent {
    /// The new status.
    #[doc(alias = "getNewStatus")]
    pub fn status(&self) -> JobStatus {
        self.status
    }

    /// The status just before. `None` if the stream found the new one by asking, as it does at its
    /// start and after lost events. It then knows no description or requester either.
    pub fn previous_status(&self) -> Option<JobStatus> {
        self.previous
    }

    /// The reason: `Suspend`, `Resume`, `Restart`, `Cancel`, or the text of an exception.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// Whether a user asked for the change.
    pub fn is_user_requested(&self) -> bool {
        self.is_user_requested
    }

    fn found(status: JobStatus) -> Self {
        Self { status, previous: None, description: None, is_user_requested: false }
    }

    fn decode(message: &Message, _: Incoming<'_>) -> Result<Option<Self>> {
        let Some(codec::AddJobStatusListenerEvent::JobStatus {
            previous_status,
            new_status,
            description,
            user_requested,
            ..
        }) = codec::AddJobStatusListenerEvent::decode(message)?
        else {
            return Ok(None);
        };
        Ok(Some(Self {
            status: JobStatus::from_id(new_status)?,
            previous: Some(JobStatus::from_id(previous_status)?),
            description,
            is_user_requested: user_requested,
        }))
    }
}

#[blocking_api]
impl Job {
    /// The job's status now, and then each change. The stream ends after a
    /// [terminal](JobStatus::is_terminal) status, or after [`JobNotFound`](ErrorKind::JobNotFound).
    ///
    /// If events are lost, as with a connection or the master, it goes on from the status that the job
    /// has then. [`Completing`](JobStatus::Completing) has no event, and counts as `Running`.
    #[doc(alias = "addStatusListener")]
    #[blocking_api(wrap)]
    pub fn subscribe_status(&self) -> Call<Subscription<JobStatusEvent>> {
        let job = self.clone();
        with_call_timeout(&self.cluster, Duration::ZERO, async move {
            let events = job.listen().await;
            let last = job.announced_status().await?;
            let first = stream::iter([Ok(JobStatusEvent::found(last))]);
            if last.is_terminal() {
                return Ok(Subscription::new(first));
            }
            let follower = Follower { job, events: events?, last };
            Ok(Subscription::new(first.chain(stream::unfold(Some(follower), async |follower| {
                Some(follower?.next().await)
            }))))
        })
    }
}

impl Job {
    async fn listen(&self) -> Result<Subscription<JobStatusEvent>> {
        let (job_id, light_job_coordinator) = (self.id().into(), self.light_coordinator);
        let buffering =
            Buffering { capacity: 1000, report_gaps: true, report_interruptions: false };
        loop {
            let listener = self.cluster.outgoing().listener(
                |local_only| {
                    codec::AddJobStatusListener { job_id, light_job_coordinator, local_only }
                        .encode()
                },
                |reply| present(codec::AddJobStatusListenerResponse::decode(reply)?.response),
                move |cluster, registration_id| {
                    cluster.send(&codec::RemoveJobStatusListener { job_id, registration_id })
                },
            );
            let events = self.cluster.subscribe(listener, buffering, JobStatusEvent::decode).await;
            match events.map_err(|error| exceptions::reclassify(error, Retry::Never)) {
                Err((_, Retry::Always)) => sleep(RETRY_PAUSE).await,
                events => return events.map_err(|(error, _)| error),
            }
        }
    }

    /// The status that the job's last event had.
    async fn announced_status(&self) -> Result<JobStatus> {
        Ok(match self.status().await? {
            JobStatus::Completing => JobStatus::Running,
            status => status,
        })
    }
}

struct Follower {
    job: Job,
    events: Subscription<JobStatusEvent>,
    last: JobStatus,
}

impl Follower {
    /// Drops the listener with the last item.
    async fn next(mut self) -> (Result<JobStatusEvent>, Option<Self>) {
        let change = self.change().await;
        let is_last = match &change {
            Ok(event) => {
                self.last = event.status;
                event.status.is_terminal()
            }
            Err(error) => error.kind() == ErrorKind::JobNotFound || self.job.cluster.is_closing(),
        };
        (change, (!is_last).then_some(self))
    }

    async fn change(&mut self) -> Result<JobStatusEvent> {
        let mut found: Option<Result<JobStatus>> = None;
        loop {
            let limit = if found.is_some() { EVENT_DELAY } else { CHECK_INTERVAL };
            match (timeout(limit, self.events.next()).await, found) {
                (Ok(Some(Ok(event))), _)
                    if event.previous == Some(self.last) || event.status.is_terminal() =>
                {
                    return Ok(event);
                }
                (Ok(Some(Err(error))), _) if error.kind() != ErrorKind::EventsMissed => {
                    return Err(error);
                }
                (Ok(None), _) => return Err(self.job.cluster.why_closed()),
                (Err(_), Some(status)) => return status.map(JobStatusEvent::found),
                // Silence, a gap, or an event that is older than `last` or follows a lost one.
                _ => {}
            }
            found = Some(self.job.announced_status().await).filter(|status| match status {
                Ok(status) => *status != self.last,
                Err(error) => !error.is_retryable(),
            });
        }
    }
}
