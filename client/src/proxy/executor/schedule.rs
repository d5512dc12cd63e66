//! Scheduling a task, with the options for when it runs.

use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast_derive::blocking_api;
use uuid::Uuid;

use super::scheduled_task::Home;
use super::{Place, ScheduledExecutor, ScheduledTask, fan_out, hash_of, own_hash};
use crate::cluster::{Call, Member, Partition, Serialized, SingleCall, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::scheduled_executor::{SubmitToMember, SubmitToPartition};
use crate::proxy::arguments::millis;
use crate::proxy::calls::{Deferred, call_with_options};
use crate::proxy::object::Object;
use crate::serialization::ToData;

#[derive(Clone)]
struct Plan {
    object: Object,
    task: Serialized,
    place: Option<Place>,
    name: String,
    delay: Duration,
    period: Option<Duration>,
    auto_dispose: bool,
}

/// A [`Call`] that schedules a task. Without options, the task runs once and at once.
#[must_use = "a call sends nothing until it is awaited"]
pub struct ScheduleCall<T> {
    call: Deferred<T, Plan>,
}

call_with_options!(ScheduleCall<T> => T);

impl<T: Send + 'static> ScheduleCall<T> {
    /// Waits this long before the first run.
    pub fn after(mut self, delay: Duration) -> Self {
        self.call.set(|plan| plan.delay = delay);
        self
    }

    /// Starts a run each `period` until the task is cancelled or throws. Runs never overlap.
    pub fn every(mut self, period: Duration) -> Self {
        self.call.set(|plan| plan.period = Some(period));
        self
    }

    /// Names the task. A second one of that name in the same place is refused with
    /// [`DuplicateTask`](crate::ErrorKind::DuplicateTask), until the first is disposed of.
    pub fn named(mut self, name: &str) -> Self {
        self.call.set(|plan| name.clone_into(&mut plan.name));
        self
    }

    /// Has the member forget the task, and its result, once it is done.
    pub fn auto_dispose(mut self) -> Self {
        self.call.set(|plan| plan.auto_dispose = true);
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
        self.plan(task, Ok(None), Plan::start)
    }

    /// Schedules `task` in the partition of `key`.
    pub fn schedule_on_key_owner(
        &self,
        key: &(impl ToData + ?Sized),
        task: &impl ToData,
    ) -> ScheduleCall<ScheduledTask> {
        let place = hash_of(&self.object.cluster, key).map(Place::Key);
        self.plan(task, place.map(Some), Plan::start)
    }

    /// Schedules `task` on `member`, with which it is lost.
    pub fn schedule_on_member(
        &self,
        member: &Member,
        task: &impl ToData,
    ) -> ScheduleCall<ScheduledTask> {
        self.plan(task, Ok(Some(Place::Member(member.id()))), Plan::start)
    }

    /// Schedules `task` on each member that the cluster has now.
    ///
    /// After an error some members may have it, which [`tasks`](Self::tasks) tells.
    pub fn schedule_on_all_members(&self, task: &impl ToData) -> ScheduleCall<Vec<ScheduledTask>> {
        self.plan(task, Ok(None), |plan| {
            Call::composite(async move {
                let schedule_on =
                    |member| Plan { place: Some(Place::Member(member)), ..plan.clone() }.start();
                try_join_all(fan_out(&plan.object.cluster, None, schedule_on).await?.1).await
            })
        })
    }

    fn plan<T: Send + 'static>(
        &self,
        task: &impl ToData,
        place: Result<Option<Place>>,
        start: fn(Plan) -> Call<T>,
    ) -> ScheduleCall<T> {
        let plan = self.object.cluster.serialize(task).and_then(|task| {
            Ok(Plan {
                object: self.object.clone(),
                task,
                place: place?,
                name: Uuid::new_v4().to_string(),
                delay: Duration::ZERO,
                period: None,
                auto_dispose: false,
            })
        });
        ScheduleCall { call: plan.map_or_else(Deferred::failed, |plan| Deferred::new(plan, start)) }
    }
}

impl Plan {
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
            let place = match self.place.or(own_hash(&self.task).map(Place::Key)) {
                Some(place) => place,
                None => Place::Key(hash_of(cluster, &self.name)?),
            };
            // A retry would be refused as a duplicate, or run a disposed task again.
            let mut submit = self.submit(place).repeatable(false);
            let home = match place {
                Place::Key(hash) => {
                    let partition = Partition::of(hash, super::partition_count(cluster).await?);
                    submit.to(Target::Partition(partition)).await?;
                    Home::Partition(partition.id)
                }
                Place::Member(member) => {
                    super::while_member(cluster, member, &mut submit, ErrorKind::OutcomeUnknown)
                        .await?;
                    Home::Member(member)
                }
            };
            Ok(ScheduledTask { home, executor: self.object.name.to_string(), name: self.name })
        })
    }

    fn submit(&self, place: Place) -> SingleCall<()> {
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
        match place {
            Place::Key(_) => submit!(SubmitToPartition),
            Place::Member(member_uuid) => {
                submit!(SubmitToMember, member_uuid).to(Target::Member(member_uuid))
            }
        }
    }
}
