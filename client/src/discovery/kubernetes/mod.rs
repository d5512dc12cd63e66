//! The members of a cluster in Kubernetes, through its API.

mod account;
mod api;
mod backends;
mod objects;
mod public;

use std::collections::HashSet;
use std::path::PathBuf;

use self::api::Api;
use super::token::Token;
use super::{DiscoveredMember, Discovery};
use crate::error::{Error, ErrorKind, Result};
use crate::network::http::Server;
use crate::network::{Address, Tls};

const DEFAULT_PORT: u16 = 5701;

/// A [`Discovery`] that asks the Kubernetes API for the members that are ready. Needs the
/// `kubernetes` feature.
///
/// In a pod, it takes the namespace, the token and the CA from the pod's service account. That
/// account needs `list` on `endpointslices`, or on `pods` for [`pod_label`](Self::pod_label). The
/// error for a missing RBAC rule names it.
///
/// ```
/// use hazelcast::Client;
/// use hazelcast::discovery::Kubernetes;
///
/// let builder = Client::builder().discovery(Kubernetes::service("hazelcast").namespace("cache"));
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "KubernetesConfig", alias = "k8s")]
#[must_use]
pub struct Kubernetes {
    target: Target,
    namespace: Option<String>,
    port: Option<u16>,
    server: Option<Result<Server>>,
    service_account: Option<PathBuf>,
    token: Option<Token>,
    tls: Option<Tls>,
    public_addresses: Option<bool>,
    service_per_pod_label: Option<String>,
    use_node_names: bool,
}

#[derive(Clone, Debug)]
enum Target {
    Service(String),
    /// By label selector, or all of the namespace.
    Services(Option<String>),
    Pods(Option<String>),
}

impl Kubernetes {
    /// The pods behind the service with this name.
    #[doc(alias = "service-name")]
    pub fn service(name: impl Into<String>) -> Self {
        Self::new(Target::Service(name.into()))
    }

    /// The pods behind the services that match a label selector, such as `app=hazelcast,tier=cache`.
    #[doc(alias = "service-label-name")]
    pub fn service_label(selector: impl Into<String>) -> Self {
        Self::new(Target::Services(Some(selector.into())))
    }

    /// The pods that match a label selector, such as `app=hazelcast,tier=cache`.
    #[doc(alias = "pod-label-name")]
    pub fn pod_label(selector: impl Into<String>) -> Self {
        Self::new(Target::Pods(Some(selector.into())))
    }

    /// What Java takes from a file that names neither a service nor a label.
    #[cfg(feature = "config-file")]
    pub(crate) fn all_pods() -> Self {
        Self::new(Target::Pods(None))
    }

    fn new(target: Target) -> Self {
        Self {
            target,
            namespace: None,
            port: None,
            server: None,
            service_account: None,
            token: None,
            tls: None,
            public_addresses: None,
            service_per_pod_label: None,
            use_node_names: false,
        }
    }

    /// The members' namespace. The default is the variable `KUBERNETES_NAMESPACE` or
    /// `OPENSHIFT_BUILD_NAMESPACE`, or else that of the service account.
    pub fn namespace(self, namespace: impl Into<String>) -> Self {
        Self { namespace: Some(namespace.into()), ..self }
    }

    /// The port on which the members listen in their pods. The default is the port named
    /// `hazelcast`, or else a service's only port or a container's first, or else 5701.
    #[doc(alias = "service-port")]
    pub fn port(self, port: u16) -> Self {
        Self { port: Some(port), ..self }
    }

    /// The URL of the API server. The default is `https://kubernetes.default.svc`.
    #[doc(alias = "kubernetes-master")]
    pub fn api_server(self, url: impl AsRef<str>) -> Self {
        Self { server: Some(Server::parse(url.as_ref())), ..self }
    }

    /// The directory with the files `token`, `ca.crt` and `namespace`, which are read anew for each
    /// call. The default is `/var/run/secrets/kubernetes.io/serviceaccount`.
    ///
    /// Its token is never sent to an `http://` server.
    pub fn service_account(self, directory: impl Into<PathBuf>) -> Self {
        Self { service_account: Some(directory.into()), ..self }
    }

