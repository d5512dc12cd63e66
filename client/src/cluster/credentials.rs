//! Who the client says it is, and the request that says so.

use std::fmt;

use uuid::Uuid;

use super::{Options, Routing};
use crate::error::Result;
use crate::protocol::codec::client::{Authentication, AuthenticationCustom};
use crate::protocol::{Request, RequestMessage};

/// Shown by Management Center, where the official clients have `JVM`, `PYH` and so on.
pub(crate) const CLIENT_TYPE: &str = "RST";
const SERIALIZATION_VERSION: i8 = 1;

/// What the client shows to a cluster that has security turned on. `Debug` hides the secret.
///
/// Without TLS, credentials cross the network as they are.
#[derive(Clone)]
pub struct Credentials(CredentialsKind);

#[derive(Clone)]
enum CredentialsKind {
    Password { username: String, password: String },
    Token(Vec<u8>),
}

impl Credentials {
    /// A username and its password.
    pub fn password(username: impl Into<String>, password: impl Into<String>) -> Self {
        Self(CredentialsKind::Password { username: username.into(), password: password.into() })
    }

    /// A token, which the members' login module gets byte for byte.
    pub fn token(token: impl Into<Vec<u8>>) -> Self {
        Self(CredentialsKind::Token(token.into()))
    }
}

impl fmt::Debug for Credentials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            CredentialsKind::Password { username, .. } => {
                f.debug_struct("Password").field("username", username).finish_non_exhaustive()
            }
            CredentialsKind::Token(_) => f.debug_struct("Token").finish_non_exhaustive(),
        }
    }
}

/// The first request of a connection. Its two kinds have replies of the same layout.
pub(super) fn authentication(options: &Options, id: Uuid, name: &str) -> Result<RequestMessage> {
    macro_rules! request {
        ($kind:ident { $($fields:tt)* }) => {
            $kind {
                cluster_name: &options.cluster_name,
                uuid: Some(id),
                client_type: CLIENT_TYPE,
                serialization_version: SERIALIZATION_VERSION,
                client_hazelcast_version: env!("CARGO_PKG_VERSION"),
                client_name: name,
                labels: &options.labels,
                routing_mode: (options.routing == Routing::AllMembers).into(),
                cp_direct_to_leader_routing: false,
                $($fields)*
            }
            .encode()
        };
    }
    match options.credentials.as_ref().map(|credentials| &credentials.0) {
        None => request!(Authentication { username: None, password: None }),
        Some(CredentialsKind::Password { username, password }) => {
            request!(Authentication { username: Some(username), password: Some(password) })
        }
        Some(CredentialsKind::Token(token)) => {
            request!(AuthenticationCustom { credentials: token })
        }
    }
}
