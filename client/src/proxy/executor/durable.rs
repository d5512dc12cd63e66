//! The executor whose tasks and results have backups.

use hazelcast_derive::blocking_api;

use super::{
    DurableExecutor, exceptions, key_partition_hash, partition_by_id, partition_count,
    send_on_all_connections, task_partition_hash,
};
use crate::cluster::{Call, Partition, SingleCall, Target};
use crate::protocol::codec::durable_executor as codec;
use crate::proxy::object::Object;
use crate::serialization::{AsTask, ToData};

/// Names a task of a [`DurableExecutor`]. As an `i64` it is Java's task id, which any client can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DurableTask {
    partition: i32,
    pub(crate) sequence: i32,
}

impl From<i64> for DurableTask {
    fn from(id: i64) -> Self {
        Self { partition: (id >> 32) as i32, sequence: id as i32 }
    }
}

impl From<DurableTask> for i64 {
    fn from(task: DurableTask) -> Self {
        Self::from(task.partition) << 32 | Self::from(task.sequence.cast_unsigned())
    }
}

#[blocking_api]
impl DurableExecutor {
    /// Stores `task` and starts it, on the owner of its partition key if it has one.
    ///
    /// # Errors
    /// [`Overloaded`](crate::ErrorKind::Overloaded) if its partition is full of unfinished tasks.
    pub fn submit(&self, task: &impl ToData) -> Call<DurableTask> {
        self.submit_to_partition(None, task)
    }

    /// As [`submit`](Self::submit), on the member that owns `key`.
    pub fn submit_to_key_owner(
        &self,
        key: &(impl ToData + ?Sized),
        task: &impl ToData,
    ) -> Call<DurableTask> {
        Call::unless_failed(|| {
            Ok(self.submit_to_partition(Some(key_partition_hash(&self.object.cluster, key)?), task))
        })
    }

    /// As [`Executor::shutdown`](crate::executor::Executor::shutdown).
    pub fn shutdown(&self) -> Call<()> {
        let name = self.object.name.clone();
        send_on_all_connections(&self.object.cluster, move |cluster| {
            cluster.send(&codec::Shutdown { name: &name })
        })
    }

    fn submit_to_partition(&self, hash: Option<i32>, task: &impl ToData) -> Call<DurableTask> {
        let Object { cluster, name, .. } = self.object.clone();
        Call::unless_failed(|| {
            let (task, out) = (cluster.serialize(&AsTask(task))?, self.object.cluster.outgoing());
            let hash = hash.or(task_partition_hash(&task)).unwrap_or_else(|| fastrand::i32(..));
            let request = codec::SubmitToPartition { name: &name, callable: out.reuse(&task) };
            // Its definition allows a retry, which would store the task twice.
            let submit = out.invoke(&request).repeatable(false);
            Ok(Call::composite(async move {
                let partition = Partition::of(hash, partition_count(&cluster).await?);
                let sequence = submit.to(Target::Partition(partition)).await?.response;
                Ok(DurableTask { partition: partition.id, sequence })
            }))
        })
    }

    pub(crate) fn fetch_result<T: Send + 'static>(
        &self,
        task: DurableTask,
        call: SingleCall<T>,
    ) -> Call<T> {
        self.send_to_task(task, call.reclassified(exceptions::classify_result_error))
    }

    /// Sends a request about `task` to its partition.
    pub(crate) fn send_to_task<T: Send + 'static>(
        &self,
        task: DurableTask,
        call: SingleCall<T>,
    ) -> Call<T> {
        let cluster = self.object.cluster.clone();
        Call::composite(
            async move { call.to(partition_by_id(&cluster, task.partition).await?).await },
        )
    }
}
