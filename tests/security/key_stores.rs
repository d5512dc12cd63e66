//! PKCS #12 stores, as `keytool` writes them.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use hazelcast::{ErrorKind, Tls};
use hazelcast_testkit::{Authority, Proxy, TlsFront, json};
use tempfile::TempDir;

use super::{CA, OTHER_CA, assert_fails, assert_works, front, issue, mutual_front, to, trusting};
use crate::config_file::Files;
use crate::support::{Log, ONE, ONE_PEER, eventually, unique};

const PASSWORD: &str = "hunter2 and more";
/// The algorithms of Java 8, whose stores are still about.
const LEGACY: &str = "-J-Dkeystore.pkcs12.legacy";

struct Stores(TempDir);

impl Stores {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs `command` in a shell, with the passwords that it would ask for.
    fn run(&self, command: &str, password_options: &[&str]) {
        let passwords = password_options.iter().map(|option| format!(" {option} '{PASSWORD}'"));
        let line = format!("{command} -noprompt{}", passwords.collect::<String>());
        let mut shell = Command::new("sh");
        let output = shell.args(["-c", &line]).current_dir(&self.0).stdin(Stdio::null()).output();
        let output = output.unwrap();
        assert!(output.status.success(), "{output:?}");
    }

    fn trust_store(&self, options: &str) -> PathBuf {
        let name = unique("trust");
        std::fs::write(self.path("ca.pem"), CA.certificate()).unwrap();
        let import =
            format!("keytool -importcert -alias ca -file ca.pem -keystore {name} {options}");
        self.run(&import, &["-storepass"]);
        self.path(&name)
    }

    /// A key from each authority, under aliases in that order.
    fn jks(&self, authorities: &[&Authority]) -> PathBuf {
        let path = self.path(&unique("java keys"));
        for (alias, authority) in authorities.iter().enumerate() {
            let identity = authority.issue("client").unwrap();
            let chain = identity.certificate + &authority.certificate();
            let arguments = json!([path, PASSWORD, alias.to_string(), identity.key, chain]);
            ONE_PEER.call("TlsFronts.addToJks", arguments).unwrap();
        }
        path
    }

    fn key_store(&self, authorities: &[&Authority], options: &str) -> PathBuf {
        let (jks, name) = (self.jks(authorities), unique("keys"));
        let convert = format!("keytool -importkeystore -srckeystore {jks:?} -destkeystore {name}");
        self.run(&format!("{convert} {options}"), &["-srcstorepass", "-deststorepass"]);
        self.path(&name)
    }
}

fn with_keys(path: &Path) -> Tls {
    trusting().key_store(path, PASSWORD)
}

#[time_limit::test]
async fn stores_of_new_and_old_algorithms_set_up_mutual_tls() {
    let (stores, front) = (Stores::new(), mutual_front(None));
    for options in ["", LEGACY] {
        let tls = Tls::default()
            .trust_store(stores.trust_store(options), PASSWORD)
            .key_store(stores.key_store(&[&CA], options), PASSWORD);
        assert_works(to(&front).tls(tls)).await;
    }
}

#[time_limit::test]
async fn a_file_names_the_stores() {
    let (stores, front) = (Stores::new(), mutual_front(None));
    let text = format!(
        "network: {{ssl: {{enabled: true, properties: {{\
         trustStore: {:?}, trustStorePassword: {PASSWORD}, trustStoreType: PKCS12, \
         javax.net.ssl.keyStore: {:?}, keyStorePassword: '${{SECRET}}', keyStoreType: JKS, \
         keyManagerAlgorithm: SunX509}}}}}}",
        stores.trust_store(""),
        stores.key_store(&[&CA], ""),
    );
    let files = Files::new();
    let builder = to(&front).config_file(files.config("a.yaml", text).variable("SECRET", PASSWORD));
    assert!(!format!("{builder:?}").contains("hunter2"));
    assert_works(builder.unwrap()).await;
}

#[time_limit::test]
async fn of_several_keys_the_one_that_the_member_accepts_is_shown() {
    let stores = Stores::new();
    let keys = stores.key_store(&[&OTHER_CA, &CA], "");
    for protocol in ["TLSv1.2", "TLSv1.3"] {
        assert_works(to(&mutual_front(Some(protocol))).tls(with_keys(&keys))).await;
    }
    // The issuers in a key's chain are not thereby trusted.
    let (front, tls) = (front(&issue("127.0.0.1")), Tls::default().trust_store(keys, PASSWORD));
    assert_fails(to(&front).tls(tls), ErrorKind::Authentication, "not from a trusted CA").await;
}

#[time_limit::test]
async fn a_jks_file_is_refused_with_a_command_that_converts_it() {
    let (stores, front) = (Stores::new(), mutual_front(None));
    let jks = stores.jks(&[&CA]);
    for tls in [Tls::default().ca_file(&jks), Tls::default().trust_store(&jks, PASSWORD)] {
        assert_fails(to(&front).tls(tls), ErrorKind::Config, "keytool -importkeystore").await;
    }
    let error = assert_fails(to(&front).tls(with_keys(&jks)), ErrorKind::Config, "JKS").await;
    let message = error.to_string();
    stores.run(&message[message.find("keytool").unwrap()..], &["-srcstorepass", "-deststorepass"]);
    assert_works(to(&front).tls(with_keys(&stores.path("store.p12")))).await;
}

#[time_limit::test]
async fn a_bad_store_is_named_and_its_password_is_not() {
    let (stores, front) = (Stores::new(), mutual_front(None));
    let trust_store = stores.trust_store("");
    let bytes = std::fs::read(&trust_store).unwrap();
    std::fs::write(stores.path("cut"), &bytes[..bytes.len() / 2]).unwrap();
    stores.run("keytool -genkeypair -keyalg DSA -dname CN=a -keystore dsa", &["-storepass"]);
    for (tls, words) in [
        (Tls::default().trust_store(&trust_store, "hunter2"), "has another password"),
        (with_keys(&trust_store), "has no private key"),
        (with_keys(&stores.path("none")), "cannot read the key store"),
        (with_keys(&stores.path("cut")), "not a PKCS #12 file"),
        (with_keys(&stores.path("ca.pem")), "not a PKCS #12 file"),
        (with_keys(&stores.path("dsa")), "unusable key \"mykey\""),
    ] {
        let builder = to(&front).lazy_start(true).tls(tls);
        let error = assert_fails(builder.clone(), ErrorKind::Config, words).await;
        assert!(!format!("{builder:?} {error:?}").contains("hunter2"));
    }
}

#[time_limit::test]
async fn a_replaced_key_store_is_used_at_the_next_connection() {
    let (stores, log) = (Stores::new(), Log::capture(tracing::Level::DEBUG));
    let proxy = Proxy::start(ONE.address()).unwrap();
    let front = TlsFront::start(&ONE_PEER, &proxy.address(), &issue("127.0.0.1"), Some(&CA), None);
    let (front, live) = (front.unwrap(), stores.key_store(&[&CA], ""));
    let client = to(&front).tls(with_keys(&live)).connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("tls")).await.unwrap();

    let [refused, renewed] = [&OTHER_CA, &CA].map(|issuer| stores.key_store(&[issuer], ""));
    std::fs::rename(refused, &live).unwrap();
    proxy.cut_all();
    let was_refused = async || log.lines_with(&["refused the client certificate"]) > 0;
    eventually("the new key was shown", was_refused).await;
    std::fs::rename(renewed, &live).unwrap();
    assert_eq!(map.get(&1).await.unwrap(), None);
}
