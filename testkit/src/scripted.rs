use std::io::{BufReader, Write};
use std::net::SocketAddr;
use std::sync::Arc;

use parking_lot::Mutex;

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
    _cluster: ScriptedCluster,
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
        let cluster = ScriptedCluster::start(1, PARTITION_COUNT, script)?;
        Ok(Self { address: cluster.address(), _cluster: cluster })
    }

    /// The `host:port` to connect to.
    pub fn address(&self) -> &str {
        &self.address
    }
}

/// Scripted members that form one cluster, for more members than a machine has room for.
#[derive(Debug)]
#[cfg_attr(not(feature = "peer"), allow(unreachable_pub, dead_code))]
pub struct ScriptedCluster {
    listeners: Vec<Listener>,
    id: Arc<Mutex<Vec<u8>>>,
}

#[cfg_attr(not(feature = "peer"), allow(unreachable_pub, dead_code))]
impl ScriptedCluster {
    /// As [`ScriptedMember::start`], with one `script` for all members. They share the partitions evenly.
    ///
    /// # Errors
    ///
    /// Too few ports are free.
    pub fn start(
        members: usize,
        partition_count: i32,
        script: impl Fn(&Message) -> Vec<Message> + Send + Sync + 'static,
    ) -> Result<Self> {
        let ports = (0..members.max(1)).map(|_| Port::reserve()).collect::<Result<Vec<_>>>()?;
        let members: Arc<[_]> = ports.iter().map(|port| (port.address, uuid())).collect();
        let (id, script) = (Arc::new(Mutex::new(uuid())), Arc::new(script));
        let listen = |(index, port)| {
            let (members, cluster) = (Arc::clone(&members), Arc::clone(&id));
            let (identity, script) =
                (Identity { index, members, partition_count, cluster }, Arc::clone(&script));
            Listener::start(port, move |connection| {
                let mut requests = BufReader::new(&connection.client);
                wire::read_preamble(&mut requests)?;
                loop {
                    let request = Message::read(&mut requests)?;
                    let answers = identity.answer(&request).unwrap_or_else(|| script(&request));
                    (&connection.client).write_all(&wire::to_bytes(&answers))?;
                }
            })
        };
        let listeners = ports.into_iter().enumerate().map(listen).collect::<Result<_>>()?;
        Ok(Self { listeners, id })
    }

    /// The `host:port` of the first member.
    pub fn address(&self) -> String {
        self.listeners[0].address().to_string()
    }

    /// Closes every connection, and answers as a new cluster from then on.
    ///
    /// # Errors
    ///
    /// A port cannot be opened again.
    pub fn restart(&self) -> Result<()> {
        self.listeners.iter().for_each(Listener::close);
        self.listeners.iter().for_each(Listener::cut_all);
        *self.id.lock() = uuid();
        self.listeners.iter().try_for_each(Listener::open)
    }
}

/// One member's place in its cluster.
struct Identity {
    index: usize,
    /// The address and the id of each.
    members: Arc<[(SocketAddr, Vec<u8>)]>,
    partition_count: i32,
    cluster: Arc<Mutex<Vec<u8>>>,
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
        let ((own_address, own_id), cluster) =
            (&self.members[self.index], self.cluster.lock().clone());
        let fixed = [
            &authenticated[..],
            own_id,
            &serialization_version,
            &self.partition_count.to_le_bytes(),
            &cluster,
            &failover_supported,
            &VIEW_VERSION,
            &VIEW_VERSION,
        ];
        let version = Frame::new(VERSION.map(|part| part.to_string()).join("."));
        let (tpc_ports, tpc_token) = (Frame::NULL, Frame::NULL);
        let key_values = structure([]);
        let frames = [
            address(*own_address),
            vec![version, tpc_ports, tpc_token],
            self.members(),
            self.partitions(),
            key_values,
        ];
        request.reply(&fixed.concat(), frames.concat())
    }

    fn members(&self) -> Vec<Frame> {
        structure(self.members.iter().flat_map(|(at, id)| {
            let lite_member = [0];
            let fixed = vec![Frame::new([&id[..], &lite_member].concat())];
            let (attributes, address_map) = (structure([]), structure([]));
            let version = structure([Frame::new(VERSION)]);
            structure([fixed, address(*at), attributes, version, address_map].concat())
        }))
    }

    fn partitions(&self) -> Vec<Frame> {
        let owned = |index| {
            let ids = (0..self.partition_count).skip(index).step_by(self.members.len());
            Frame::new(ids.flat_map(i32::to_le_bytes).collect::<Vec<_>>())
        };
        let owners: Vec<_> = self.members.iter().flat_map(|(_, id)| id.clone()).collect();
        [structure((0..self.members.len()).map(owned)), vec![Frame::new(owners)]].concat()
    }
}

fn address(address: SocketAddr) -> Vec<Frame> {
    let port = i32::from(address.port());
    structure([Frame::new(port.to_le_bytes()), Frame::new(address.ip().to_string())])
}

/// A random UUID as the protocol writes it: a flag for null, and 16 bytes.
fn uuid() -> Vec<u8> {
    [&[0][..], &fastrand::u128(..).to_le_bytes()].concat()
}
