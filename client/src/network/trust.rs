//! The two decisions of a TLS handshake: whom to believe, and which certificate to show.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio_rustls::rustls::client::danger::{
    HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier,
};
use tokio_rustls::rustls::client::{self, ResolvesClientCert};
use tokio_rustls::rustls::crypto::{self, WebPkiSupportedAlgorithms};
use tokio_rustls::rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use tokio_rustls::rustls::server::ParsedCertificate;
use tokio_rustls::rustls::sign::CertifiedKey;
use tokio_rustls::rustls::{DigitallySignedStruct, Error, RootCertStore, SignatureScheme};

/// The checks of rustls, with a choice of names.
#[derive(Debug)]
pub(super) struct Verifier {
    pub(super) roots: RootCertStore,
    /// Names that do as well as the host's own. With `None`, any name does.
    pub(super) aliases: Option<Vec<ServerName<'static>>>,
    pub(super) algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        host: &ServerName<'_>,
        _ocsp_response: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let certificate = ParsedCertificate::try_from(certificate)?;
        client::verify_server_cert_signed_by_trust_anchor(
            &certificate,
            &self.roots,
            intermediates,
            now,
            self.algorithms.all,
        )?;
        if let Some(aliases) = &self.aliases
            && aliases.iter().all(|alias| client::verify_server_name(&certificate, alias).is_err())
        {
            client::verify_server_name(&certificate, host)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        crypto::verify_tls12_signature(message, certificate, signature, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        crypto::verify_tls13_signature(message, certificate, signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

/// The client's certificates, if it has any, for one handshake.
#[derive(Debug)]
pub(super) struct Identity {
    pub(super) keys: Vec<Arc<CertifiedKey>>,
    /// Whether the member wanted a certificate, which explains a hang-up that has no alert.
    pub(super) asked: AtomicBool,
}

impl ResolvesClientCert for Identity {
    fn resolve(&self, issuers: &[&[u8]], _: &[SignatureScheme]) -> Option<Arc<CertifiedKey>> {
        self.asked.store(true, Ordering::Relaxed);
        // The member lists names with their DER header, and webpki gives them without.
        let has_accepted_issuer = |certificate: &CertificateDer<'_>| {
            webpki::EndEntityCert::try_from(certificate)
                .is_ok_and(|parsed| issuers.iter().any(|name| name.ends_with(parsed.issuer())))
        };
        let accepted = self.keys.iter().find(|key| key.cert.iter().any(has_accepted_issuer));
        accepted.or(self.keys.first()).cloned()
    }

    fn has_certs(&self) -> bool {
        !self.keys.is_empty()
    }
}
