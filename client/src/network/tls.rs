//! The settings of TLS, and the handshake.

use std::error::Error as StdError;
use std::fmt;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use rustls::client::Resumption;
use rustls::crypto::{CryptoProvider, ring};
use rustls::pki_types::ServerName;
use rustls::{AlertDescription, CertificateError, ClientConfig, RootCertStore};
use tokio::net::TcpStream;
use tokio_rustls::client::TlsStream;
use tokio_rustls::{TlsConnector, rustls};

use super::certificates::{Authorities, ClientKeys, Pem};
#[cfg(feature = "pkcs12")]
use super::key_store::KeyStore;
use super::trust::{Identity, Verifier};
use super::{Address, Provider};
use crate::error::{Error, ErrorKind, Result};

/// The settings of TLS. Needs the `tls` feature.
///
/// By default a member's certificate must come from an authority that the system trusts, and must
/// name the host. Files are read and providers are asked anew for each connection, so certificates
/// can be replaced while the client runs.
///
/// ```
/// use hazelcast::{Client, Tls};
///
/// let tls = Tls::default().ca_file("ca.pem").identity_files("client.pem", "client.key");
/// let builder = Client::builder().address("cache.example.com").tls(tls);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Tls {
    authorities: Vec<Authorities>,
    system_roots: bool,
    identity: Option<ClientKeys>,
    server_name: Option<String>,
    any_host_name: bool,
    tls13_only: bool,
    cipher_suites: Option<Vec<String>>,
}

