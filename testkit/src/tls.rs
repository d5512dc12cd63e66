//! TLS in front of a member, which only Enterprise members have of their own.

use std::net::SocketAddr;

use rcgen::{
    BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair, date_time_ymd,
};
use serde_json::json;

use crate::error::{Context, Result};
use crate::peer::Peer;
use crate::port::Port;

/// A certificate authority with a new key.
#[derive(Debug)]
pub struct Authority(CertifiedIssuer<'static, KeyPair>);

/// A certificate and its key.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Identity {
    /// The certificate, as PEM.
    pub certificate: String,
    /// The private key, as PEM.
    pub key: String,
}

impl Authority {
    /// Makes an authority that nobody trusts yet.
    ///
    /// # Errors
    ///
    /// The system gave no random numbers.
    pub fn new(name: &str) -> Result<Self> {
        let mut params = CertificateParams::default();
        params.distinguished_name.push(DnType::CommonName, name);
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        let issuer = KeyPair::generate().and_then(|key| CertifiedIssuer::self_signed(params, key));
        issuer.map(Self).context("cannot make an authority")
    }

    /// The authority's own certificate, as PEM.
    pub fn certificate(&self) -> String {
        self.0.pem()
    }

    /// Issues a certificate for a host name or an IP address.
    ///
    /// # Errors
    ///
    /// The name is not ASCII.
    pub fn issue(&self, name: &str) -> Result<Identity> {
        self.issue_until(name, 4000)
    }

    /// As [`issue`](Self::issue), but the certificate ran out long ago.
    ///
    /// # Errors
    ///
    /// The name is not ASCII.
    pub fn issue_expired(&self, name: &str) -> Result<Identity> {
        self.issue_until(name, 2000)
    }

    fn issue_until(&self, name: &str, year: i32) -> Result<Identity> {
        let issued = CertificateParams::new([name.to_owned()]).and_then(|mut params| {
            params.not_after = date_time_ymd(year, 1, 1);
            let key = KeyPair::generate()?;
            let certificate = params.signed_by(&key, &self.0)?.pem();
            Ok(Identity { certificate, key: key.serialize_pem() })
        });
        issued.context(format_args!("cannot issue a certificate for {name}"))
    }
}

/// The JDK's TLS engine on a loopback port, in a peer's JVM. It stops listening when dropped.
#[derive(Debug)]
pub struct TlsFront {
    peer: Peer,
    port: Port,
}

impl TlsFront {
    /// Shows `identity` to clients, and passes their plain bytes to the loopback address `target`.
    ///
    /// With `clients`, it demands a certificate from that authority. With a `protocol`, such as
    /// `TLSv1.2`, it speaks no other.
    ///
    /// # Errors
    ///
    /// `target` is no `ip:port`, no port is free, or Java refused the settings.
    pub fn start(
        peer: &Peer,
        target: &str,
        identity: &Identity,
        clients: Option<&Authority>,
        protocol: Option<&str>,
    ) -> Result<Self> {
        let target: SocketAddr = target.parse().context(format_args!("bad target {target}"))?;
        let port = Port::reserve()?;
        let settings = json!({
            "port": port.address.port(),
            "target": target.port(),
            "chain": identity.certificate,
            "key": identity.key,
            "clientCa": clients.map(Authority::certificate),
            "protocol": protocol,
        });
        peer.call("TlsFronts.start", json!([settings]))?;
        Ok(Self { peer: peer.clone(), port })
    }

    /// The port on 127.0.0.1 to connect to.
    pub fn port(&self) -> u16 {
        self.port.address.port()
    }
}

impl Drop for TlsFront {
    fn drop(&mut self) {
        // If the peer has ended, so has the front.
        let _ = self.peer.call("TlsFronts.stop", json!([self.port()]));
    }
}
