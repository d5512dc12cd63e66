//! The executor that runs tasks later or repeatedly, and what it tells about them.

use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast_derive::blocking_api;

use super::scheduled_task::TaskOwner;
use super::{
    ScheduledExecutor, ScheduledTask, exceptions, fan_out, partition_by_id, unless_member_leaves,
};
use crate::cluster::{Call, SingleCall};
use crate::error::{Error, ErrorKind};
use crate::protocol::codec::scheduled_executor as codec;
use crate::proxy::arguments::nanos;
use crate::proxy::object::Object;

const IS_DONE_INTERVAL: Duration = Duration::from_millis(100);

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

impl TaskStatistics {
    pub(crate) fn new(reply: &codec::GetStatsFromPartitionResponse) -> Self {
        Self {
            runs: reply.total_runs.try_into().unwrap_or(0),
            last_run_time: nanos(reply.last_run_duration_nanos),
            total_run_time: nanos(reply.total_run_time_nanos),
            last_idle_time: nanos(reply.last_idle_time_nanos),
            total_idle_time: nanos(reply.total_idle_time_nanos),
        }
    }
}

#[blocking_api]
impl ScheduledExecutor {
    /// Has every member refuse new tasks, with [`Overloaded`](crate::ErrorKind::Overloaded).
    pub fn shutdown(&self) -> Call<()> {
        let Object { cluster, name, .. } = self.object.clone();
        Call::composite(async move {
            let shut_down = |member_uuid| {
                let cluster = &cluster;
                let mut call =
                    cluster.send(&codec::Shutdown { scheduler_name: &name, member_uuid });
                async move {
                    unless_member_leaves(cluster, member_uuid, &mut call, ErrorKind::OutcomeUnknown)
                        .await
                }
            };
            try_join_all(fan_out(&cluster, None, shut_down).await?.1).await.map(drop)
        })
    }

    pub(crate) fn fetch_result<T: Send + 'static>(
        &self,
        task: &ScheduledTask,
        call: SingleCall<T>,
    ) -> Call<T> {
        let result = self.send_to_task(task, call.reclassified(exceptions::classify_result_error));
        let (executor, task) = (self.clone(), task.clone());
        Call::composite(async move {
            // For a task on a member, the request would block one of its few operation threads.
            while task.member_id().is_some() && !executor.is_done(&task).await? {
                tokio::time::sleep(IS_DONE_INTERVAL).await;
            }
            result.await
        })
    }

    /// Asked whether a task that is not done was cancelled, a member blocks a partition thread until
    /// the task is due.
    pub(crate) fn false_unless_done(
        &self,
        task: &ScheduledTask,
        call: SingleCall<bool>,
    ) -> Call<bool> {
        let (is_done, is_cancelled) = (self.is_done(task), self.send_to_task(task, call));
        Call::composite(async { Ok(is_done.await? && is_cancelled.await?) })
    }

    /// Sends a request about `task` to its partition or its member.
    pub(crate) fn send_to_task<T: Send + 'static>(
        &self,
        task: &ScheduledTask,
        mut call: SingleCall<T>,
    ) -> Call<T> {
        if task.executor != self.name() {
            return Call::failed(Error::invalid_argument(format_args!(
                "the task belongs to the executor {:?}, not to {:?}",
                task.executor,
                self.name()
            )));
        }
        let (cluster, owner) = (self.object.cluster.clone(), task.owner);
        Call::composite(async move {
            match owner {
                TaskOwner::Partition(id) => call.to(partition_by_id(&cluster, id).await?).await,
                // The task goes with its member, so what became of this call does not matter.
                TaskOwner::Member(member) => {
                    unless_member_leaves(&cluster, member, &mut call, ErrorKind::Connection).await
                }
            }
        })
    }
}