impl Tls {
    /// Trusts the certificates in a PEM file, in place of the system's. Calls add up.
    pub fn ca_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.authorities.push(Authorities::Pem(Pem::File(path.into())));
        self
    }

    /// As [`ca_file`](Self::ca_file), for PEM text in memory.
    pub fn ca_pem(mut self, pem: impl Into<Vec<u8>>) -> Self {
        self.authorities.push(Authorities::Pem(Pem::Text(pem.into())));
        self
    }

    /// As [`ca_pem`](Self::ca_pem), for text that `provide` gives anew for each connection.
    pub fn ca_provider<F>(mut self, provide: impl Fn() -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<String, Box<dyn StdError + Send + Sync>>> + Send + 'static,
    {
        self.authorities.push(Authorities::Provider(Provider::new(provide)));
        self
    }

    /// As [`ca_file`](Self::ca_file), for a PKCS #12 trust store such as `keytool` writes. Needs the
    /// `pkcs12` feature.
    #[cfg(feature = "pkcs12")]
    #[doc(alias = "trustStore")]
    pub fn trust_store(mut self, path: impl Into<PathBuf>, password: impl Into<String>) -> Self {
        self.authorities.push(Authorities::Store(KeyStore::new(path.into(), password.into())));
        self
    }

    /// Whether to trust the system's authorities as well as those given. If none is given, it does.
    pub fn system_roots(mut self, as_well: bool) -> Self {
        self.system_roots = as_well;
        self
    }

    /// For mutual TLS, the PEM files of the client's certificate chain (its own certificate first)
    /// and of its unencrypted key. They may be the same file.
    pub fn identity_files(mut self, chain: impl Into<PathBuf>, key: impl Into<PathBuf>) -> Self {
        self.identity = Some(ClientKeys::Pem(Pem::File(chain.into()), Pem::File(key.into())));
        self
    }

    /// As [`identity_files`](Self::identity_files), for PEM text in memory.
    pub fn identity_pem(mut self, chain: impl Into<Vec<u8>>, key: impl Into<Vec<u8>>) -> Self {
        self.identity = Some(ClientKeys::Pem(Pem::Text(chain.into()), Pem::Text(key.into())));
        self
    }

    /// As [`identity_pem`](Self::identity_pem), for a chain and a key that `provide` gives anew for
    /// each connection, as from a secrets manager.
    pub fn identity_provider<F>(mut self, provide: impl Fn() -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<(String, String), Box<dyn StdError + Send + Sync>>>
            + Send
            + 'static,
    {
        self.identity = Some(ClientKeys::Provider(Provider::new(provide)));
        self
    }

    /// As [`identity_files`](Self::identity_files), for a PKCS #12 key store such as `keytool`
    /// writes. Of several keys, one is used whose issuer the member accepts. Needs the `pkcs12` feature.
    #[cfg(feature = "pkcs12")]
    #[doc(alias = "keyStore")]
    pub fn key_store(mut self, path: impl Into<PathBuf>, password: impl Into<String>) -> Self {
        self.identity = Some(ClientKeys::Store(KeyStore::new(path.into(), password.into())));
        self
    }

    /// The name to ask for, and to expect in every member's certificate, whatever its address.
    pub fn server_name(mut self, name: impl Into<String>) -> Self {
        self.server_name = Some(name.into());
        self
    }

    /// Whether a certificate must name the host. The default is that it must.
    ///
    /// If not, anyone with any certificate from a trusted authority can pose as a member.
    pub fn verify_host_name(mut self, verify: bool) -> Self {
        self.any_host_name = !verify;
        self
    }

    /// Whether to refuse TLS 1.2. The default is to accept 1.2 and 1.3.
    pub fn require_tls13(mut self, require: bool) -> Self {
        self.tls13_only = require;
        self
    }

    /// Offers only these cipher suites, by their IANA names. Those that rustls lacks are left out.
    pub fn cipher_suites(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.cipher_suites = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Finds the faults that no member could cure.
    pub(crate) fn check(&self) -> Result<()> {
        self.server_name.as_deref().map(server_name).transpose()?;
        self.client_config(Vec::new()).map(drop)
    }

    /// Secures `stream`. Also tells what to suspect if the member hangs up next: in TLS 1.3 it
    /// judges the client's certificate only after the client has finished the handshake.
    pub(super) async fn handshake(
        &self,
        stream: TcpStream,
        address: &Address,
        configured: &[Address],
    ) -> Result<(TlsStream<TcpStream>, Option<&'static str>)> {
        let name = server_name(self.server_name.as_ref().unwrap_or(&address.host))?;
        // Members mostly advertise IP addresses, which certificates seldom name. Such an address
        // came from a verified member, and a certificate for a configured host is the cluster's.
        let aliases = match self.server_name.is_some() || configured.contains(address) {
            true => Vec::new(),
            false => configured.iter().filter_map(|known| server_name(&known.host).ok()).collect(),
        };
        let settings = self.with_provided().await?;
        let loaded = tokio::task::spawn_blocking(move || settings.client_config(aliases)).await;
        let (config, identity) = loaded.map_err(|_| Error::closed())??;

        let outcome = TlsConnector::from(Arc::new(config)).connect(name, stream).await;
        let likely_cause =
            identity.asked.load(Ordering::Relaxed).then_some(match identity.keys[..] {
                [_, ..] => "the member may have refused the client certificate",
                [] => "the member asked for a client certificate, and none is set",
            });
        match outcome {
            Ok(stream) => Ok((stream, likely_cause)),
            Err(cause) => Err(match (explain(&cause), likely_cause) {
                (Some(error), _) if is_about_member(&cause) => error,
                (Some(error), Some(likely_cause)) => error.context(likely_cause),
                (Some(error), None) => error,
                (None, likely_cause) => Error::new(ErrorKind::Connection, cause)
                    .context(likely_cause.unwrap_or("the member may not use TLS")),
            }),
        }
    }

    /// These settings, with what each provider gives now in its place.
    async fn with_provided(&self) -> Result<Self> {
        let mut settings = self.clone();
        for authorities in &mut settings.authorities {
            if let Authorities::Provider(provider) = authorities {
                *authorities = Authorities::Pem(Pem::Text(provider.get("CA").await?.into()));
            }
        }
        if let Some(ClientKeys::Provider(provider)) = &self.identity {
            let (chain, key) = provider.get("client certificate").await?;
            settings = settings.identity_pem(chain, key);
        }
        Ok(settings)
    }

    fn client_config(
        &self,
        aliases: Vec<ServerName<'static>>,
    ) -> Result<(ClientConfig, Arc<Identity>)> {
        let provider = Arc::new(self.provider());
        let verifier = Verifier {
            roots: self.roots()?,
            aliases: (!self.any_host_name).then_some(aliases),
            algorithms: provider.signature_verification_algorithms,
        };
        let keys = self.identity.as_ref().map_or(Ok(Vec::new()), |keys| keys.load(&provider))?;
        let identity = Arc::new(Identity { keys, asked: false.into() });
        let versions: &[_] =
            if self.tls13_only { &[&rustls::version::TLS13] } else { rustls::ALL_VERSIONS };
        let mut config = ClientConfig::builder_with_provider(provider)
            .with_protocol_versions(versions)
            .map_err(|_| invalid("none of the cipher suites is supported"))?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(verifier))
            .with_client_cert_resolver(Arc::<Identity>::clone(&identity));
        config.resumption = Resumption::disabled();
        Ok((config, identity))
    }

    fn provider(&self) -> CryptoProvider {
        #[allow(deprecated, reason = "ring has no post-quantum key exchange, but needs no CMake")]
        let mut provider = ring::default_provider();
        if let Some(names) = &self.cipher_suites {
            provider.cipher_suites.retain(|suite| {
                let name = suite.suite().as_str().unwrap_or_default();
                names.contains(&name.replace("TLS13_", "TLS_"))
            });
        }
        provider
    }

    fn roots(&self) -> Result<RootCertStore> {
        let mut roots = RootCertStore::empty();
        for authorities in &self.authorities {
            authorities.add_to(&mut roots)?;
        }
        if self.system_roots || self.authorities.is_empty() {
            roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
        }
        match roots.is_empty() && self.authorities.is_empty() {
            true => Err(invalid("the system has no trusted certificates; give a CA")),
            false => Ok(roots),
        }
    }
}

fn server_name(host: &str) -> Result<ServerName<'static>> {
    let unscoped = host.split_once('%').map_or(host, |(ip, _scope)| ip);
    ServerName::try_from(unscoped.to_owned())
        .map_err(|_| invalid("the TLS server name is neither a host name nor an IP address"))
}

