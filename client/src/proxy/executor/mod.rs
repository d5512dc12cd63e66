//! Running Java tasks on the members.
//!
//! A task is a value that a member deserializes into a `Callable`, so its class must be on the
//! members' class path. A struct that derives [`Identified`](crate::Identified) is the usual form.

mod durable;
mod exceptions;
mod plain;
mod schedule;
mod scheduled;
mod scheduled_task;

use futures_util::future::try_join_all;
use uuid::Uuid;

pub use self::durable::DurableTask;
pub use self::plain::TaskCall;
pub use self::schedule::ScheduleCall;
pub use self::scheduled::TaskStatistics;
pub use self::scheduled_task::ScheduledTask;
pub use super::exports::executor::*;
use crate::cluster::{Call, Cluster, Member, Partition, Serialized, SingleCall, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::serialization::{
    FromData, Identified, ObjectDataInput, ObjectDataOutput, ToData, serialize_as,
};

/// Makes a task of a value whose Java class is a `Runnable` and no `Callable`. Its result is `None`,
/// and its partition key is the value's.
#[derive(Clone, Debug)]
pub struct Runnable<T>(pub T);

/// Java's `RunnableAdapter`.
impl<T: ToData + FromData + 'static> Identified for Runnable<T> {
    const FACTORY_ID: i32 = -27;
    const CLASS_ID: i32 = 4;

    fn write_data(&self, out: &mut ObjectDataOutput<'_>) -> Result<()> {
        out.write_object_with_partition_key(&self.0)
    }

    fn read_data(input: &mut ObjectDataInput<'_>) -> Result<Self> {
        input.read_object().map(Self)
    }
}

serialize_as!(impl[T: ToData + FromData + 'static] Runnable<T>: Identified);

/// Where a task runs.
#[derive(Clone, Copy)]
enum TaskTarget {
    /// In the partition of a key with this hash.
    Key(i32),
    Member(Uuid),
}

fn key_partition_hash(cluster: &Cluster, key: &(impl ToData + ?Sized)) -> Result<i32> {
    let key = cluster.outgoing().to_data(key)?;
    if key.type_id() == 0 {
        return Err(Error::invalid_argument("a task's key must not be null"));
    }
    Ok(key.partition_hash())
}

/// The hash of the task's own partition key, if it has one.
fn task_partition_hash(task: &Serialized) -> Option<i32> {
    Some(i32::from_be_bytes(*task.data().as_bytes().first_chunk()?)).filter(|hash| *hash != 0)
}

/// Waits for a connection, without which the client may not know the number.
async fn partition_count(cluster: &Cluster) -> Result<i32> {
    cluster.coordinator(Target::Any).await?;
    Ok(cluster.routes().partition_count)
}

/// The partition with an id that the user stored, which may be from another cluster.
async fn partition_by_id(cluster: &Cluster, id: i32) -> Result<Target> {
    let count = partition_count(cluster).await?;
    if !(0..count).contains(&id) {
        return Err(Error::invalid_argument(format_args!(
            "the task is in partition {id}, but the cluster has {count}"
        )));
    }
    Ok(Target::Partition(Partition { id, count }))
}

/// Awaits a request about `member`, and fails if that leaves: the others would ask for retries forever.
/// `if_sent` is the error's kind if the request may have run.
async fn unless_member_leaves<T: 'static>(
    cluster: &Cluster,
    member: Uuid,
    call: &mut SingleCall<T>,
    if_sent: ErrorKind,
) -> Result<T> {
    cluster.coordinator(Target::Any).await?;
    tokio::select! {
        biased;
        () = cluster.routes_until(|routes| !routes.has_member(member)) => {}
        result = &mut *call => return result,
    }
    let kind = if call.withdraw() { ErrorKind::Connection } else { if_sent };
    Err(Error::new(kind, format_args!("the member {member} has left the cluster")))
}

/// Sends `request` over every connection, as a member applies a shutdown only to itself.
fn send_on_all_connections(
    cluster: &Cluster,
    request: impl Fn(&Cluster) -> SingleCall<()> + Send + 'static,
) -> Call<()> {
    let cluster = cluster.clone();
    Call::composite(async move {
        cluster.coordinator(Target::Any).await?;
        let links = cluster.routes().links.clone().into_iter();
        let calls: Vec<_> =
            links.map(|(_, link)| request(&cluster).to(Target::Connection(link))).collect();
        try_join_all(calls).await.map(drop)
    })
}

/// The `chosen` members, or else all, and the call that `call_on` makes for each.
async fn fan_out<C>(
    cluster: &Cluster,
    chosen: Option<Vec<Member>>,
    call_on: impl Fn(Uuid) -> C,
) -> Result<(Vec<Member>, Vec<C>)> {
    let members = match chosen {
        Some(members) => members,
        None => {
            // Without a connection, the client may not know the members.
            cluster.coordinator(Target::Any).await?;
            cluster.routes().members.iter().map(Member::new).collect()
        }
    };
    let calls = members.iter().map(Member::id).map(call_on).collect();
    Ok((members, calls))
}
