//! The trait by which a client learns where the members are.

use std::any::{Any, type_name};
use std::error::Error as StdError;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use crate::error::{Error, ErrorKind, Result};

/// A source of members' addresses, for [`ClientBuilder::discovery`](crate::ClientBuilder::discovery).
///
/// The client asks before each round of attempts to connect, at the start and after it has lost the
/// cluster. If the call fails, times out or finds no member, the last answer serves.
///
/// ```
/// use hazelcast::Client;
/// use hazelcast::discovery::{DiscoveredMember, Discovery};
///
/// /// The members behind a DNS name.
/// struct Dns(String);
///
/// impl Discovery for Dns {
///     type Error = std::io::Error;
///
///     async fn discover(&self) -> std::io::Result<Vec<DiscoveredMember>> {
///         let found = tokio::net::lookup_host(&self.0).await?;
///         Ok(found.map(|address| DiscoveredMember::new(address.to_string())).collect())
///     }
/// }
///
/// let builder = Client::builder().discovery(Dns("cache.example.com:5701".to_owned()));
/// ```
#[doc(alias = "DiscoveryStrategy", alias = "AddressProvider")]
pub trait Discovery: Send + Sync + 'static {
    /// Why a call failed. Its text goes into the client's errors and logs.
    ///
    /// A [`hazelcast::Error`](Error) of kind `Config`, `Authentication`, `PermissionDenied` or
    /// `Protocol` ends `connect` at once, unless there is an address left to wait for.
    type Error: Into<Box<dyn StdError + Send + Sync>>;

    /// The members as they are now. One is enough, unless they have public addresses.
    ///
    /// The future runs on the client's task, so it must not block. It is dropped at the
    /// [timeout](crate::ClientBuilder::discovery_timeout).
    #[doc(alias = "discoverNodes")]
    fn discover(&self) -> impl Future<Output = Result<Vec<DiscoveredMember>, Self::Error>> + Send;
}

/// A member that a [`Discovery`] has found.
///
/// ```
/// use hazelcast::discovery::DiscoveredMember;
///
/// let member = DiscoveredMember::new("10.0.0.7:5701").with_public_address("203.0.113.7:31001");
/// assert_eq!(member.public_address(), Some("203.0.113.7:31001"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[doc(alias = "DiscoveryNode")]
#[must_use]
pub struct DiscoveredMember {
    address: String,
    public_address: Option<String>,
}

impl DiscoveredMember {
    /// The member at `host`, `host:port` or `[ipv6]:port`. Without a port, 5701 to 5703 are tried.
    pub fn new(address: impl Into<String>) -> Self {
        Self { address: address.into(), public_address: None }
    }

    /// Has the client dial `address` wherever this member's own address comes up, as it does in
    /// the cluster's member list. If just one of the two has a port, it holds for both.
    ///
    /// Once an answer has a public address, the client also asks when a member joins that the answer
    /// lacks, and while a member cannot be reached.
    #[doc(alias = "translate")]
    pub fn with_public_address(self, address: impl Into<String>) -> Self {
        Self { public_address: Some(address.into()), ..self }
    }

    /// The member's own address.
    #[doc(alias = "getPrivateAddress")]
    pub fn address(&self) -> &str {
        &self.address
    }

    /// The address to dial in place of its own.
    pub fn public_address(&self) -> Option<&str> {
        self.public_address.as_deref()
    }
}

/// A [`Discovery`] of any type. `Debug` shows only the type, as the value may hold a secret.
#[derive(Clone)]
pub(crate) struct AnyDiscovery {
    inner: Arc<dyn DynDiscovery>,
    type_name: &'static str,
}

impl AnyDiscovery {
    pub(crate) fn new<D: Discovery>(discovery: D) -> Self {
        Self { inner: Arc::new(discovery), type_name: type_name::<D>() }
    }

    #[cfg(any(feature = "hazelcast-cloud", feature = "kubernetes"))]
    pub(crate) fn downcast_ref<D: Discovery>(&self) -> Option<&D> {
        (&*self.inner as &dyn Any).downcast_ref()
    }

    /// A panic counts as a failure, since it would otherwise end the client's task.
    pub(super) async fn discover(&self) -> Result<Vec<DiscoveredMember>> {
        let outcome = AssertUnwindSafe(self.inner.discover_boxed()).catch_unwind().await;
        outcome.unwrap_or_else(|_| Err(Error::new(ErrorKind::Connection, "it panicked")))
    }
}

impl fmt::Debug for AnyDiscovery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.type_name)
    }
}

trait DynDiscovery: Any + Send + Sync {
    fn discover_boxed(&self) -> BoxFuture<'_, Result<Vec<DiscoveredMember>>>;
}

impl<D: Discovery> DynDiscovery for D {
    fn discover_boxed(&self) -> BoxFuture<'_, Result<Vec<DiscoveredMember>>> {
        Box::pin(async { self.discover().await.map_err(|cause| to_error(cause.into())) })
    }
}

fn to_error(cause: Box<dyn StdError + Send + Sync>) -> Error {
    match cause.downcast::<Error>() {
        Ok(error) if is_permanent(&error) => *error,
        Ok(error) => error.with_kind(ErrorKind::Connection),
        Err(other) => {
            let chain = std::iter::successors(Some(&*other as &dyn StdError), |&it| it.source());
            let messages: Vec<_> = chain.map(ToString::to_string).collect();
            Error::new(ErrorKind::Connection, messages.join(": "))
        }
    }
}

/// Whether asking again would fail in the same way.
pub(super) fn is_permanent(error: &Error) -> bool {
    use ErrorKind::{Authentication, Config, PermissionDenied, Protocol};
    matches!(error.kind(), Authentication | Config | PermissionDenied | Protocol)
}