    /// A bearer token, in place of the service account's.
    #[doc(alias = "api-token")]
    pub fn token(self, token: impl Into<String>) -> Self {
        Self { token: Some(Token::new(&token.into())), ..self }
    }

    /// The TLS settings for the API server, in place of the service account's CA. They may have a
    /// client certificate.
    #[doc(alias = "ca-certificate")]
    pub fn tls(self, tls: Tls) -> Self {
        Self { tls: Some(tls), ..self }
    }

    /// Whether to reach each member through a `LoadBalancer` or `NodePort` service of its own, as a
    /// client outside Kubernetes must. The default is what
    /// [`ClientBuilder::public_addresses`](crate::ClientBuilder::public_addresses) was given, or else not to.
    #[doc(alias = "use-public-ip", alias = "expose-externally")]
    pub fn public_addresses(self, public: bool) -> Self {
        Self { public_addresses: Some(public), ..self }
    }

    /// A label selector for the members' own services. The default is to look at every service.
    #[doc(alias = "service-per-pod-label-name")]
    pub fn service_per_pod_label(self, selector: impl Into<String>) -> Self {
        Self { service_per_pod_label: Some(selector.into()), ..self }
    }

    /// Whether the host of a `NodePort` is the node's name. The default is the node's `ExternalIP`.
    #[doc(alias = "use-node-name-as-external-address")]
    pub fn use_node_names(self, use_node_names: bool) -> Self {
        Self { use_node_names, ..self }
    }

    /// The same, with the client's choice of `public_addresses` if it has none of its own.
    pub(crate) fn or_public_addresses(&self, public: Option<bool>) -> Self {
        Self { public_addresses: self.public_addresses.or(public), ..self.clone() }
    }

    /// Finds the faults of the settings, without any I/O.
    pub(crate) fn check(&self) -> Result<()> {
        let check = || {
            self.server.clone().transpose()?;
            self.token.as_ref().map(Token::text).transpose()?;
            self.namespace.as_deref().map(|name| check_name("namespace", name)).transpose()?;
            let selector = match &self.target {
                Target::Service(name) => check_name("service name", name).map(|()| &None)?,
                Target::Services(selector) | Target::Pods(selector) => selector,
            };
            // It would match everything.
            if selector.iter().chain(&self.service_per_pod_label).any(|it| it.trim().is_empty()) {
                return Err(Error::new(ErrorKind::Config, "a label selector is empty"));
            }
            match self.port {
                Some(0) => Err(Error::new(ErrorKind::Config, "the port must be above zero")),
                _ => Ok(()),
            }
        };
        check().map_err(|cause| cause.context("Kubernetes"))
    }

    async fn members(&self, api: &Api) -> Result<Vec<DiscoveredMember>> {
        let (mut members, mut seen) = (Vec::new(), HashSet::new());
        for backend in backends::find(api, &self.target).await? {
            let port = self.port.or(backend.port).unwrap_or(DEFAULT_PORT);
            let address = Address { host: backend.ip, port };
            if backend.is_ready && seen.insert(address.clone()) {
                members.push(address);
            }
        }
        if self.public_addresses == Some(true) && !members.is_empty() {
            return public::find(api, self, &members).await;
        }
        Ok(members.iter().map(|address| DiscoveredMember::new(address.to_string())).collect())
    }
}

impl Discovery for Kubernetes {
    type Error = Error;

    async fn discover(&self) -> Result<Vec<DiscoveredMember>> {
        self.check()?;
        let api = account::open(self).await.map_err(|cause| cause.context("Kubernetes"))?;
        let members = self.members(&api).await;
        members.map_err(|cause| cause.context(format_args!("Kubernetes at {}", api.server)))
    }
}

/// Anything but a DNS label could change the meaning of a path or a label selector.
fn check_name(what: &str, name: &str) -> Result<()> {
    let is_allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
    if (1..=63).contains(&name.len()) && name.chars().all(is_allowed) {
        return Ok(());
    }
    let rule = format_args!("the {what} must be 1 to 63 lower-case letters, digits and dashes");
    Err(Error::new(ErrorKind::Config, rule))
}
