use std::io::{BufReader, Write};
use std::net::SocketAddr;

use crate::error::Result;
use crate::listener::Listener;
use crate::port::Port;
use crate::wire::{self, Frame, Message, structure};

const AUTHENTICATION: i32 = 0x00_01_00;
const CUSTOM_AUTHENTICATION: i32 = 0x00_02_00;
const CLUSTER_VIEW: i32 = 0x00_03_00;
const MEMBERS_VIEW_EVENT: i32 = 0x00_03_02;
const PARTITIONS_VIEW_EVENT: i32 = 0x00_03_03;
const OBJECT_LISTENER: i32 = 0x00_09_00;
const PING: i32 = 0x00_0B_00;

const VERSION: [u8; 3] = [5, 7, 0];
const PARTITION_COUNT: i32 = 271;
const VIEW_VERSION: [u8; 4] = 1_i32.to_le_bytes();

/// A stand-in for a one-member cluster, for what no free member can do.
///
/// It accepts any cluster name and credentials, and answers pings and the requests to listen to
/// the cluster view and to its structures. A script answers the rest.
///
/// ```
/// use hazelcast_testkit::ScriptedMember;
///
/// const MAP_SIZE: i32 = 0x01_2A_00;
///
/// let member = ScriptedMember::start(|request| match request.message_type() {
///     MAP_SIZE => vec![request.reply(&42_i32.to_le_bytes(), [])],
///     _ => vec![request.reply(&[], [])],
/// })?;
/// println!("connect to {}", member.address());
/// # Ok::<(), hazelcast_testkit::Error>(())
/// ```
#[derive(Debug)]
pub struct ScriptedMember {
    address: String,
    _listener: Listener,
}

impl ScriptedMember {
    /// Listens on a free loopback port until dropped.
    ///
    /// `script` returns the messages to send for a request: none, or a reply and events. It runs on
    /// the connection's thread, and closes the connection if it panics.
    ///
    /// # Errors
    ///
    /// No port is free.
    pub fn start(
        script: impl Fn(&Message) -> Vec<Message> + Send + Sync + 'static,
    ) -> Result<Self> {
        let port = Port::reserve()?;
        let identity = Identity { address: port.address, member: uuid(), cluster: uuid() };
        let listener = Listener::start(port, move |connection| {
            let mut requests = BufReader::new(&connection.client);
            wire::read_preamble(&mut requests)?;
            loop {
                let request = Message::read(&mut requests)?;
                let answers = identity.answer(&request).unwrap_or_else(|| script(&request));
                (&connection.client).write_all(&wire::to_bytes(&answers))?;
            }
        })?;
        Ok(Self { address: listener.address().to_string(), _listener: listener })
    }

    /// The `host:port` to connect to.
    pub fn address(&self) -> &str {
        &self.address
    }
}

struct Identity {
    address: SocketAddr,
    member: Vec<u8>,
    cluster: Vec<u8>,
}

impl Identity {
    fn answer(&self, request: &Message) -> Option<Vec<Message>> {
        match request.message_type() {
            AUTHENTICATION | CUSTOM_AUTHENTICATION => Some(vec![self.authenticated(request)]),
            CLUSTER_VIEW => Some(vec![
                request.event(MEMBERS_VIEW_EVENT, &VIEW_VERSION, self.members()),
                request.event(PARTITIONS_VIEW_EVENT, &VIEW_VERSION, self.partitions()),
                request.reply(&[], []),
            ]),
            OBJECT_LISTENER => Some(vec![request.reply(&uuid(), [])]),
            PING => Some(vec![request.reply(&[], [])]),
            _ => None,
        }
    }

    fn authenticated(&self, request: &Message) -> Message {
        let (authenticated, serialization_version, failover_supported) = ([0], [1], [0]);
        let fixed = [
            &authenticated[..],
            &self.member,
            &serialization_version,
            &PARTITION_COUNT.to_le_bytes(),
            &self.cluster,
            &failover_supported,
            &VIEW_VERSION,
            &VIEW_VERSION,
        ];
        let version = Frame::new(VERSION.map(|part| part.to_string()).join("."));
        let (tpc_ports, tpc_token) = (Frame::NULL, Frame::NULL);
        let key_values = structure([]);
        let frames = [
            self.address(),
            vec![version, tpc_ports, tpc_token],
            self.members(),
            self.partitions(),
            key_values,
        ];
        request.reply(&fixed.concat(), frames.concat())
    }

    fn address(&self) -> Vec<Frame> {
        let port = i32::from(self.address.port());
        structure([Frame::new(port.to_le_bytes()), Frame::new(self.address.ip().to_string())])
    }

    fn members(&self) -> Vec<Frame> {
        let lite_member = [0];
        let fixed = vec![Frame::new([&self.member[..], &lite_member].concat())];
        let (attributes, address_map) = (structure([]), structure([]));
        let version = structure([Frame::new(VERSION)]);
        structure(structure([fixed, self.address(), attributes, version, address_map].concat()))
    }

    fn partitions(&self) -> Vec<Frame> {
        let ids: Vec<_> = (0..PARTITION_COUNT).flat_map(i32::to_le_bytes).collect();
        [structure([Frame::new(ids)]), vec![Frame::new(self.member.clone())]].concat()
    }
}

/// A random UUID as the protocol writes it: a flag for null, and 16 bytes.
fn uuid() -> Vec<u8> {
    [&[0][..], &fastrand::u128(..).to_le_bytes()].concat()
}
