mod link;
mod rule;
mod rule_set;
mod traffic;

use std::collections::BTreeMap;
use std::net::{SocketAddr, ToSocketAddrs};
use std::sync::Arc;

use parking_lot::Mutex;

pub use self::rule::Rule;
use self::rule_set::{Filter, Kind, RuleSet};
pub use self::traffic::Traffic;
use crate::error::{Context, Error, Result};
use crate::listener::Listener;
use crate::port::Port;

/// Stands between clients and members, and injects faults message by message.
///
/// Pick messages with [`requests`](Self::requests), [`replies`](Self::replies) or
/// [`events`](Self::events), and say what happens to them. The oldest rule that matches applies.
///
/// ```no_run
/// const MAP_PUT: i32 = 0x01_01_00;
///
/// let cluster = hazelcast_testkit::Cluster::builder().members(3).proxied().start()?;
/// let rule = cluster.proxy().replies().of_type(MAP_PUT).first(1).cut();
/// // A client's next put runs on the member, and its connection closes before the reply.
/// rule.wait(1)?;
/// # Ok::<(), hazelcast_testkit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Proxy {
    listeners: Arc<Mutex<BTreeMap<usize, Listener>>>,
    rules: Arc<RuleSet>,
    only_member: Option<usize>,
}

impl Proxy {
    /// Starts a proxy for the member at `address`, on a free loopback port.
    ///
    /// A client that routes by partition learns the member's own address and goes around this
    /// proxy. [`ClusterBuilder::proxied`](crate::ClusterBuilder::proxied) prevents that.
    ///
    /// # Errors
    ///
    /// `address` is not a `host:port` that resolves, or no port is free.
    pub fn start(address: &str) -> Result<Self> {
        let unknown = format!("cannot resolve `{address}`");
        let member = address.to_socket_addrs().context(&unknown)?.min();
        let proxy = Self::without_members();
        proxy.add_member(0, member.ok_or_else(|| Error::new(unknown))?)?;
        Ok(proxy)
    }

    pub(crate) fn without_members() -> Self {
        Self { listeners: Arc::default(), rules: Arc::default(), only_member: None }
    }

    /// Returns the address that stands for the member.
    pub(crate) fn add_member(&self, index: usize, member: SocketAddr) -> Result<SocketAddr> {
        let rules = Arc::clone(&self.rules);
        let listener = Listener::start(Port::reserve()?, move |connection| {
            link::relay(connection, index, member, &rules)
        })?;
        let address = listener.address();
        self.listeners.lock().insert(index, listener);
        Ok(address)
    }

    /// The part of this proxy that is in front of one member: all its methods leave the rest alone.
    ///
    /// # Panics
    ///
    /// If there is no such member.
    #[must_use]
    pub fn member(&self, member: usize) -> Self {
        assert!(self.listeners.lock().contains_key(&member), "there is no member {member}");
        Self { only_member: Some(member), ..self.clone() }
    }

    /// The `host:port` that stands for the first member.
    pub fn address(&self) -> String {
        self.each(Listener::address)[0].to_string()
    }

    /// Picks the messages from clients to members.
    pub fn requests(&self) -> Traffic {
        self.traffic(Kind::Request)
    }

    /// Picks the members' replies, errors included.
    pub fn replies(&self) -> Traffic {
        self.traffic(Kind::Reply)
    }

    /// Picks the members' events.
    pub fn events(&self) -> Traffic {
        self.traffic(Kind::Event)
    }

    /// Closes every open connection.
    pub fn cut_all(&self) {
        self.each(Listener::cut_all);
    }

    /// Refuses new connections until [`accept`](Self::accept). Open ones go on.
    pub fn refuse(&self) {
        self.each(Listener::close);
    }

    /// Accepts new connections again.
    ///
    /// # Errors
    ///
    /// Another program has taken the port meanwhile.
    pub fn accept(&self) -> Result<()> {
        self.each(Listener::open).into_iter().collect()
    }

    /// How many connections from clients are open.
    pub fn open_connections(&self) -> usize {
        self.each(Listener::open_connections).into_iter().sum()
    }

    fn traffic(&self, kind: Kind) -> Traffic {
        let filter = Filter { kind, member: self.only_member, message_type: None };
        Traffic::new(Arc::clone(&self.rules), filter)
    }

    fn each<T>(&self, act: fn(&Listener) -> T) -> Vec<T> {
        let listeners = self.listeners.lock();
        let in_scope = |index| self.only_member.is_none_or(|only| only == index);
        listeners.iter().filter(|(index, _)| in_scope(**index)).map(|(_, one)| act(one)).collect()
    }
}
