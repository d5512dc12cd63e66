//! A counter that every replica can change, and a handle's session with it.

use std::collections::HashMap;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use parking_lot::Mutex;
use tokio::sync::OnceCell;
use uuid::Uuid;

use crate::cluster::{Call, SingleCall, Target, deadline};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::errors;
use crate::protocol::codec::pn_counter::{Add, Get, GetConfiguredReplicaCount};
use crate::proxy::arguments::size;
use crate::proxy::exports::root::PnCounter;

/// How often to try to withdraw a write whose replica has left, which works only between its retries.
const WITHDRAW_INTERVAL: Duration = Duration::from_millis(20);

/// What a handle and its clones have seen, which gives them read-your-writes and monotonic reads.
#[derive(Default)]
pub(crate) struct CounterSession {
    replica_count: OnceCell<usize>,
    /// The one that last answered, which is sure to be up to date.
    replica: Mutex<Option<Uuid>>,
    /// The newest timestamp seen of each replica.
    vector_clock: Mutex<HashMap<Uuid, i64>>,
}

#[derive(Clone, Copy)]
struct Update {
    delta: i64,
    get_before_update: bool,
}

type Reply = (i64, Vec<(Uuid, i64)>);

#[blocking_api]
impl PnCounter {
    /// The value, as one replica knows it.
    pub fn get(&self) -> Call<i64> {
        Call::composite(self.clone().invoke_on_any_replica(None))
    }

    /// Adds `delta`, and returns the new value.
    pub fn add_and_get(&self, delta: i64) -> Call<i64> {
        Call::composite(
            self.clone().invoke_on_any_replica(Some(Update { delta, get_before_update: false })),
        )
    }

    /// Adds `delta`, and returns the value before.
    pub fn get_and_add(&self, delta: i64) -> Call<i64> {
        Call::composite(
            self.clone().invoke_on_any_replica(Some(Update { delta, get_before_update: true })),
        )
    }

    /// Subtracts `delta`, and returns the new value.
    pub fn subtract_and_get(&self, delta: i64) -> Call<i64> {
        self.add_and_get(delta.wrapping_neg())
    }

    /// Subtracts `delta`, and returns the value before.
    pub fn get_and_subtract(&self, delta: i64) -> Call<i64> {
        self.get_and_add(delta.wrapping_neg())
    }

    /// Adds one, and returns the new value.
    pub fn increment_and_get(&self) -> Call<i64> {
        self.add_and_get(1)
    }

    /// Adds one, and returns the value before.
    pub fn get_and_increment(&self) -> Call<i64> {
        self.get_and_add(1)
    }

    /// Subtracts one, and returns the new value.
    pub fn decrement_and_get(&self) -> Call<i64> {
        self.add_and_get(-1)
    }

    /// Subtracts one, and returns the value before.
    pub fn get_and_decrement(&self) -> Call<i64> {
        self.get_and_add(-1)
    }

    /// Forgets what this handle has seen, so that any replica will do. The value stays as it is.
    pub fn reset(&self) {
        self.session.vector_clock.lock().clear();
    }

    /// Tries each replica, as long as the failures are sure to have changed nothing.
    async fn invoke_on_any_replica(self, update: Option<Update>) -> Result<i64> {
        let mut tried = Vec::new();
        let mut failure = Error::new(ErrorKind::Connection, "the cluster has no data member");
        while let Some(replica) = self.choose_replica(&tried).await? {
            match self.invoke_on(replica, update).await {
                Ok((value, timestamps)) => {
                    let mut vector_clock = self.session.vector_clock.lock();
                    for (member, timestamp) in timestamps {
                        let seen = vector_clock.entry(member).or_insert(timestamp);
                        *seen = timestamp.max(*seen);
                    }
                    return Ok(value);
                }
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::ConsistencyLost | ErrorKind::Connection
                    ) || error.code() == Some(errors::MUTATION_DISALLOWED_EXCEPTION) =>
                {
                    failure = error;
                }
                Err(error) => return Err(error),
            }
            tried.push(replica);
        }
        Err(failure)
    }

    /// The replicas are the oldest data members.
    async fn choose_replica(&self, tried: &[Uuid]) -> Result<Option<Uuid>> {
        let cluster = &self.object.cluster;
        let fetch = || {
            let call = cluster.invoke(&GetConfiguredReplicaCount { name: self.name() });
            call.and_then(|count| size(count.response))
        };
        // Concurrent callers wait for one another's fetch, so the timeout covers that wait too.
        let timeout = deadline::enclosing().unwrap_or(cluster.options().call_timeout);
        let count =
            *deadline::within(timeout, self.session.replica_count.get_or_try_init(fetch)).await?;
        let routes = cluster.routes();
        let replicas = routes.members.iter().filter(|member| !member.lite_member).take(count);
        let candidates: Vec<_> =
            replicas.map(|member| member.uuid).filter(|id| !tried.contains(id)).collect();
        let mut replica = self.session.replica.lock();
        *replica =
            replica.filter(|id| candidates.contains(id)).or_else(|| fastrand::choice(candidates));
        Ok(*replica)
    }

    async fn invoke_on(&self, replica: Uuid, update: Option<Update>) -> Result<Reply> {
        let cluster = &self.object.cluster;
        let link = cluster.routes().links.iter().find(|(member, _)| *member == replica).cloned();
        if let Some((_, connection)) = link {
            match self.request(replica, update).to(Target::Connection(connection)).await {
                Err(error) if error.kind() == ErrorKind::Connection => {}
                result => return result,
            }
        }
        // Any member passes the call on, but one for a replica that has left is retried in vain.
        let mut call = self.request(replica, update);
        let replica_left = cluster.routes_until(|routes| !routes.has_member(replica));
        tokio::select! {
            result = &mut call => return result,
            () = replica_left => {}
        }
        while update.is_some() && !call.withdraw() {
            if let Ok(result) = tokio::time::timeout(WITHDRAW_INTERVAL, &mut call).await {
                return result;
            }
        }
        Err(Error::new(ErrorKind::Connection, "the counter's replica has left the cluster"))
    }

    fn request(&self, target_replica_uuid: Uuid, update: Option<Update>) -> SingleCall<Reply> {
        let vector_clock = Vec::from_iter(self.session.vector_clock.lock().clone());
        let (cluster, name, replica_timestamps) =
            (&self.object.cluster, self.name(), &*vector_clock);
        match update {
            None => cluster
                .invoke(&Get { name, replica_timestamps, target_replica_uuid })
                .and_then(|reply| Ok((reply.value, reply.replica_timestamps))),
            Some(Update { delta, get_before_update }) => cluster
                .invoke(&Add {
                    name,
                    delta,
                    get_before_update,
                    replica_timestamps,
                    target_replica_uuid,
                })
                .and_then(|reply| Ok((reply.value, reply.replica_timestamps))),
        }
    }
}
