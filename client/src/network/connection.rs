//! The callers' side of a connection.

use std::net::IpAddr;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::task::{Context, Poll, Waker, ready};
use std::time::{Duration, SystemTime};

use parking_lot::Mutex;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::sync::{Notify, Semaphore, SetOnce};
use tracing::Instrument;

use super::call_table::{CallTable, EventCallback, Load};
use super::{Address, Lane, Outcome, Submission, Traffic, driver};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::{Message, RequestMessage, Retry, decode_exception};

/// After a reconnect, every listener of every client registers at once. This keeps a member's queue
/// short, and lets pings and releases pass.
const REGISTRATIONS_IN_FLIGHT: usize = 32;

/// More calls than a connection can make in a thousand years.
const MAX_CALLS: i64 = 1 << 56;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) max_calls_in_flight: usize,
    pub(crate) max_message_size: usize,
    pub(crate) heartbeat_interval: Duration,
    pub(crate) heartbeat_timeout: Duration,
    pub(crate) backup_acks: bool,
}

/// A connection that any number of tasks use at once. It lives until it is closed or fails.
pub(crate) struct Connection {
    address: Address,
    pub(crate) local_ip: IpAddr,
    pub(crate) opened: SystemTime,
    pub(super) table: Mutex<CallTable>,
    /// Tells the timer of a deadline before the one that it sleeps for.
    pub(super) earlier_deadline: Notify,
    /// False while a ping has gone a whole interval without anything coming back.
    pub(super) responsive: AtomicBool,
    /// A member closes a connection whose ping overtakes its authentication.
    pub(super) may_ping: AtomicBool,
    /// Whether its member tells the client of the backups that it makes.
    pub(crate) reports_backups: AtomicBool,
    first_id: i64,
    registrations: Semaphore,
    pub(super) bytes_sent: AtomicU64,
    pub(super) bytes_received: AtomicU64,
    closed: SetOnce<Error>,
}

impl Connection {
    /// Spawns the task that drives the two halves of a socket.
    pub(crate) fn start(
        address: Address,
        local_ip: IpAddr,
        reader: impl AsyncRead + Unpin + Send + 'static,
        writer: impl AsyncWrite + Unpin + Send + 'static,
        limits: Limits,
    ) -> Arc<Self> {
        // A backup names its call by the id alone, so no two connections may have the same in use.
        let first_id = if limits.backup_acks { fastrand::i64(0..i64::MAX - MAX_CALLS) } else { 0 };
        let connection = Arc::new(Self {
            address,
            local_ip,
            opened: SystemTime::now(),
            table: Mutex::new(CallTable::new(limits.max_calls_in_flight, first_id)),
            earlier_deadline: Notify::new(),
            responsive: AtomicBool::new(true),
            may_ping: AtomicBool::new(false),
            reports_backups: AtomicBool::new(false),
            first_id,
            registrations: Semaphore::new(REGISTRATIONS_IN_FLIGHT),
            bytes_sent: AtomicU64::new(0),
            bytes_received: AtomicU64::new(0),
            closed: SetOnce::new(),
        });
        let span = tracing::debug_span!(parent: None, "connection", address = %connection.address);
        tokio::spawn(
            driver::drive(Arc::clone(&connection), reader, writer, limits).instrument(span),
        );
        connection
    }

    pub(crate) fn address(&self) -> &Address {
        &self.address
    }

    /// To be called once the member has accepted the client.
    pub(crate) fn start_pinging(&self) {
        self.may_ping.store(true, Ordering::Relaxed);
    }

    fn enqueue(
        self: Arc<Self>,
        call: Submission,
        events: Option<EventCallback>,
        caller: &Waker,
    ) -> PendingCall {
        let caller = caller.clone();
        let id = self.update(|table| table.submit(call, events, caller));
        PendingCall { connection: self, id, settled: false }
    }

    /// Queues a call, and wakes `caller` when it has an outcome.
    pub(crate) fn submit(self: Arc<Self>, call: Submission, caller: &Waker) -> PendingCall {
        self.enqueue(call, None, caller)
    }

    /// One try of a request that belongs to this connection, with no deadline.
    pub(crate) async fn call(
        self: &Arc<Self>,
        request: RequestMessage,
    ) -> Result<Message, (Error, Retry)> {
        reply(Arc::clone(self).enqueue(control_request(request), None, Waker::noop())).await
    }

    /// As [`Self::call`], and `events` gets the request's events until the [`EventRoute`] is dropped.
    pub(crate) async fn listen(
        self: &Arc<Self>,
        request: RequestMessage,
        events: EventCallback,
    ) -> Result<(Message, EventRoute), (Error, Retry)> {
        let _permit = self.registrations.acquire().await;
        let pending =
            Arc::clone(self).enqueue(control_request(request), Some(events), Waker::noop());
        let event_route = EventRoute { connection: Arc::clone(self), id: pending.id };
        Ok((reply(pending).await?, event_route))
    }