pub(super) fn invalid(cause: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Config, format_args!("TLS: {cause}"))
}

fn tls_error(cause: &io::Error) -> Option<&rustls::Error> {
    cause.get_ref()?.downcast_ref()
}

fn is_about_member(cause: &io::Error) -> bool {
    matches!(tls_error(cause), Some(rustls::Error::InvalidCertificate(_)))
}

/// The error for a failure of TLS itself, or `None` for one of the socket.
pub(super) fn explain(cause: &io::Error) -> Option<Error> {
    use AlertDescription::{InternalError, UserCanceled};
    use rustls::Error::{AlertReceived, InvalidCertificate, InvalidMessage};

    let cause = tls_error(cause)?;
    let (kind, summary) = match cause {
        InvalidCertificate(CertificateError::UnknownIssuer | CertificateError::BadSignature) => {
            (ErrorKind::Authentication, "the member's certificate is not from a trusted CA")
        }
        InvalidCertificate(_) => (ErrorKind::Authentication, "the member's certificate is refused"),
        AlertReceived(InternalError | UserCanceled) => {
            (ErrorKind::Connection, "the member ended the TLS session")
        }
        AlertReceived(_) => (ErrorKind::Authentication, "the member refused the TLS handshake"),
        InvalidMessage(_) => (ErrorKind::Protocol, "the server does not speak TLS"),
        _ => (ErrorKind::Protocol, "TLS failed"),
    };
    Some(Error::new(kind, format_args!("{summary}: {cause}")))
}
