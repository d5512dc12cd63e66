use std::net::SocketAddr;
use std::sync::Arc;

use crate::jvm::Jvm;
use crate::port::Port;

/// The ports of a member. They stay reserved while it is down, so that it can restart on them.
#[derive(Debug)]
pub(super) struct Ports {
    pub(super) member: Port,
    /// Behind a proxy: the port for clients, and the proxy's address that stands for it.
    pub(super) proxied: Option<(Port, SocketAddr)>,
}

impl Ports {
    pub(super) fn client_address(&self) -> SocketAddr {
        self.proxied.as_ref().map_or(self.member.address, |(_, public)| *public)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum State {
    Running,
    Paused,
    Down,
}

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub(super) jvm: Arc<Jvm>,
    pub(super) ports: Arc<Ports>,
    pub(super) state: State,
}
