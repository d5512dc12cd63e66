//! What carries a connection: plain TCP, or TLS over it.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;

use tokio::net::TcpStream;

use super::{Address, Connection, Limits};
use crate::error::{Error, ErrorKind, Result};

#[derive(Clone, Debug, Default)]
pub(crate) enum Transport {
    #[default]
    Plain,
    #[cfg(feature = "tls")]
    Tls(super::Tls),
}

/// A connection on which nothing has been said yet.
pub(crate) struct Opened {
    pub(crate) connection: Arc<Connection>,
    /// The likely cause, should the first request get no proper reply.
    pub(crate) likely_cause: Option<&'static str>,
}

impl Transport {
    /// Finds the faults of the settings before any member is tried.
    pub(crate) fn check(&self) -> Result<()> {
        match self {
            Self::Plain => Ok(()),
            #[cfg(feature = "tls")]
            Self::Tls(tls) => tls.check(),
        }
    }

    /// Connects to `socket`, an IP address of `address`. The user gave the `configured` addresses.
    pub(crate) async fn open(
        &self,
        address: &Address,
        socket: SocketAddr,
        #[cfg_attr(not(feature = "tls"), expect(unused_variables))] configured: &[Address],
        limits: Limits,
    ) -> Result<Opened> {
        let stream = TcpStream::connect(socket).await.map_err(broken)?;
        stream.set_nodelay(true).map_err(broken)?;
        let local_ip = stream.local_addr().map_err(broken)?.ip();
        match self {
            Self::Plain => {
                let (reader, writer) = stream.into_split();
                let connection =
                    Connection::start(address.clone(), local_ip, reader, writer, limits);
                let likely_cause =
                    "the server did not answer as a Hazelcast member does without TLS";
                Ok(Opened { connection, likely_cause: Some(likely_cause) })
            }
            #[cfg(feature = "tls")]
            Self::Tls(tls) => {
                let (stream, likely_cause) = tls.handshake(stream, address, configured).await?;
                let (reader, writer) = tokio::io::split(stream);
                let connection =
                    Connection::start(address.clone(), local_ip, reader, writer, limits);
                Ok(Opened { connection, likely_cause })
            }
        }
    }
}

pub(super) fn broken(cause: io::Error) -> Error {
    #[cfg(feature = "tls")]
    if let Some(error) = super::tls::explain(&cause) {
        return error;
    }
    Error::new(ErrorKind::Connection, cause)
}
