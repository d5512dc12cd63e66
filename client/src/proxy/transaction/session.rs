//! What a transaction and its handles share: its member, its state, and the lock that orders its calls.
//!
//! | State | Meaning | Goes on to |
//! | --- | --- | --- |
//! | Active | It takes calls | RollbackOnly when a call is lost, dropped or aborts it; Ended |
//! | RollbackOnly | Calls and the commit fail with the cause | Ended by a rollback |
//! | Ended | It was committed or rolled back, or the reply to its commit was lost | |
//!
//! Invariant: at most one of its requests is in flight, also after that request's call was dropped.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tokio::sync::{Mutex, OwnedMutexGuard};
use tokio::time::{Instant, timeout};
use uuid::Uuid;

use crate::cluster::{AnyCall, Cluster, SingleCall, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::network::Connection;
use crate::protocol::Data;
use crate::protocol::codec::errors::{CONCURRENT_MODIFICATION, TRANSACTION_NOT_ACTIVE};
use crate::protocol::codec::executor_service::CancelOnMember;
use crate::protocol::codec::transaction::{Commit, Rollback};
use crate::proxy::lock::next_id;
use crate::proxy::near_cache::Cache;
use crate::proxy::object::Object;

pub(crate) struct Session {
    /// Detached, so that it does not keep the client open.
    cluster: Cluster,
    member: Uuid,
    connection: Arc<Connection>,
    id: OnceLock<Uuid>,
    owner: i64,
    began: Instant,
    time_limit: Duration,
    /// A member's transaction is not safe for two threads, so each call holds this until its reply.
    state: Arc<Mutex<State>>,
    /// The Near Cache entries that a commit makes stale.
    invalidations: parking_lot::Mutex<Vec<(Arc<Cache>, Data)>>,
    /// The service of each queue, list and set that it has used, by name.
    collections: parking_lot::Mutex<HashMap<Arc<str>, &'static str>>,
}

enum State {
    Active,
    /// It can only roll back.
    RollbackOnly(Error),
    Ended,
}

/// What it means for the transaction if a call's result cannot be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OnDecodeError {
    Continue,
    /// A commit would take an item from a queue that nobody has seen.
    Abort,
}

pub(super) struct RollbackOnDrop(pub(super) Arc<Session>);

impl Drop for RollbackOnDrop {
    fn drop(&mut self) {
        let session = Arc::clone(&self.0);
        if !session.state.try_lock().is_ok_and(|state| matches!(*state, State::Ended)) {
            self.0.cluster.in_background(async move {
                let roll_back = || Arc::clone(&session).roll_back();
                drop(
                    session
                        .cluster
                        .retry_until_run("roll back", roll_back, |error| !error.is_passive())
                        .await,
                );
            });
        }
    }
}

impl Session {
    pub(super) fn start(
        cluster: &Cluster,
        (member, connection): (Uuid, Arc<Connection>),
        time_limit: Duration,
    ) -> RollbackOnDrop {
        RollbackOnDrop(Arc::new(Self {
            cluster: cluster.detached(),
            member,
            connection,
            id: OnceLock::new(),
            owner: next_id(),
            began: Instant::now(),
            time_limit,
            state: Arc::new(Mutex::new(State::Active)),
            invalidations: parking_lot::Mutex::default(),
            collections: parking_lot::Mutex::default(),
        }))
    }

    pub(super) fn set_id(&self, id: Uuid) {
        let _ = self.id.set(id);
    }

    pub(crate) fn id(&self) -> Uuid {
        self.id.get().copied().unwrap_or_default()
    }

    /// The owner of its locks.
    pub(crate) fn owner(&self) -> i64 {
        self.owner
    }

    pub(super) fn time_left(&self) -> Duration {
        self.time_limit.saturating_sub(self.began.elapsed())
    }

    pub(super) fn target(&self) -> Target {
        Target::Connection(Arc::clone(&self.connection))
    }

    pub(super) fn invalidate_on_commit(&self, cache: Arc<Cache>, key: Data) {
        self.invalidations.lock().push((cache, key));
    }

    /// A member logs the changes to collections by name alone. With two kinds under one name, its
    /// commit fails halfway.
    pub(super) fn register_collection(&self, Object { name, service, .. }: &Object) -> Result<()> {
        if self.collections.lock().entry(Arc::clone(name)).or_insert(service) == service {
            return Ok(());
        }
        Err(Error::invalid_argument(format_args!(
            "the queues, lists and sets of one transaction need different names, but two are called {name:?}"
        )))
    }

