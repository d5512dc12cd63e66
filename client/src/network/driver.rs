//! The task of a connection: it writes, reads and keeps time, none waiting for another.

use std::convert::Infallible;
use std::future::poll_fn;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::Waker;
use std::time::Duration;

use bytes::Buf;
use futures_util::stream::{FuturesUnordered, StreamExt};
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt};
use tokio::time::{Instant, sleep, sleep_until};

use super::Outcome;
use super::connection::{Connection, Limits, control_request};
use super::other_protocols::{OPENING_SIZE, check_opening};
use super::read_buffer::ReadBuffer;
use super::transport::broken;
use super::wakeups::Wakeups;
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::client::Ping;
use crate::protocol::spare_buffers::Sweeper;
use crate::protocol::{Decoded, Decoder, Request};

/// What a client says first: client protocol, version 2.
const PREAMBLE: &[u8] = b"CP2";
/// Tokio comes back to a task that yields after some 60 others, so this gathers a few hundred calls.
const MAX_YIELDS: usize = 5;
/// Deadlines this close together are handled in one pass over the table.
const EXPIRY_STEP: Duration = Duration::from_millis(5);

pub(super) fn drive(
    connection: Arc<Connection>,
    reader: impl AsyncRead + Unpin,
    writer: impl AsyncWrite + Unpin,
    limits: Limits,
) -> impl Future<Output = ()> {
    let guard = CloseOnDrop(connection);
    async move {
        let connection = &guard.0;
        let has_received = AtomicBool::new(true);
        // In a set, which polls them only when one of them woke the task, and not for every call.
        let mut timers = FuturesUnordered::from_iter([async {
            tokio::select! {
                biased;
                cause = connection.closed() => Err(cause),
                failure = keep_alive(connection, &has_received, limits) => failure,
                never = expire_calls(connection) => match never {},
            }
        }]);
        let Err(cause) = tokio::select! {
            biased;
            failure = write(connection, writer) => failure,
            failure = timers.select_next_some() => failure,
            failure = read(connection, reader, &has_received, limits) => failure,
        };
        connection.close(cause);
    }
}

/// Fails the callers if the task is dropped, which happens when its runtime shuts down.
struct CloseOnDrop(Arc<Connection>);

impl Drop for CloseOnDrop {
    fn drop(&mut self) {
        self.0
            .close(Error::new(ErrorKind::Closed, "the runtime that ran the client has shut down"));
    }
}

async fn write(connection: &Connection, mut socket: impl AsyncWrite + Unpin) -> Result<Infallible> {
    let mut batch = PREAMBLE.to_vec();
    loop {
        if poll_fn(|cx| connection.table.lock().poll_sendable(cx.waker())).await {
            gather_calls(connection).await;
        }
        let body = connection.table.lock().fill(&mut batch).unwrap_or_default();
        let size = batch.len() + body.len();
        socket.write_all_buf(&mut Buf::chain(&batch[..], body)).await.map_err(broken)?;
        connection.bytes_sent.fetch_add(size as u64, Ordering::Relaxed);
        socket.flush().await.map_err(broken)?;
        batch.clear();
    }
}

/// Lets other tasks add their calls to the next write, for as long as they keep doing so.
async fn gather_calls(connection: &Connection) {
    let mut before = usize::MAX;
    for _ in 0..MAX_YIELDS {
        tokio::task::yield_now().await;
        let expected = connection.table.lock().expected_calls();
        if expected == 0 || expected >= std::mem::replace(&mut before, expected) {
            break;
        }
    }
}

async fn read(
    connection: &Connection,
    mut socket: impl AsyncRead + Unpin,
    has_received: &AtomicBool,
    limits: Limits,
) -> Result<Infallible> {
    let mut decoder = Decoder::new(limits.max_message_size);
    let mut buffer = ReadBuffer::new();
    let (mut replies, mut callers) = (Vec::new(), Vec::new());
    let (mut is_first, wakeups) = (true, Wakeups::new());
    loop {
        let missing = decoder.missing(&buffer.bytes);
        let before = buffer.bytes.len();
        if !buffer.read(&mut socket, missing).await.map_err(broken)? {
            return Err(Error::new(ErrorKind::Connection, "the other side closed the connection"));
        }
        let size = buffer.bytes.len() - before;
        connection.bytes_received.fetch_add(size as u64, Ordering::Relaxed);
        if is_first && buffer.bytes.len() >= OPENING_SIZE {
            check_opening(&buffer.bytes)?;
            is_first = false;
        }
        // A corrupt length would have every later reply skipped, so the heartbeat limits a skip.
        if !decoder.is_skipping() {
            has_received.store(true, Ordering::Relaxed);
        }

        let reply_limit = |id| connection.table.lock().reply_limit(id, limits.max_message_size);
        let deliver = |id, event| {
            let handler = connection.table.lock().handler(id);
            if let Some(handler) = handler {
                handler(event);
            }
        };
        let end = loop {
            match decoder.decode(&mut buffer.bytes, &reply_limit) {
                Ok(Some(Decoded::Message(event))) if event.is_event() => {
                    deliver(event.correlation_id(), Ok(event))
                }
                Ok(Some(Decoded::Message(reply))) => {
                    replies.push((reply.correlation_id(), Outcome::Reply(reply)))
                }
                Ok(Some(Decoded::Oversized { id, is_event: true, cause })) => {
                    deliver(id, Err(cause))
                }
                Ok(Some(Decoded::Oversized { id, cause, .. })) => {
                    replies.push((id, Outcome::Oversized(cause)))
                }
                end => break end,
            }
        };
        connection.update(|table| {
            for (id, outcome) in replies.drain(..) {
                callers.extend(table.complete(id, outcome));
            }
            if let (Err(cause), Some(id)) = (&end, decoder.oversized()) {
                callers.extend(table.complete(id, Outcome::Oversized(cause.clone())));
            }
        });
        wakeups.wake_all(&mut callers);
        end?;
    }
}

/// Pings however busy the connection is: the member drops a client that only listens, and a
/// client whose calls all wait would hear nothing.
async fn keep_alive(
    connection: &Arc<Connection>,
    has_received: &AtomicBool,
    limits: Limits,
) -> Result<Infallible> {
    // Counted in intervals, so that time in which this process stood still is not silence.
    let mut silence = Duration::ZERO;
    let mut _ping = None;
    let spare_buffers = Sweeper::new();
    loop {
        sleep(limits.heartbeat_interval).await;
        spare_buffers.sweep();
        silence = match has_received.swap(false, Ordering::Relaxed) {
            true => Duration::ZERO,
            false => silence.saturating_add(limits.heartbeat_interval),
        };
        connection.responsive.store(silence.is_zero(), Ordering::Relaxed);
        if silence >= limits.heartbeat_timeout {
            return Err(Error::new(
                ErrorKind::Connection,
                format_args!("no heartbeat for {silence:?}"),
            ));
        }
        if connection.may_ping.load(Ordering::Relaxed) {
            _ping =
                Some(Arc::clone(connection).submit(control_request(Ping.encode()?), Waker::noop()));
        }
    }
}

/// One timer serves the deadlines of all calls.
async fn expire_calls(connection: &Connection) -> Infallible {
    loop {
        let next = connection.table.lock().next_expiry();
        let due = async {
            match next {
                Some(next) => sleep_until(next.max(Instant::now() + EXPIRY_STEP)).await,
                None => std::future::pending().await,
            }
        };
        tokio::select! {
            biased;
            () = connection.earlier_deadline.notified() => {}
            () = due => connection.update(|table| table.expire(Instant::now())).into_iter().for_each(Waker::wake),
        }
    }
}
