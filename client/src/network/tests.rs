//! A connection against a far end driven by hand, over a pipe smaller than any message.

use std::sync::Arc;
use std::task::Waker;
use std::time::Duration;

use bytes::BytesMut;
use tokio::io::{AsyncReadExt, AsyncWriteExt, DuplexStream};
use tokio::time::{Instant, sleep, timeout};

use super::*;
use crate::protocol::codec::client::{CreateProxy, Ping};
use crate::protocol::{Decoded, Decoder, Message, Request, response};

const LIMITS: Limits = Limits {
    max_calls_in_flight: 2,
    max_message_size: 1 << 20,
    heartbeat_interval: Duration::from_secs(5),
    heartbeat_timeout: Duration::from_secs(60),
    backup_acks: false,
};

struct FarEnd {
    pipe: DuplexStream,
    decoder: Decoder,
    buffer: BytesMut,
    greeted: bool,
}

impl FarEnd {
    async fn request(&mut self) -> Message {
        if !std::mem::replace(&mut self.greeted, true) {
            let mut preamble = [0; 3];
            self.pipe.read_exact(&mut preamble).await.unwrap();
            assert_eq!(&preamble, b"CP2");
        }
        loop {
            let decoded = self.decoder.decode(&mut self.buffer, &|_| None).unwrap();
            if let Some(Decoded::Message(message)) = decoded {
                return message;
            }
            assert_ne!(self.pipe.read_buf(&mut self.buffer).await.unwrap(), 0);
        }
    }

    async fn is_quiet(&mut self) -> bool {
        timeout(Duration::from_secs(1), self.request()).await.is_err()
    }

    async fn reply(&mut self, id: i64) {
        self.pipe.write_all(&response(id, &[7; 100])).await.unwrap();
    }
}

fn connect() -> (Arc<Connection>, FarEnd) {
    let (near, pipe) = tokio::io::duplex(16);
    let (reader, writer) = tokio::io::split(near);
    let connection = Connection::start(
        Address { host: "pipe".into(), port: 1 },
        [127, 0, 0, 1].into(),
        reader,
        writer,
        LIMITS,
    );
    (
        connection,
        FarEnd { pipe, decoder: Decoder::new(1 << 20), buffer: BytesMut::new(), greeted: false },
    )
}

fn submit(
    connection: &Arc<Connection>,
    size: usize,
    lane: Lane,
    deadline: Option<Instant>,
) -> PendingCall {
    let request = CreateProxy { name: &"n".repeat(size), service_name: "s" }.encode().unwrap();
    Arc::clone(connection).submit(
        Submission { request, partition: -1, lane, deadline, reply_items: 1, backup_acks: false },
        Waker::noop(),
    )
}

fn call(connection: &Arc<Connection>) -> PendingCall {
    submit(connection, 1, Lane::Normal, None)
}

#[time_limit::test(start_paused = true)]
async fn replies_are_read_while_a_write_is_blocked() {
    let (connection, mut far) = connect();
    let first = call(&connection);
    let id = far.request().await.correlation_id();
    let _large = submit(&connection, 100_000, Lane::Normal, None);
    far.reply(id).await;
    assert!(matches!(first.await.1, Outcome::Reply(_)));
    assert!(far.request().await.bytes().len() > 100_000);
}

#[time_limit::test(start_paused = true)]
async fn calls_wait_for_room_in_their_own_lane() {
    let (connection, mut far) = connect();
    let [first, second, third, fourth] = [(); 4].map(|()| call(&connection));
    assert_eq!(far.request().await.correlation_id(), first.id());
    assert_eq!(far.request().await.correlation_id(), second.id());
    assert!(far.is_quiet().await);

    let urgent = submit(&connection, 1, Lane::Urgent, None);
    assert_eq!(far.request().await.correlation_id(), urgent.id());
    far.reply(first.id()).await;
    assert_eq!(far.request().await.correlation_id(), third.id());
    drop(second);
    assert_eq!(far.request().await.correlation_id(), fourth.id());
}

#[time_limit::test(start_paused = true)]
async fn calls_dropped_or_expired_unsent_are_never_sent() {
    let (connection, mut far) = connect();
    let deadline = Some(Instant::now() + Duration::from_millis(100));
    let [first, second, expired] = [(); 3].map(|()| submit(&connection, 1, Lane::Normal, deadline));
    drop(call(&connection));
    let mut withdrawn = call(&connection);
    assert!(withdrawn.withdraw());
    far.request().await;
    far.request().await;

    assert!(matches!(first.await.1, Outcome::Expired { sent: true }));
    assert!(matches!(expired.await.1, Outcome::Expired { sent: false }));
    far.reply(second.id()).await;
    assert!(far.is_quiet().await);
    assert!(matches!(second.await.1, Outcome::Expired { sent: true }));
}

#[time_limit::test(start_paused = true)]
async fn dropped_calls_leave_nothing_behind_on_a_stalled_connection() {
    let (connection, _far) = connect();
    for _ in 0..100_000 {
        drop(call(&connection));
    }
    assert!(connection.table.lock().entries() < 100);
}

#[time_limit::test(start_paused = true)]
async fn a_broken_connection_tells_each_call_whether_it_was_sent() {
    let (connection, mut far) = connect();
    let [sent, _also_sent, queued] = [(); 3].map(|()| call(&connection));
    far.request().await;
    drop(far);
    assert!(matches!(sent.await.1, Outcome::Lost { sent: true, .. }));
    assert!(matches!(queued.await.1, Outcome::Lost { sent: false, .. }));
    assert!(matches!(call(&connection).await.1, Outcome::Lost { sent: false, .. }));
}

#[time_limit::test(start_paused = true)]
async fn answered_pings_keep_it_open_and_silence_closes_it() {
    let (connection, mut far) = connect();
    connection.start_pinging();
    for _ in 0..30 {
        let ping = far.request().await;
        assert_eq!(ping.message_type(), Ping::OPERATION.message_type);
        far.reply(ping.correlation_id()).await;
    }
    sleep(Duration::from_secs(59)).await;
    assert!(connection.is_open());
    assert_eq!(connection.closed().await.to_string(), "no heartbeat for 60s");
}
