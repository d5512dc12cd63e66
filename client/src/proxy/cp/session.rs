//! CP sessions, by which members free what a client held once it is gone.
//!
//! | State | Meaning | Goes on to |
//! | --- | --- | --- |
//! | Opening | `CreateSession` is under way, and owners wait for its [`SessionInfo`] | Active, or Ended if that fails |
//! | Active | It takes new owners, and sends heartbeats while it has any | Retired when it is idle or a request's outcome is unknown; Ended |
//! | Retired | It serves its owners, while new ones go to a new session | Ended when the last owner leaves |
//! | Ended | Its owners' calls fail with `LockLost`, and `CloseSession` is sent | |
//!
//! A session also ends when the members say that it has, when no heartbeat got through in its time
//! to live, when the cluster is replaced, and at shutdown.
//!
//! Invariant: the client takes a session for ended no later than the members expire it, and reuses an
//! owner id only if no request with that id can still run.

use std::collections::HashMap;
use std::future::poll_fn;
use std::pin::pin;
use std::sync::{Arc, OnceLock};
use std::task::Poll;
use std::time::Duration;

use futures_util::stream::{FuturesUnordered, StreamExt};
use parking_lot::Mutex;
use tokio::sync::{Notify, SetOnce};
use tokio::time::{Instant, sleep_until};
use uuid::Uuid;

use super::object::{CpObjectId, GroupKey};
use crate::cluster::Cluster;
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::cp_session::{CloseSession, CreateSession, HeartbeatSession};
use crate::protocol::codec::errors;
use crate::protocol::codec::types::RaftGroupId;

/// The session of each group that takes new owners.
#[derive(Default)]
pub(super) struct Sessions(Mutex<HashMap<GroupKey, Arc<Session>>>);

impl Sessions {
    /// An owner id in the session of the object's group, which is started if there is none.
    pub(super) fn add_owner(&self, object_id: &CpObjectId) -> (Arc<Session>, i64) {
        let (mut sessions, key) = (self.0.lock(), object_id.group_key());
        if let Some(session) = sessions.get(&key) {
            let mut state = session.state.lock();
            if !state.retired {
                return (Arc::clone(session), state.add_owner());
            }
        }
        let session = Arc::new(Session {
            cluster: object_id.cluster.clone(),
            group: object_id.group.clone(),
            info: SetOnce::new(),
            cluster_id: OnceLock::new(),
            state: Mutex::default(),
            last_owner_left: Notify::new(),
            ended: SetOnce::new(),
        });
        let owner = session.add_owner();
        sessions.insert(key, Arc::clone(&session));
        object_id.cluster.in_background(Arc::clone(&session).run());
        (session, owner)
    }
}

/// A client's session in one CP group.
pub(super) struct Session {
    cluster: Cluster,
    group: RaftGroupId,
    info: SetOnce<SessionInfo>,
    /// The cluster that opened the session. A restarted one gives the same ids to other clients.
    cluster_id: OnceLock<Uuid>,
    state: Mutex<State>,
    last_owner_left: Notify,
    ended: SetOnce<Error>,
}

/// A session's id and times, as the members gave them.
#[derive(Clone, Copy)]
pub(super) struct SessionInfo {
    pub(super) id: i64,
    pub(super) heartbeat: Duration,
    pub(super) ttl: Duration,
}

#[derive(Default)]
struct State {
    owners: usize,
    /// Members keep a record for each owner id until the session ends, so ids are used again.
    free_owner_ids: Vec<i64>,
    /// The session takes no new owners, and is closed when the last one leaves.
    retired: bool,
}

impl State {
    fn add_owner(&mut self) -> i64 {
        self.owners += 1;
        let free = if self.retired { None } else { self.free_owner_ids.pop() };
        free.unwrap_or_else(new_owner_id)
    }
}

/// An id that no other client has: it is random, and negative where Java's are positive.
pub(super) fn new_owner_id() -> i64 {
    Uuid::new_v4().as_u64_pair().1.cast_signed() | i64::MIN
}

impl Session {
    /// One more owner id, even if the session is retired.
    pub(super) fn add_owner(&self) -> i64 {
        self.state.lock().add_owner()
    }

    pub(super) fn cluster(&self) -> &Cluster {
        &self.cluster
    }

    pub(super) fn remove_owner(&self, owner: i64) {
        let mut state = self.state.lock();
        state.owners -= 1;
        if !state.retired {
            state.free_owner_ids.push(owner);
        } else if state.owners == 0 {
            self.last_owner_left.notify_one();
        }
    }

    /// For when a request's outcome is unknown. Only closing the session rules out that it runs later.
    pub(super) fn retire(&self) {
        self.state.lock().retired = true;
    }

    /// Waits until the session is open.
    pub(super) async fn info(&self) -> Result<SessionInfo> {
        tokio::select! {
            biased;
            info = self.info.wait() => Ok(*info),
            error = self.ended.wait() => Err(error.clone()),
        }
    }