    /// Counts a backup of the call `id`, if that is one of this connection's.
    pub(crate) fn acknowledge_backup(&self, id: i64) {
        if (self.first_id..self.first_id + MAX_CALLS).contains(&id)
            && let Some(caller) = self.update(|table| table.acknowledge_backup(id))
        {
            caller.wake();
        }
    }

    /// Fails every call with `cause` and ends the task. Only the first cause counts.
    pub(crate) fn close(&self, cause: Error) {
        if self.closed.set(cause.clone()).is_ok() {
            let (callers, _handlers) = self.table.lock().close(&cause);
            callers.into_iter().for_each(Waker::wake);
        }
    }

    pub(crate) fn is_open(&self) -> bool {
        !self.closed.initialized()
    }

    pub(crate) fn is_responsive(&self) -> bool {
        self.responsive.load(Ordering::Relaxed)
    }

    pub(crate) fn load(&self) -> Load {
        self.table.lock().load()
    }

    pub(crate) fn traffic(&self) -> Traffic {
        let Load { requests, backpressure_wait, .. } = self.load();
        let [bytes_sent, bytes_received] =
            [&self.bytes_sent, &self.bytes_received].map(|bytes| bytes.load(Ordering::Relaxed));
        Traffic { requests, bytes_sent, bytes_received, backpressure_wait }
    }

    /// How many calls of `lane` the member has, and has not answered.
    pub(crate) fn in_flight(&self, lane: Lane) -> usize {
        self.table.lock().in_flight(lane)
    }

    /// Waits until the connection closes, and tells why.
    pub(crate) async fn closed(&self) -> Error {
        self.closed.wait().await.clone()
    }

    /// Changes the table, then wakes the writer or the timer if that gave it work.
    pub(super) fn update<T>(&self, change: impl FnOnce(&mut CallTable) -> T) -> T {
        let mut table = self.table.lock();
        let result = change(&mut table);
        let (writer, is_timer_late) = (table.writer_to_wake(), table.take_earlier_deadline());
        drop(table);
        if is_timer_late {
            self.earlier_deadline.notify_one();
        }
        if let Some(writer) = writer {
            writer.wake();
        }
        result
    }
}

pub(super) fn control_request(request: RequestMessage) -> Submission {
    Submission {
        request,
        partition: -1,
        lane: Lane::Urgent,
        deadline: None,
        reply_items: 1,
        backup_acks: false,
    }
}

async fn reply(pending: PendingCall) -> Result<Message, (Error, Retry)> {
    match pending.await.1 {
        Outcome::Reply(reply) if reply.is_error() => Err(decode_exception(&reply)),
        Outcome::Reply(reply) => Ok(reply),
        Outcome::Oversized(cause) => Err((cause, Retry::Never)),
        Outcome::Lost { cause, .. } => Err((cause, Retry::IfRetryable)),
        Outcome::Expired { .. } => {
            Err((Error::new(ErrorKind::Timeout, "no reply"), Retry::IfRetryable))
        }
    }
}

/// Routes the events of one request to their callback, until it is dropped.
pub(crate) struct EventRoute {
    connection: Arc<Connection>,
    id: i64,
}

impl EventRoute {
    pub(crate) fn connection(&self) -> &Arc<Connection> {
        &self.connection
    }
}

impl Drop for EventRoute {
    fn drop(&mut self) {
        let handler = self.connection.table.lock().remove_handler(self.id);
        // Outside the lock, as what a handler owns may use this connection when it drops.
        drop(handler);
    }
}

/// A submitted call, and the future of its outcome. Dropping it frees its slot in the table.
pub(crate) struct PendingCall {
    connection: Arc<Connection>,
    id: i64,
    settled: bool,
}

impl PendingCall {
    #[cfg(test)]
    pub(super) fn id(&self) -> i64 {
        self.id
    }

    pub(crate) fn connection(&self) -> &Connection {
        &self.connection
    }

    /// Takes the call back if the member cannot have seen it, and tells whether it did.
    pub(crate) fn withdraw(&mut self) -> bool {
        let mut table = self.connection.table.lock();
        let unsent = table.is_unsent(self.id);
        if unsent {
            table.cancel(self.id);
        }
        unsent
    }
}

impl Future for PendingCall {
    /// The request comes back, for a retry.
    type Output = (RequestMessage, Outcome);

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let result = ready!(self.connection.table.lock().poll_outcome(self.id, cx.waker()));
        self.settled = true;
        Poll::Ready(result)
    }
}

impl Drop for PendingCall {
    fn drop(&mut self) {
        if !self.settled {
            self.connection.update(|table| table.cancel(self.id));
        }
    }
}
