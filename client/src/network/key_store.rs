//! PKCS #12 key stores and trust stores.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use p12_keystore::error::Error as Pkcs12Error;
use p12_keystore::{Certificate, KeyStoreEntry, Pkcs12ImportPolicy};
use tokio_rustls::rustls::crypto::CryptoProvider;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivatePkcs8KeyDer};
use tokio_rustls::rustls::sign::CertifiedKey;

use super::certificates::{read_start, refuse_jks};
use super::tls::invalid;
use crate::error::Result;

#[derive(Clone)]
pub(super) struct KeyStore {
    path: PathBuf,
    password: String,
}

impl KeyStore {
    pub(super) fn new(path: PathBuf, password: String) -> Self {
        Self { path, password }
    }

    /// As in Java: the entries that are marked as trusted, and the first certificate of each key.
    pub(super) fn trusted_certificates(&self) -> Result<Vec<CertificateDer<'static>>> {
        let store = self.open("trust store")?;
        let trusted = store.entries().filter_map(|(_, entry)| match entry {
            KeyStoreEntry::Certificate(certificate) => Some(certificate),
            KeyStoreEntry::PrivateKeyChain(chain) => chain.certs().first(),
            KeyStoreEntry::Secret(_) => None,
        });
        let certificates: Vec<_> = trusted.map(to_der).collect();
        if certificates.is_empty() {
            return Err(invalid(format_args!(
                "the trust store {self:?} has no trusted certificate; add one with keytool -importcert"
            )));
        }
        Ok(certificates)
    }

    /// The keys that rustls can sign with. A store that Java shares may have others too.
    pub(super) fn keys(&self, crypto: &CryptoProvider) -> Result<Vec<Arc<CertifiedKey>>> {
        let (mut keys, mut fault) = (Vec::new(), "has no private key".to_owned());
        for (alias, entry) in self.open("key store")?.entries() {
            let KeyStoreEntry::PrivateKeyChain(chain) = entry else { continue };
            let key = PrivatePkcs8KeyDer::from(chain.key().as_der().to_vec());
            let certificates = chain.certs().iter().map(to_der).collect();
            match CertifiedKey::from_der(certificates, key.into(), crypto) {
                Ok(key) => keys.push(Arc::new(key)),
                Err(cause) => fault = format!("has the unusable key {alias:?}: {cause}"),
            }
        }
        if keys.is_empty() {
            return Err(invalid(format_args!("the key store {self:?} {fault}")));
        }
        Ok(keys)
    }

    fn open(&self, role: &str) -> Result<p12_keystore::KeyStore> {
        let bytes = read_start(&self.path)
            .map_err(|cause| invalid(format_args!("cannot read the {role} {self:?}: {cause}")))?;
        refuse_jks(&bytes, role, self)?;
        let policy = Pkcs12ImportPolicy::Strict;
        p12_keystore::KeyStore::from_pkcs12(&bytes, &self.password, policy).map_err(|cause| {
            let fault = match cause {
                Pkcs12Error::MacError(_) => "has another password, or is damaged",
                Pkcs12Error::Pkcs5Error(_) | Pkcs12Error::UnpadError => {
                    "has an entry that its password does not decrypt"
                }
                Pkcs12Error::UnsupportedEncryptionScheme | Pkcs12Error::UnsupportedMacAlgorithm => {
                    "is protected by an algorithm that is not supported"
                }
                _ => "is not a PKCS #12 file that can be read",
            };
            invalid(format_args!("the {role} {self:?} {fault}"))
        })
    }
}

fn to_der(certificate: &Certificate) -> CertificateDer<'static> {
    certificate.as_der().to_vec().into()
}

/// Leaves out the password.
impl fmt::Debug for KeyStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}