    /// Runs `work` for as long as the session lives, and ends the session if a member says that it
    /// has. The error for that is [`ErrorKind::LockLost`].
    pub(super) async fn while_alive<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let result = tokio::select! {
            biased;
            error = self.ended.wait() => return Err(error.clone()),
            result = self.in_own_cluster(work) => result,
        };
        result.map_err(|error| match error.code() {
            Some(errors::SESSION_EXPIRED_EXCEPTION) => {
                self.end(lost("the cluster closed it").with_source(error))
            }
            Some(errors::CP_GROUP_DESTROYED_EXCEPTION) => self.end(error),
            _ => error,
        })
    }

    pub(super) fn has_ended(&self) -> bool {
        self.ended.initialized()
    }

    fn end(&self, cause: Error) -> Error {
        self.retire();
        let _ = self.ended.set(cause.clone());
        cause
    }

    /// Stops `work` before it can send anything to a cluster other than the session's.
    async fn in_own_cluster<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let mut work = pin!(work);
        poll_fn(|cx| {
            if self.cluster_id.get() != Some(&self.cluster.routes().cluster_id) {
                return Poll::Ready(Err(self.end(lost("the cluster was restarted or replaced"))));
            }
            work.as_mut().poll(cx)
        })
        .await
    }

    /// Opens the session, keeps it alive and closes it.
    async fn run(self: Arc<Self>) {
        let requested_at = Instant::now();
        let info = match self.open().await {
            Ok(info) => info,
            Err(error) => return drop(self.end(error)),
        };
        let _ = self.cluster_id.set(self.cluster.routes().cluster_id);
        let _ = self.info.set(info);
        let cause = self.while_alive(self.send_heartbeats(info, requested_at)).await.err();
        let cause = self.end(cause.unwrap_or_else(|| lost("it was no longer in use")));
        tracing::debug!(group = self.group.name, id = info.id, %cause, "closing a CP session");
        let request = CloseSession { group_id: &self.group, session_id: info.id };
        let close = || self.cluster.send(&request).urgent();
        let close = self.cluster.retry_until_run("close a CP session", close, ends_session);
        // By then it has expired by itself.
        let _ = tokio::time::timeout(info.ttl, self.in_own_cluster(close)).await;
    }

    async fn open(&self) -> Result<SessionInfo> {
        let endpoint_name = &self.cluster.client_name();
        let request = CreateSession { group_id: &self.group, endpoint_name };
        let mut failures = 0;
        let opened = loop {
            // A session whose reply was lost holds nothing, and expires by itself.
            match self.cluster.invoke(&request).urgent().await {
                Err(error) if error.kind() == ErrorKind::OutcomeUnknown && failures < 3 => {
                    failures += 1
                }
                Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                    return Err(error.with_kind(ErrorKind::Timeout));
                }
                result => break result?,
            }
        };
        let duration = |millis: i64| Duration::from_millis(millis.clamp(3, 1 << 42).unsigned_abs());
        let ttl = duration(opened.ttl_millis);
        let heartbeat = duration(opened.heartbeat_millis).min(ttl / 3);
        Ok(SessionInfo { id: opened.session_id, heartbeat, ttl })
    }

    /// Sends heartbeats while the session has owners, and returns once it is of no more use.
    ///
    /// `confirmed` is when the last heartbeat that got through was sent, so the client gives the
    /// session up no later than the members do.
    async fn send_heartbeats(&self, info: SessionInfo, mut confirmed: Instant) -> Result<()> {
        let request = HeartbeatSession { group_id: &self.group, session_id: info.id };
        // They overlap, so that one to a frozen member does not hold up the next.
        let mut unanswered = FuturesUnordered::new();
        let mut next = confirmed + info.heartbeat;
        loop {
            tokio::select! {
                biased;
                () = self.cluster.closing() => return Err(Error::closed()),
                () = self.last_owner_left.notified() => return Ok(()),
                Some((sent, result)) = unanswered.next() => match result {
                    Ok(()) => confirmed = confirmed.max(sent),
                    Err(error) if ends_session(&error) => return Err(error),
                    Err(error) => tracing::debug!(%error, "a CP heartbeat failed"),
                },
                () = sleep_until(confirmed + info.ttl) => {
                    return Err(lost("no heartbeat got through in its time to live"));
                }
                () = sleep_until(next) => {
                    let (now, mut state) = (Instant::now(), self.state.lock());
                    next = now + info.heartbeat;
                    if state.owners > 0 {
                        let call = self.cluster.send(&request).urgent().timeout(info.ttl);
                        unanswered.push(async move { (now, call.await) });
                    } else if now > confirmed + info.ttl / 3 {
                        // Too little of its time to live is left for a new owner.
                        state.retired = true;
                        return Ok(());
                    }
                }
                // Wakes `in_own_cluster`, to check the cluster's id.
                () = self.cluster.routes_changed() => {}
            }
        }
    }
}

fn ends_session(error: &Error) -> bool {
    use errors::{CP_GROUP_DESTROYED_EXCEPTION, SESSION_EXPIRED_EXCEPTION};
    matches!(error.code(), Some(SESSION_EXPIRED_EXCEPTION | CP_GROUP_DESTROYED_EXCEPTION))
}

fn lost(why: &str) -> Error {
    Error::new(ErrorKind::LockLost, format_args!("the CP session was lost with all it held: {why}"))
}
