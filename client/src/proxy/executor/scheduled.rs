//! The executor that runs tasks later or repeatedly, and what it tells about them.

use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast_derive::blocking_api;

use super::scheduled_task::Home;
use super::{ScheduledExecutor, ScheduledTask, exceptions, saved_partition, while_member};
use crate::cluster::{Call, Decode, SingleCall, Target};
use crate::error::{Error, ErrorKind};
use crate::protocol::Response;
use crate::protocol::codec::scheduled_executor as codec;
use crate::proxy::object::Object;
use crate::serialization::FromData;

const DONE_POLL: Duration = Duration::from_millis(100);

/// How a scheduled task has run so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TaskStatistics {
    /// How many runs have ended.
    pub runs: u64,
    /// How long the last one took.
    pub last_run_time: Duration,
    /// How long they all took.
    pub total_run_time: Duration,
    /// The wait before the last one.
    pub last_idle_time: Duration,
    /// The waits before them all.
    pub total_idle_time: Duration,
}

/// The call about `$task`: one of two requests with like replies, by where the task lives.
macro_rules! ask {
    ($self:ident, $task:ident, $partition:ident | $member:ident { $($field:tt)* }, $decode:expr) => {{
        let out = $self.object.cluster.outgoing();
        let (scheduler_name, task_name) = ($self.name(), $task.name());
        let decode: Decode<_> = $decode;
        match $task.home {
            Home::Partition(_) => {
                out.call(&codec::$partition { scheduler_name, task_name, $($field)* }, decode)
            }
            Home::Member(member_uuid) => {
                let request = codec::$member { scheduler_name, task_name, member_uuid, $($field)* };
                out.call(&request, decode).to(Target::Member(member_uuid))
            }
        }
    }};
}

#[blocking_api]
impl ScheduledExecutor {
    /// Waits until `task` is done, and gives its result.
    ///
    /// # Errors
    /// What the task threw, or [`Cancelled`](crate::ErrorKind::Cancelled).
    #[blocking_api(waits)]
    pub fn result<R: FromData + Send + 'static>(&self, task: &ScheduledTask) -> Call<Option<R>> {
        let call =
            ask!(self, task, GetResultFromPartition | GetResultFromMember {}, |reply, values| {
                values
                    .optional(codec::GetResultFromMemberResponse::decode(reply)?.response.as_ref())
            });
        let result = self.about(task, call.long_poll().reclassified(exceptions::of_result));
        let (executor, task) = (self.clone(), task.clone());
        Call::composite(async move {
            // A member waits for a task of its own on one of its few operation threads.
            while task.member_id().is_some() && !executor.is_done(&task).await? {
                tokio::time::sleep(DONE_POLL).await;
            }
            result.await
        })
    }

    /// Prevents further runs of `task`, and tells whether any were to come.
    pub fn cancel(&self, task: &ScheduledTask) -> Call<bool> {
        let call = ask!(
            self,
            task,
            CancelFromPartition | CancelFromMember { may_interrupt_if_running: false },
            |reply, _| Ok(codec::CancelFromMemberResponse::decode(reply)?.response)
        );
        self.about(task, call)
    }

    /// Whether `task` was cancelled.
    pub fn is_cancelled(&self, task: &ScheduledTask) -> Call<bool> {
        let call =
            ask!(self, task, IsCancelledFromPartition | IsCancelledFromMember {}, |reply, _| {
                Ok(codec::IsCancelledFromMemberResponse::decode(reply)?.response)
            });
        let (is_done, is_cancelled) = (self.is_done(task), self.about(task, call));
        // Asked about a task that is not done, a member blocks a partition thread until it is due.
        Call::composite(async { Ok(is_done.await? && is_cancelled.await?) })
    }

    /// Whether `task` has returned for the last time, thrown or been cancelled.
    pub fn is_done(&self, task: &ScheduledTask) -> Call<bool> {
        let call = ask!(self, task, IsDoneFromPartition | IsDoneFromMember {}, |reply, _| {
            Ok(codec::IsDoneFromMemberResponse::decode(reply)?.response)
        });
        self.about(task, call)
    }

    /// The time until the next run of `task`; zero if that is due or there is none.
    pub fn delay(&self, task: &ScheduledTask) -> Call<Duration> {
        let call = ask!(self, task, GetDelayFromPartition | GetDelayFromMember {}, |reply, _| {
            Ok(nanos(codec::GetDelayFromMemberResponse::decode(reply)?.response))
        });
        self.about(task, call)
    }

    /// How often and how long `task` has run.
    pub fn statistics(&self, task: &ScheduledTask) -> Call<TaskStatistics> {
        let call = ask!(self, task, GetStatsFromPartition | GetStatsFromMember {}, |reply, _| {
            let reply = codec::GetStatsFromMemberResponse::decode(reply)?;
            Ok(TaskStatistics {
                runs: reply.total_runs.try_into().unwrap_or(0),
                last_run_time: nanos(reply.last_run_duration_nanos),
                total_run_time: nanos(reply.total_run_time_nanos),
                last_idle_time: nanos(reply.last_idle_time_nanos),
                total_idle_time: nanos(reply.total_idle_time_nanos),
            })
        });
        self.about(task, call)
    }

    /// Cancels `task`, and has the cluster forget it and its name.
    pub fn dispose(&self, task: &ScheduledTask) -> Call<()> {
        let call = ask!(self, task, DisposeFromPartition | DisposeFromMember {}, |_, _| Ok(()));
        self.about(task, call)
    }

    /// Has every member refuse new tasks, with [`Overloaded`](crate::ErrorKind::Overloaded).
    pub fn shutdown(&self) -> Call<()> {
        let Object { cluster, name, .. } = self.object.clone();
        Call::composite(async move {
            let members = super::members(&cluster).await?;
            let calls = members.iter().map(|member| async {
                let request = codec::Shutdown { scheduler_name: &name, member_uuid: member.id() };
                while_member(
                    &cluster,
                    member.id(),
                    &mut cluster.send(&request),
                    ErrorKind::OutcomeUnknown,
                )
                .await
            });
            try_join_all(calls.collect::<Vec<_>>()).await.map(drop)
        })
    }

    fn about<T: Send + 'static>(&self, task: &ScheduledTask, mut call: SingleCall<T>) -> Call<T> {
        if task.executor != self.name() {
            return Call::failed(Error::invalid_argument(format_args!(
                "the task belongs to the executor {:?}, not to {:?}",
                task.executor,
                self.name()
            )));
        }
        let (cluster, home) = (self.object.cluster.clone(), task.home);
        Call::composite(async move {
            match home {
                Home::Partition(id) => call.to(saved_partition(&cluster, id).await?).await,
                // The task goes with its member, so what became of this call does not matter.
                Home::Member(member) => {
                    while_member(&cluster, member, &mut call, ErrorKind::Connection).await
                }
            }
        })
    }
}

fn nanos(count: i64) -> Duration {
    Duration::from_nanos(count.try_into().unwrap_or(0))
}
