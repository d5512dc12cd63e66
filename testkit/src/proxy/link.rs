//! One proxied connection: a thread for each direction reads messages and applies the rules.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use parking_lot::Mutex;

use super::rule::{Action, Fault};
use super::rule_set::{Kind, MessageInfo, RuleSet};
use crate::listener::Connection;
use crate::wire::{self, Message};

const INTERLEAVE_WINDOW: Duration = Duration::from_millis(100);

/// The writing half of a socket. Its lock keeps the messages of several threads apart.
pub(super) struct MessageWriter(Mutex<TcpStream>);

impl MessageWriter {
    fn new(socket: &TcpStream) -> io::Result<Arc<Self>> {
        Ok(Arc::new(Self(Mutex::new(socket.try_clone()?))))
    }

    pub(super) fn send(&self, bytes: &[u8]) -> io::Result<()> {
        self.0.lock().write_all(bytes)
    }
}

pub(super) fn relay(
    connection: &Connection,
    member: usize,
    address: SocketAddr,
    rules: &RuleSet,
) -> io::Result<()> {
    let upstream = connection.dial(address)?;
    let to_member = MessageWriter::new(&upstream)?;
    wire::read_preamble(&mut &connection.client)?;
    to_member.send(&wire::PREAMBLE)?;
    let to_client = MessageWriter::new(&connection.client)?;
    let link = Link { connection, member, rules, to_client, requests: Mutex::default() };
    thread::scope(|scope| {
        scope.spawn(|| Forwarder::new(&link, Kind::Reply, &upstream, &link.to_client).run());
        Forwarder::new(&link, Kind::Request, &connection.client, &to_member).run()
    })
}

struct Link<'a> {
    connection: &'a Connection,
    member: usize,
    rules: &'a RuleSet,
    to_client: Arc<MessageWriter>,
    /// The types of unanswered requests, by correlation id.
    requests: Mutex<HashMap<i64, i32>>,
}

impl Link<'_> {
    fn route(&self, direction: Kind, message: &Message) -> Option<Arc<Fault>> {
        if message.is_fragment() {
            return None;
        }
        let kind = if message.is_event() { Kind::Event } else { direction };
        let mut label =
            MessageInfo { kind, member: self.member, message_type: message.message_type() };
        let id = message.correlation_id();
        if kind == Kind::Request {
            self.requests.lock().insert(id, label.message_type);
        } else if kind == Kind::Reply
            && let Some(request_type) = self.requests.lock().remove(&id)
        {
            label.message_type = request_type;
        }
        self.rules.route(label)
    }
}

struct Forwarder<'a> {
    link: &'a Link<'a>,
    direction: Kind,
    source: BufReader<&'a TcpStream>,
    sink: &'a Arc<MessageWriter>,
    fragment_id: i64,
    /// The last fragment of an interleaved message, which waits for the next message.
    unfinished: Option<Message>,
}

impl<'a> Forwarder<'a> {
    fn new(
        link: &'a Link,
        direction: Kind,
        source: &'a TcpStream,
        sink: &'a Arc<MessageWriter>,
    ) -> Self {
        let source = BufReader::new(source);
        Self { link, direction, source, sink, fragment_id: 0, unfinished: None }
    }

    /// Runs until either socket fails or a rule cuts the connection.
    fn run(mut self) -> io::Result<()> {
        loop {
            if self.unfinished.is_some() && !self.more_follows()? {
                self.finish()?;
            }
            let message = Message::read(&mut self.source)?;
            match self.link.route(self.direction, &message) {
                Some(fault) => self.apply(&fault, message)?,
                None => self.forward(&message.to_bytes())?,
            }
        }
    }

    fn apply(&mut self, fault: &Fault, message: Message) -> io::Result<()> {
        if !matches!(fault.action, Action::Fragment { .. }) {
            self.finish()?;
        }
        match &fault.action {
            Action::Cut => return Err(io::ErrorKind::ConnectionAborted.into()),
            Action::CutAfter => {
                // The way back closes first, or a quick answer could slip through.
                self.source.get_ref().shutdown(Shutdown::Write)?;
                self.forward(&message.to_bytes())?;
                return Err(io::ErrorKind::ConnectionAborted.into());
            }
            Action::Stall => fault.wait_until_lifted(),
            Action::Delay(time) => thread::sleep(*time),
            Action::Hold => {
                let late = fault.hold(self.sink, message);
                return late.map_or(Ok(()), |message| self.forward(&message.to_bytes()));
            }
            Action::Rewrite(rewrite) => return self.forward(&rewrite(message)),
            Action::Fail { code, class } => {
                let error = message.error(*code, class, "forged by the proxy");
                return self.link.to_client.send(&error.to_bytes());
            }
            Action::Fragment { interleaved } => return self.fragment(message, *interleaved),
        }
        self.forward(&message.to_bytes())
    }

    fn fragment(&mut self, message: Message, interleaved: bool) -> io::Result<()> {
        self.fragment_id += 1;
        let mut fragments = message.into_fragments(self.fragment_id);
        let last = fragments.pop();
        self.sink.send(&wire::to_bytes(&fragments))?;
        self.finish()?;
        self.unfinished = last;
        if interleaved && !fragments.is_empty() { Ok(()) } else { self.finish() }
    }

    fn forward(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.finish()?;
        self.sink.send(bytes)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.unfinished.take().map_or(Ok(()), |last| self.sink.send(&last.to_bytes()))
    }

    fn more_follows(&mut self) -> io::Result<bool> {
        let socket = *self.source.get_ref();
        socket.set_read_timeout(Some(INTERLEAVE_WINDOW))?;
        let more = self.source.fill_buf().is_ok_and(|bytes| !bytes.is_empty());
        socket.set_read_timeout(None)?;
        Ok(more)
    }
}

// However one direction ends, even by a panic in a rewrite, the other must end too.
impl Drop for Forwarder<'_> {
    fn drop(&mut self) {
        self.link.connection.cut();
    }
}
