//! The members of a cluster in Hazelcast Cloud.

use serde::Deserialize;

use super::token::Token;
use super::{DiscoveredMember, Discovery};
use crate::error::{Error, ErrorKind, Result};
use crate::network::Tls;
use crate::network::http::{Server, encoded};

const DEFAULT_URL: &str = "https://api.cloud.hazelcast.com";

/// A [`Discovery`] that asks Hazelcast Cloud for the members and their public addresses. Needs the
/// `hazelcast-cloud` feature.
///
/// No error, log line or `Debug` output holds the token.
///
/// ```
/// use hazelcast::Client;
/// use hazelcast::discovery::HazelcastCloud;
///
/// let builder = Client::builder().cluster_name("pr-1234").discovery(HazelcastCloud::new("token"));
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "ClientCloudConfig", alias = "Viridian")]
#[must_use]
pub struct HazelcastCloud {
    token: Token,
    server: Result<Server>,
    tls: Tls,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Node {
    private_address: String,
    public_address: String,
}

impl HazelcastCloud {
    /// The cluster with this discovery token.
    pub fn new(token: impl Into<String>) -> Self {
        let token = Token::new(&token.into());
        Self { token, server: Server::parse(DEFAULT_URL), tls: Tls::default() }
    }

    /// The base URL of the discovery service. The default is `https://api.cloud.hazelcast.com`.
    pub fn api_server(self, url: impl AsRef<str>) -> Self {
        Self { server: Server::parse(url.as_ref()), ..self }
    }

    /// The TLS settings for the discovery service, not for the members. The default trusts the
    /// system's authorities.
    pub fn tls(self, tls: Tls) -> Self {
        Self { tls, ..self }
    }

    /// The server and the token, or the fault of the settings.
    pub(crate) fn checked(&self) -> Result<(&Server, &str)> {
        let server = self.server.as_ref().map_err(Error::clone);
        let both = server.and_then(|server| Ok((server, self.token.text()?)));
        both.map_err(|cause| cause.context("Hazelcast Cloud"))
    }

    async fn nodes(&self, server: &Server, token: &str) -> Result<Vec<Node>> {
        let target = format!("/cluster/discovery?token={}", encoded(token));
        let reply = server.get(&target, None, &self.tls).await?;
        match reply.status.as_u16() {
            401 | 403 | 404 => Err(Error::new(
                ErrorKind::Authentication,
                format_args!("the server answered {}; check the discovery token", reply.status),
            )),
            _ => reply.json(),
        }
    }
}

impl Discovery for HazelcastCloud {
    type Error = Error;

    async fn discover(&self) -> Result<Vec<DiscoveredMember>> {
        let (server, token) = self.checked()?;
        let nodes = (self.nodes(server, token).await)
            .map_err(|cause| cause.context(format_args!("Hazelcast Cloud at {server}")))?;
        let member = |Node { private_address, public_address }| {
            DiscoveredMember::new(private_address).with_public_address(public_address)
        };
        Ok(nodes.into_iter().map(member).collect())
    }
}
