//! The executor whose tasks live as long as their calls.

use std::time::Duration;

use futures_util::future::join_all;
use hazelcast_derive::blocking_api;
use scopeguard::ScopeGuard;
use uuid::Uuid;

use super::{
    Executor, TaskTarget, exceptions, fan_out, key_partition_hash, send_on_all_connections,
    task_partition_hash, unless_member_leaves,
};
use crate::cluster::{Call, Cluster, Decode, Member, Serialized, SingleCall, Target};
use crate::error::{ErrorKind, Result};
use crate::protocol::Response;
use crate::protocol::codec::executor_service as codec;
use crate::proxy::calls::{Deferred, call_with_options};
use crate::proxy::object::Object;
use crate::serialization::{AsTask, FromData, ToData};

/// The pause before cancelling again, when a cancel has overtaken its task.
const CANCEL_RETRY_DELAY: Duration = Duration::from_millis(100);

#[derive(Clone)]
struct Task {
    object: Object,
    callable: Serialized,
    target: TaskTarget,
    /// For a task that goes to several members: which, unless all.
    chosen: Option<Vec<Member>>,
    interrupt: bool,
}

/// A [`Call`] that runs a task, and waits for as long as that takes.
///
/// # Cancel safety
/// Dropping the call, or its [`timeout`](Self::timeout), cancels the task. One that has not
/// started never will; one that has runs on, unless it is [`interruptible`](Self::interruptible).
#[must_use = "a call sends nothing until it is awaited"]
pub struct TaskCall<T> {
    call: Deferred<T, Task>,
}

call_with_options!(TaskCall<T> => T);

impl<T: Send + 'static> TaskCall<T> {
    /// Has a cancellation interrupt the task's Java thread.
    pub fn interruptible(mut self) -> Self {
        self.call.set(|task| task.interrupt = true);
        self
    }
}

#[blocking_api]
impl Executor {
    /// Runs `task` on the owner of its partition key if it has one, or else on any member with data.
    pub fn submit<R: FromData + Send + 'static>(&self, task: &impl ToData) -> TaskCall<Option<R>> {
        self.prepare(task, Ok(None), Task::start)
    }

    /// Runs `task` on the member that owns `key`.
    pub fn submit_to_key_owner<R: FromData + Send + 'static>(
        &self,
        key: &(impl ToData + ?Sized),
        task: &impl ToData,
    ) -> TaskCall<Option<R>> {
        let target = key_partition_hash(&self.object.cluster, key).map(TaskTarget::Key);
        self.prepare(task, target.map(Some), Task::start)
    }

    /// Runs `task` on `member`.
    ///
    /// # Errors
    /// [`Connection`](crate::ErrorKind::Connection) if the member has left the cluster.
    pub fn submit_to_member<R: FromData + Send + 'static>(
        &self,
        member: &Member,
        task: &impl ToData,
    ) -> TaskCall<Option<R>> {
        self.prepare(task, Ok(Some(TaskTarget::Member(member.id()))), Task::start)
    }

    /// Runs `task` on each of `members` at once, and gives their outcomes in that order.
    #[allow(clippy::type_complexity, reason = "an alias would hide the shape")]
    pub fn submit_to_members<R: FromData + Send + 'static>(
        &self,
        members: &[Member],
        task: &impl ToData,
    ) -> TaskCall<Vec<(Member, Result<Option<R>>)>> {
        let mut call = self.submit_to_all_members(task);
        call.call.set(|task| task.chosen = Some(members.into()));
        call
    }

    /// Runs `task` on every member at once, and gives each one's outcome, oldest member first.
    #[allow(clippy::type_complexity, reason = "an alias would hide the shape")]
    pub fn submit_to_all_members<R: FromData + Send + 'static>(
        &self,
        task: &impl ToData,
    ) -> TaskCall<Vec<(Member, Result<Option<R>>)>> {
        self.prepare(task, Ok(None), |mut task| {
            Call::composite(async move {
                let chosen = task.chosen.take();
                let run_on =
                    |member| Task { target: TaskTarget::Member(member), ..task.clone() }.start();
                let (members, runs) = fan_out(&task.object.cluster, chosen, run_on).await?;
                Ok(members.into_iter().zip(join_all(runs).await).collect())
            })
        })
    }

    /// Ends the executor's threads on the members that the client is connected to, once their
    /// tasks are done.
    ///
    /// Those members then refuse tasks from their own code, but not from clients.
    pub fn shutdown(&self) -> Call<()> {
        let name = self.object.name.clone();
        send_on_all_connections(&self.object.cluster, move |cluster| {
            cluster.send(&codec::Shutdown { name: &name })
        })
    }

    fn prepare<T: Send + 'static>(
        &self,
        task: &impl ToData,
        target: Result<Option<TaskTarget>>,
        start: fn(Task) -> Call<T>,
    ) -> TaskCall<T> {
        let task = self.object.cluster.serialize(&AsTask(task)).and_then(|callable| {
            let default_target = || {
                TaskTarget::Key(task_partition_hash(&callable).unwrap_or_else(|| fastrand::i32(..)))
            };
            let target = target?.unwrap_or_else(default_target);
            Ok(Task {
                object: self.object.clone(),
                callable,
                target,
                chosen: None,
                interrupt: false,
            })
        });
        TaskCall { call: task.map_or_else(Deferred::failed, |task| Deferred::new(task, start)) }
    }
}