    /// Runs a single request of the transaction, after those before it.
    pub(super) async fn run<T: Send + 'static>(
        self: Arc<Self>,
        call: SingleCall<T>,
        on_decode_error: OnDecodeError,
    ) -> Result<T> {
        let state = self.lock_if_active().await?;
        // The member bounds a wait for a lock, and a transaction has one call at a time.
        let call = call.to(self.target()).repeatable(false).long_poll();
        let outcome = call.record_outcome(&self.cluster, state, |state, _| {
            // Committing now could take an item from a queue that nobody has seen.
            **state =
                State::RollbackOnly(aborted("one of its calls was dropped after it was sent"));
        });
        let (mut state, result) = outcome.await;
        let result = result.map_err(|error| match error.kind() {
            ErrorKind::Connection | ErrorKind::OutcomeUnknown | ErrorKind::Timeout => {
                self.aborted_by(error)
            }
            // How a multimap says that it could not get a lock.
            _ if error.code() == Some(CONCURRENT_MODIFICATION) => {
                error.with_kind(ErrorKind::TransactionAborted)
            }
            _ => error,
        });
        *state = match &result {
            Err(error) if error.kind() == ErrorKind::TransactionAborted => {
                State::RollbackOnly(error.clone())
            }
            Err(error)
                if error.kind() == ErrorKind::Serialization
                    && on_decode_error == OnDecodeError::Abort =>
            {
                State::RollbackOnly(aborted("it could not read an item").with_source(error.clone()))
            }
            _ => State::Active,
        };
        result
    }

    pub(super) async fn commit(&self, cluster: &Cluster) -> Result<()> {
        let state = self.lock_if_active().await?;
        let invalidations = std::mem::take(&mut *self.invalidations.lock());
        let commit = cluster.send(&Commit { transaction_id: self.id(), thread_id: self.owner });
        let commit =
            commit.to(self.target()).repeatable(false).urgent().on_end(move |indeterminate| {
                invalidations
                    .iter()
                    .for_each(|(cache, key)| cache.store.invalidate(key, indeterminate));
            });
        let outcome = commit.record_outcome(cluster, state, |state, result| {
            // A rollback must not run beside a commit that the member may still be working on.
            let unanswered = |error: &Error| {
                error.kind() == ErrorKind::OutcomeUnknown && error.class_name().is_none()
            };
            if result.as_ref().err().is_none_or(unanswered) {
                **state = State::Ended;
            }
        });
        outcome.await.1.map_err(|error| match error.kind() {
            ErrorKind::Closed => error,
            ErrorKind::Connection | ErrorKind::Timeout if error.class_name().is_none() => {
                self.aborted_by(error)
            }
            _ if failed_before_commit(&error) => error.with_kind(ErrorKind::TransactionAborted),
            _ => error
                .context("the transaction may or may not have committed")
                .with_kind(ErrorKind::OutcomeUnknown),
        })
    }

    pub(super) async fn roll_back(self: Arc<Self>) -> Result<()> {
        let state = Arc::clone(&self.state).lock_owned().await;
        let (Some(&transaction_id), State::Active | State::RollbackOnly(_)) =
            (self.id.get(), &*state)
        else {
            return Ok(());
        };
        self.check_not_passive().await?;
        let rollback = self.cluster.send(&Rollback { transaction_id, thread_id: self.owner });
        let rollback = rollback.to(self.target()).repeatable(true).urgent();
        let outcome =
            rollback.record_outcome(&self.cluster, state, |state, _| **state = State::Ended);
        outcome.await.1.or_else(|error| if self.connection.is_open() { Err(error) } else { Ok(()) })
    }

    /// In a passive cluster a member reports a rollback as done, and keeps its locks and items for
    /// good. No request tells the state, so this sends a write that changes nothing.
    async fn check_not_passive(&self) -> Result<()> {
        let probe =
            CancelOnMember { uuid: Uuid::new_v4(), member_uuid: self.member, interrupt: false };
        let answer = self.cluster.send(&probe).to(self.target()).repeatable(true).urgent().await;
        answer.or_else(|error| if error.is_passive() { Err(error) } else { Ok(()) })
    }

    async fn lock_if_active(&self) -> Result<OwnedMutexGuard<State>> {
        let left = || self.time_left();
        let expired = || aborted(&format!("its time limit of {:?} has passed", self.time_limit));
        let state = timeout(left(), Arc::clone(&self.state).lock_owned()).await;
        let state = state.map_err(|_| expired())?;
        match &*state {
            State::Ended => Err(Error::invalid_argument("the handle's transaction has ended")),
            State::RollbackOnly(error) => Err(error.clone()),
            State::Active if left().is_zero() => Err(expired()),
            State::Active => Ok(state),
        }
    }

    fn aborted_by(&self, cause: Error) -> Error {
        let address = self.connection.address();
        let what = if self.connection.is_open() { "a call failed on" } else { "it lost" };
        aborted(&format!("{what} its member at {address}")).with_source(cause)
    }
}

fn aborted(why: &str) -> Error {
    Error::new(ErrorKind::TransactionAborted, format_args!("the transaction is aborted, as {why}"))
}

/// A member throws the same classes before and while it applies the changes. Only the place
/// where one was raised tells that nothing was applied.
fn failed_before_commit(error: &Error) -> bool {
    let trace = error.stack_trace().unwrap_or_default();
    match error.code() {
        // The answer to a second try, after a first that may have applied a part.
        Some(TRANSACTION_NOT_ACTIVE) => false,
        _ => [".TransactionImpl.prepare(", ".TransactionImpl.checkTimeout("]
            .iter()
            .any(|frame| trace.contains(frame)),
    }
}
