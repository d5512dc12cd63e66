//! Where certificates and keys come from, and reading them.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tokio_rustls::rustls::RootCertStore;
use tokio_rustls::rustls::crypto::CryptoProvider;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::sign::CertifiedKey;

use super::Provider;
#[cfg(feature = "pkcs12")]
use super::key_store::KeyStore;
use super::tls::invalid;
use crate::error::Result;

/// How files of Java's own two formats begin: JKS and JCEKS.
const JAVA_STORE_MAGIC: [[u8; 4]; 2] = [[0xFE, 0xED, 0xFE, 0xED], [0xCE; 4]];

/// A source of certificates to trust.
#[derive(Clone, Debug)]
pub(super) enum Authorities {
    Pem(Pem),
    /// It counts as empty until it has been asked.
    Provider(Provider<String>),
    #[cfg(feature = "pkcs12")]
    Store(KeyStore),
}

impl Authorities {
    pub(super) fn add_to(&self, roots: &mut RootCertStore) -> Result<()> {
        let (certificates, source): (_, &dyn fmt::Debug) = match self {
            Self::Pem(pem) => (pem.certificates("CA")?, pem),
            Self::Provider(_) => return Ok(()),
            #[cfg(feature = "pkcs12")]
            Self::Store(store) => (store.trusted_certificates()?, store),
        };
        let added = certificates.into_iter().try_for_each(|certificate| roots.add(certificate));
        added.map_err(|_| invalid(format_args!("the CA {source:?} has a damaged certificate")))
    }
}

/// A source of the client's keys, each with its chain of certificates.
#[derive(Clone, Debug)]
pub(super) enum ClientKeys {
    /// The chain, and the key.
    Pem(Pem, Pem),
    /// It counts as empty until it has been asked.
    Provider(Provider<(String, String)>),
    #[cfg(feature = "pkcs12")]
    Store(KeyStore),
}

impl ClientKeys {
    pub(super) fn load(&self, crypto: &CryptoProvider) -> Result<Vec<Arc<CertifiedKey>>> {
        match self {
            Self::Pem(chain, key) => Ok(vec![certified_key(chain, key, crypto)?]),
            Self::Provider(_) => Ok(Vec::new()),
            #[cfg(feature = "pkcs12")]
            Self::Store(store) => store.keys(crypto),
        }
    }
}

#[derive(Clone)]
pub(super) enum Pem {
    File(PathBuf),
    Text(Vec<u8>),
}

// The parser's errors are dropped throughout, as they can quote a line of a key.
impl Pem {
    fn read(&self, role: &str) -> Result<Vec<u8>> {
        let bytes = match self {
            Self::Text(text) => text.clone(),
            Self::File(path) if path.as_os_str().as_encoded_bytes().contains(&b'\n') => {
                return Err(invalid(format_args!("the {role} is PEM text, not a file's path")));
            }
            Self::File(path) => read_start(path).map_err(|cause| {
                invalid(format_args!("cannot read the {role} {self:?}: {cause}"))
            })?,
        };
        refuse_jks(&bytes, role, self)?;
        Ok(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).to_vec())
    }

    fn certificates(&self, role: &str) -> Result<Vec<CertificateDer<'static>>> {
        match CertificateDer::pem_slice_iter(&self.read(role)?).collect::<Result<Vec<_>, _>>() {
            Ok(certificates) if !certificates.is_empty() => Ok(certificates),
            _ => Err(invalid(format_args!("the {role} {self:?} holds no PEM certificates"))),
        }
    }
}

/// As much as any bundle of certificates comes to, so that a wrong path cannot fill the memory.
pub(super) fn read_start(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(16 * 1024 * 1024).read_to_end(&mut bytes).map(|_| bytes)
}

impl fmt::Debug for Pem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // A key may be given by mistake where its path belongs.
            Self::File(path) if !path.to_string_lossy().contains("-----BEGIN") => path.fmt(f),
            _ => f.write_str("<text>"),
        }
    }
}

/// No well-kept crate reads Java's own formats, and `keytool` converts them.
pub(super) fn refuse_jks(bytes: &[u8], role: &str, file: &dyn fmt::Debug) -> Result<()> {
    if JAVA_STORE_MAGIC.iter().any(|magic| bytes.starts_with(magic)) {
        return Err(invalid(format_args!(
            "the {role} {file:?} is a JKS or JCEKS store. Use it as PKCS #12, which this makes: \
             keytool -importkeystore -srckeystore {file:?} -destkeystore store.p12 \
             -deststoretype PKCS12"
        )));
    }
    Ok(())
}

fn certified_key(chain: &Pem, key: &Pem, crypto: &CryptoProvider) -> Result<Arc<CertifiedKey>> {
    let certificates = chain.certificates("client certificate")?;
    let private = PrivateKeyDer::from_pem_slice(&key.read("client key")?).map_err(|_| {
        invalid(format_args!("the client key {key:?} holds no unencrypted PEM private key"))
    })?;
    CertifiedKey::from_der(certificates, private, crypto).map(Arc::new).map_err(|cause| {
        invalid(format_args!("the client key {key:?} does not go with {chain:?}: {cause}"))
    })
}
