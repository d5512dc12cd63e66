use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener, UdpSocket};
use std::ops::Range;

use crate::error::{Context, Result};

/// Below the ports that Linux, macOS and Windows give to outgoing connections.
const CANDIDATES: Range<u16> = 20_000..32_000;
const ATTEMPTS: usize = 200;

/// A loopback TCP port that no other testkit takes, even while nothing listens on it.
///
/// The claim is the UDP port of the same number: it holds across processes and users, and the
/// kernel releases it however its owner dies.
#[derive(Debug)]
pub(crate) struct Port {
    pub(crate) address: SocketAddr,
    _claim: UdpSocket,
}

impl Port {
    pub(crate) fn reserve() -> Result<Self> {
        (1..ATTEMPTS)
            .find_map(|_| Self::try_any().ok())
            .map_or_else(Self::try_any, Ok)
            .context("found no free loopback port")
    }

    fn try_any() -> io::Result<Self> {
        let address = SocketAddr::from((Ipv4Addr::LOCALHOST, fastrand::u16(CANDIDATES)));
        let claim = UdpSocket::bind(address)?;
        TcpListener::bind(address)?;
        Ok(Self { address, _claim: claim })
    }
}
