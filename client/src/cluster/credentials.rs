//! Who the client says it is, and the request that says so.

use std::error::Error as StdError;
use std::fmt;

use uuid::Uuid;

use super::{Options, Routing};
use crate::error::{Error, ErrorKind, Result};
use crate::network::Provider;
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
    Provider(Provider<Credentials>),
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

    /// Credentials that `provide` gives anew for each connection, so that they can rotate.
    ///
    /// ```
    /// use hazelcast::{Client, Credentials};
    ///
    /// let rotating = Credentials::provider(|| async {
    ///     let token = tokio::task::spawn_blocking(|| std::fs::read("/run/secrets/token")).await??;
    ///     Ok(Credentials::token(token))
    /// });
    /// let builder = Client::builder().credentials(rotating);
    /// ```
    ///
    /// A call that fails, or takes longer than [`attempt_timeout`](crate::ClientBuilder::attempt_timeout),
    /// fails that attempt to connect, and the client tries again. The text of its error is logged.
    #[doc(alias = "ICredentialsFactory")]
    pub fn provider<F>(provide: impl Fn() -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<Self, Box<dyn StdError + Send + Sync>>> + Send + 'static,
    {
        Self(CredentialsKind::Provider(Provider::new(provide)))
    }
}

impl fmt::Debug for Credentials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            CredentialsKind::Password { username, .. } => {
                f.debug_struct("Password").field("username", username).finish_non_exhaustive()
            }
            CredentialsKind::Token(_) => f.debug_struct("Token").finish_non_exhaustive(),
            CredentialsKind::Provider(provider) => provider.fmt(f),
        }
    }
}

/// The first request of a connection. Its two kinds have replies of the same layout.
pub(super) async fn authentication(
    options: &Options,
    id: Uuid,
    name: &str,
) -> Result<RequestMessage> {
    let mut credentials = options.credentials.clone().map(|credentials| credentials.0);
    if let Some(CredentialsKind::Provider(provider)) = &credentials {
        credentials = Some(provider.get("credentials").await?.0);
    }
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
    match &credentials {
        None => request!(Authentication { username: None, password: None }),
        Some(CredentialsKind::Password { username, password }) => {
            request!(Authentication { username: Some(username), password: Some(password) })
        }
        Some(CredentialsKind::Token(token)) => {
            request!(AuthenticationCustom { credentials: token })
        }
        Some(CredentialsKind::Provider(_)) => {
            Err(Error::new(ErrorKind::Config, "the credentials provider gave another provider"))
        }
    }
}