impl Task {
    fn start<R: FromData + Send + 'static>(self) -> Call<Option<R>> {
        let uuid = Uuid::new_v4();
        let submit = self.submit(uuid).long_poll().reclassified(exceptions::classify_submit_error);
        let Self { object: Object { cluster, .. }, target, interrupt, .. } = self;
        Call::composite(async move {
            let mut pending = scopeguard::guard(submit, |mut submit| {
                if !submit.withdraw() {
                    let (submit, detached) = (submit.detached(), cluster.detached());
                    cluster.in_background(async move {
                        tokio::select! {
                            _ = submit => {}
                            () = cancel(&detached, target, uuid, interrupt) => {}
                        }
                    });
                }
            });
            let result = match target {
                TaskTarget::Key(_) => (&mut *pending).await,
                TaskTarget::Member(member) => {
                    unless_member_leaves(&cluster, member, &mut pending, ErrorKind::OutcomeUnknown)
                        .await
                }
            };
            drop(ScopeGuard::into_inner(pending));
            result
        })
    }

    fn submit<R: FromData>(&self, uuid: Uuid) -> SingleCall<Option<R>> {
        let out = self.object.cluster.outgoing();
        let (name, callable) = (&*self.object.name, out.reuse(&self.callable));
        // The two replies are alike.
        let decode: Decode<_> = |reply, values| {
            values.optional(codec::SubmitToMemberResponse::decode(reply)?.response.as_ref())
        };
        match self.target {
            TaskTarget::Key(hash) => out
                .call(&codec::SubmitToPartition { name, uuid, callable }, decode)
                .to(Target::Key(hash)),
            TaskTarget::Member(member_uuid) => out
                .call(&codec::SubmitToMember { name, uuid, callable, member_uuid }, decode)
                .to(Target::Member(member_uuid)),
        }
    }
}

/// Asks until the member has found the task.
async fn cancel(cluster: &Cluster, target: TaskTarget, uuid: Uuid, interrupt: bool) {
    loop {
        let found = || match target {
            TaskTarget::Key(hash) => cluster
                .invoke(&codec::CancelOnPartition { uuid, interrupt })
                .to(Target::Key(hash))
                .and_then(|reply| Ok(reply.response)),
            TaskTarget::Member(member_uuid) => cluster
                .invoke(&codec::CancelOnMember { uuid, member_uuid, interrupt })
                .to(Target::Member(member_uuid))
                .and_then(|reply| Ok(reply.response)),
        };
        let found = cluster.retry_until_run(
            "cancel a task",
            || found().repeatable(true).urgent(),
            |_| false,
        );
        if !matches!(found.await, Ok(false)) {
            return;
        }
        tokio::time::sleep(CANCEL_RETRY_DELAY).await;
    }
}
