//! Scheduling a task, with the options for when it runs.

use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast_derive::blocking_api;
use uuid::Uuid;

use super::scheduled_task::TaskOwner;
use super::{
    ScheduledExecutor, ScheduledTask, TaskTarget, fan_out, key_partition_hash, task_partition_hash,
};
use crate::cluster::{Call, Member, Partition, Serialized, SingleCall, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::scheduled_executor::{SubmitToMember, SubmitToPartition};
use crate::proxy::arguments::millis;
use crate::proxy::calls::{Deferred, call_with_options};
use crate::proxy::object::Object;
use crate::serialization::{AsTask, ToData};

#[derive(Clone)]
struct ScheduleOptions {
    object: Object,
    task: Serialized,
    target: Option<TaskTarget>,
    name: String,
    delay: Duration,
    period: Option<Duration>,
    auto_dispose: bool,
}

/// A [`Call`] that schedules a task. Without options, the task runs once and at once.
#[must_use = "a call sends nothing until it is awaited"]
pub struct ScheduleCall<T> {
    call: Deferred<T, ScheduleOptions>,
}

call_with_options!(ScheduleCall<T> => T);

impl<T: Send + 'static> ScheduleCall<T> {
    /// Waits this long before the first run.
    pub fn after(mut self, delay: Duration) -> Self {
        self.call.set(|options| options.delay = delay);
        self
    }

    /// Starts a run each `period` until the task is cancelled or throws. Runs never overlap.
    pub fn every(mut self, period: Duration) -> Self {
        self.call.set(|options| options.period = Some(period));
        self
    }

    /// Names the task. A second one of that name in the same place is refused with
    /// [`DuplicateTask`](crate::ErrorKind::DuplicateTask), until the first is disposed of.
    pub fn named(mut self, name: &str) -> Self {
        self.call.set(|options| name.clone_into(&mut options.name));
        self
    }

    /// Has the member forget the task, and its result, once it is done.
    pub fn auto_dispose(mut self) -> Self {
        self.call.set(|options| options.auto_dispose = true);
        self
    }
}

#[blocking_api]
impl ScheduledExecutor {
    /// Schedules `task` in the partition of its partition key if it has one, or else of its name.
    ///
    /// # Errors
    /// [`Overloaded`](crate::ErrorKind::Overloaded) if the executor holds all the tasks that its
    /// config allows, done ones included.
    pub fn schedule(&self, task: &impl ToData) -> ScheduleCall<ScheduledTask> {
        self.prepare(task, Ok(None), ScheduleOptions::start)
    }

    /// Schedules `task` in the partition of `key`.
    pub fn schedule_on_key_owner(
        &self,
        key: &(impl ToData + ?Sized),
        task: &impl ToData,
    ) -> ScheduleCall<ScheduledTask> {
        let target = key_partition_hash(&self.object.cluster, key).map(TaskTarget::Key);
        self.prepare(task, target.map(Some), ScheduleOptions::start)
    }

    /// Schedules `task` on `member`, with which it is lost.
    pub fn schedule_on_member(
        &self,
        member: &Member,
        task: &impl ToData,
    ) -> ScheduleCall<ScheduledTask> {
        self.prepare(task, Ok(Some(TaskTarget::Member(member.id()))), ScheduleOptions::start)
    }

    /// Schedules `task` on each member that the cluster has now.
    ///
    /// After an error some members may have it, which [`tasks`](Self::tasks) tells.
    pub fn schedule_on_all_members(&self, task: &impl ToData) -> ScheduleCall<Vec<ScheduledTask>> {
        self.prepare(task, Ok(None), |options| {
            Call::composite(async move {
                let schedule_on = |member| {
                    ScheduleOptions { target: Some(TaskTarget::Member(member)), ..options.clone() }
                        .start()
                };
                try_join_all(fan_out(&options.object.cluster, None, schedule_on).await?.1).await
            })
        })
    }

    fn prepare<T: Send + 'static>(
        &self,
        task: &impl ToData,
        target: Result<Option<TaskTarget>>,
        start: fn(ScheduleOptions) -> Call<T>,
    ) -> ScheduleCall<T> {
        let options = self.object.cluster.serialize(&AsTask(task)).and_then(|task| {
            Ok(ScheduleOptions {
                object: self.object.clone(),
                task,
                target: target?,
                name: Uuid::new_v4().to_string(),
                delay: Duration::ZERO,
                period: None,
                auto_dispose: false,
            })
        });
        ScheduleCall {
            call: options.map_or_else(Deferred::failed, |options| Deferred::new(options, start)),
        }
    }
}

impl ScheduleOptions {
    fn start(self) -> Call<ScheduledTask> {
        Call::composite(async move {
            let cluster = &self.object.cluster;
            if self.period == Some(Duration::ZERO) {
                return Err(Error::invalid_argument("a task's period must not be zero"));
            }
            // Members pass a task's name around in its URN.
            if self.name.is_empty() || self.name.contains('\0') {
                return Err(Error::invalid_argument("a task's name must not be empty or hold NUL"));
            }
            let target = match self.target.or(task_partition_hash(&self.task).map(TaskTarget::Key))
            {
                Some(target) => target,
                None => TaskTarget::Key(key_partition_hash(cluster, &self.name)?),
            };
            // A retry would be refused as a duplicate, or run a disposed task again.
            let mut submit = self.submit(target).repeatable(false);
            let owner = match target {
                TaskTarget::Key(hash) => {
                    let partition = Partition::of(hash, super::partition_count(cluster).await?);
                    submit.to(Target::Partition(partition)).await?;
                    TaskOwner::Partition(partition.id)
                }
                TaskTarget::Member(member) => {
                    super::unless_member_leaves(
                        cluster,
                        member,
                        &mut submit,
                        ErrorKind::OutcomeUnknown,
                    )
                    .await?;
                    TaskOwner::Member(member)
                }
            };
            Ok(ScheduledTask { owner, executor: self.object.name.to_string(), name: self.name })
        })
    }

    fn submit(&self, target: TaskTarget) -> SingleCall<()> {
        let out = self.object.cluster.outgoing();
        macro_rules! submit {
            ($request:ident $(, $member:ident)?) => {
                out.invoke(&$request {
                    scheduler_name: &self.object.name,
                    r#type: self.period.is_some().into(),
                    task_name: &self.name,
                    task: out.reuse(&self.task),
                    initial_delay_in_millis: millis(self.delay),
                    period_in_millis: self.period.map_or(0, millis),
                    auto_disposable: self.auto_dispose,
                    $($member)?
                })
            };
        }
        match target {
            TaskTarget::Key(_) => submit!(SubmitToPartition),
            TaskTarget::Member(member_uuid) => {
                submit!(SubmitToMember, member_uuid).to(Target::Member(member_uuid))
            }
        }
    }
}
