//! The properties of an enabled `network.ssl` section.

use super::schema::similar_key;
use super::security::both;
use super::settings::{Setting, Settings};
use crate::error::Result;
use crate::network::{Tls, Transport};

const KNOWN: &str = "trustCertCollectionFile keyCertChainFile keyFile validateIdentity \
    ciphersuites protocol fipsMode forceCertValidation";
const STORE_KEYS: &str = "trustStore trustStorePassword trustStoreType trustManagerAlgorithm \
    keyStore keyStorePassword keyStoreType keyManagerAlgorithm keyPassword";
const INSTEAD: &str = "give PKCS #12 stores, or PEM files as trustCertCollectionFile, \
                       keyCertChainFile and keyFile, or call tls() before config_file()";
const FACTORIES: [&str; 2] =
    ["com.hazelcast.nio.ssl.BasicSSLContextFactory", "com.hazelcast.nio.ssl.OpenSSLEngineFactory"];

/// The properties that name a store.
#[derive(Default)]
struct Store {
    path: Option<Setting>,
    password: Option<Setting>,
}

pub(super) fn transport(
    _: &Setting,
    settings: &mut Settings,
    earlier: &Transport,
) -> Result<Transport> {
    // What the code gave stays unless the file says otherwise, and replaces Java's stores and classes.
    let (mut tls, is_set_in_code) = match earlier {
        Transport::Tls(tls) => (tls.clone(), true),
        Transport::Plain => (Tls::default(), false),
    };
    if let Some(factory) = settings.take("network.ssl.factory-class-name")
        && !is_set_in_code
        && !FACTORIES.contains(&factory.text()?)
    {
        return Err(factory.error(format_args!("needs Java; {INSTEAD}")));
    }
    let (mut chain, mut key) = (None, None);
    let (mut trust_store, mut key_store) = (Store::default(), Store::default());
    for property in settings.take_section("network.ssl.properties") {
        let path = property.path.to_ascii_lowercase();
        let name = path.trim_start_matches("network.ssl.properties.");
        let is_any_of = |words: &[&str]| property.word().is_ok_and(|word| words.contains(&&*word));
        match name.trim_start_matches("javax.net.ssl.") {
            "trustcertcollectionfile" => tls = tls.ca_file(property.text()?),
            "keycertchainfile" => chain = Some(property),
            "keyfile" => key = Some(property),
            "validateidentity" => tls = tls.verify_host_name(property.flag()?),
            "ciphersuites" => tls = tls.cipher_suites(property.text()?.split(',').map(str::trim)),
            "protocol" => match &*property.word()? {
                "TLS" | "SSL" | "TLSV1.2" => {}
                "TLSV1.3" => tls = tls.require_tls13(true),
                _ => return Err(property.error("must be TLS, TLSv1.2 or TLSv1.3")),
            },
            // The first is the member's to decide, and files are read for each connection anyway.
            "mutualauthentication" | "keymaterialduration" => {}
            name if is_set_in_code
                && STORE_KEYS.split_whitespace().any(|key| key.eq_ignore_ascii_case(name)) => {}
            "truststore" => trust_store.path = Some(property),
            "truststorepassword" => trust_store.password = Some(property),
            "keystore" => key_store.path = Some(property),
            "keystorepassword" => key_store.password = Some(property),
            // Java opens a PKCS #12 file as JKS too, so only the content tells the format.
            "truststoretype" | "keystoretype" if is_any_of(&["PKCS12", "JKS", "JCEKS"]) => {}
            "trustmanageralgorithm" | "keymanageralgorithm" if is_any_of(&["PKIX", "SUNX509"]) => {}
            name if similar_key(
                name,
                KNOWN.split_whitespace().chain(STORE_KEYS.split_whitespace()),
            )
            .is_some() =>
            {
                return Err(property.error(format_args!("cannot be honoured; {INSTEAD}")));
            }
            // Any other name may be the rest of a password that lacks its quotes.
            _ => return Err(property.origin.error("network.ssl.properties has an unknown key")),
        }
    }
    if let Some((chain, key)) = both(chain, key, "keyCertChainFile and keyFile")? {
        if let Some(store) = key_store.path {
            return Err(store.error("cannot go with keyFile"));
        }
        tls = tls.identity_files(chain.text()?, key.text()?);
    }
    with_stores(tls, &trust_store, &key_store).map(Transport::Tls)
}

#[cfg(feature = "pkcs12")]
fn with_stores(mut tls: Tls, trust_store: &Store, key_store: &Store) -> Result<Tls> {
    fn texts(store: &Store) -> Result<Option<(&str, &str)>> {
        match (&store.path, &store.password) {
            (None, None) => Ok(None),
            (None, Some(password)) => Err(password.error("is given without its store")),
            (Some(path), password) => {
                Ok(Some((path.text()?, password.as_ref().map_or(Ok(""), Setting::text)?)))
            }
        }
    }
    if let Some((path, password)) = texts(trust_store)? {
        tls = tls.trust_store(path, password);
    }
    if let Some((path, password)) = texts(key_store)? {
        tls = tls.key_store(path, password);
    }
    Ok(tls)
}

#[cfg(not(feature = "pkcs12"))]
fn with_stores(tls: Tls, trust_store: &Store, key_store: &Store) -> Result<Tls> {
    let given = [&trust_store.path, &key_store.path, &trust_store.password, &key_store.password];
    match given.into_iter().flatten().next() {
        Some(setting) => Err(setting.error("needs the pkcs12 feature of the hazelcast crate")),
        None => Ok(tls),
    }
}
