//! The task of a connection: it writes, reads and keeps time, none waiting for another.

use std::convert::Infallible;
use std::future::poll_fn;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Poll, Waker};
use std::time::Duration;

use bytes::{Buf, BytesMut};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::time::{Instant, sleep, sleep_until};

use super::connection::{Connection, Limits, upkeep};
use super::table::Outcome;
use super::transport::broken;
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::client::Ping;
use crate::protocol::{Decoder, Message, Request};

/// What a client says first: client protocol, version 2.
const PREAMBLE: &[u8] = b"CP2";
const READ_BUFFER_SIZE: usize = 64 * 1024;
const MIN_READ_SIZE: usize = 8 * 1024;
/// The room that a frame's length alone can claim, and that an idle connection keeps.
const TRUSTED_SIZE: usize = 4 * 1024 * 1024;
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
        let heard = AtomicBool::new(true);
        let Err(cause) = tokio::select! {
            biased;
            failure = write(connection, writer) => failure,
            cause = connection.closed() => Err(cause),
            failure = keep_alive(connection, &heard, limits) => failure,
            never = expire_calls(connection) => match never {},
            failure = read(connection, reader, &heard, limits) => failure,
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
        // Callers that have just been answered will call again; let them join this write.
        if poll_fn(|cx| connection.table.lock().poll_sendable(cx.waker())).await {
            yield_to_ready_tasks().await;
        }
        let body = connection.table.lock().fill(&mut batch).unwrap_or_default();
        socket.write_all_buf(&mut Buf::chain(&batch[..], body)).await.map_err(broken)?;
        socket.flush().await.map_err(broken)?;
        batch.clear();
    }
}

/// Unlike `tokio::task::yield_now`, this does not wait for the scheduler to poll for I/O.
async fn yield_to_ready_tasks() {
    let mut yielded = false;
    poll_fn(|cx| {
        if std::mem::replace(&mut yielded, true) {
            return Poll::Ready(());
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

async fn read(
    connection: &Connection,
    mut socket: impl AsyncRead + Unpin,
    heard: &AtomicBool,
    limits: Limits,
) -> Result<Infallible> {
    let mut decoder = Decoder::new(limits.max_message_size);
    let mut buffer = BytesMut::with_capacity(READ_BUFFER_SIZE);
    let (mut replies, mut callers) = (Vec::<Message>::new(), Vec::new());
    loop {
        buffer
            .reserve(decoder.missing(&buffer).clamp(MIN_READ_SIZE, TRUSTED_SIZE.max(buffer.len())));
        if socket.read_buf(&mut buffer).await.map_err(broken)? == 0 {
            return Err(Error::new(ErrorKind::Connection, "the other side closed the connection"));
        }
        heard.store(true, Ordering::Relaxed);
        let filled = buffer.len();

        let end = loop {
            match decoder.decode(&mut buffer) {
                Ok(Some(message)) if message.is_event() => {
                    let handler = connection.table.lock().handler(message.correlation_id());
                    if let Some(handler) = handler {
                        handler(message);
                    }
                }
                Ok(Some(reply)) => replies.push(reply),
                end => break end,
            }
        };
        connection.update(|table| {
            for reply in replies.drain(..) {
                callers.extend(table.complete(reply.correlation_id(), Outcome::Reply(reply)));
            }
            if let (Err(cause), Some(id)) = (&end, decoder.oversized()) {
                callers.extend(table.complete(id, Outcome::Oversized(cause.clone())));
            }
        });
        callers.drain(..).for_each(Waker::wake);
        end?;

        if filled > TRUSTED_SIZE && buffer.len() < READ_BUFFER_SIZE {
            let rest = std::mem::replace(&mut buffer, BytesMut::with_capacity(READ_BUFFER_SIZE));
            buffer.extend_from_slice(&rest);
        }
    }
}

/// Pings however busy the connection is: the member drops a client that only listens, and a
/// client whose calls all wait would hear nothing.
async fn keep_alive(
    connection: &Arc<Connection>,
    heard: &AtomicBool,
    limits: Limits,
) -> Result<Infallible> {
    // Counted in intervals, so that time in which this process stood still is not silence.
    let mut silence = Duration::ZERO;
    let mut _ping = None;
    loop {
        sleep(limits.heartbeat_interval).await;
        silence = match heard.swap(false, Ordering::Relaxed) {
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
        _ping = Some(Arc::clone(connection).submit(upkeep(Ping.encode()?), Waker::noop()));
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
