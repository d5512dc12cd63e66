//! TLS, through the JDK's engine in front of real members.

use std::time::Duration;

use hazelcast::{Client, ErrorKind, Tls};
use hazelcast_testkit::{Identity, Proxy, TlsFront};

use super::{CA, OTHER_CA, assert_fails, assert_works, front, issue, mutual_front, to, trusting};
use crate::config_file::Files;
use crate::support::{Log, ONE, ONE_PEER, THREE, assert_mentions, builder, eventually, unique};

const PROTOCOLS: [Option<&str>; 2] = [Some("TLSv1.2"), Some("TLSv1.3")];

#[time_limit::test]
async fn a_trusted_member_is_used() {
    assert_works(to(&front(&issue("127.0.0.1"))).tls(trusting())).await;
}

#[time_limit::test]
async fn a_url_sets_up_mutual_tls() {
    let (files, front, client) = (Files::new(), mutual_front(None), issue("client"));
    let ca = files.write("ca.pem", CA.certificate());
    let identity = files.write("client.pem", client.certificate + &client.key);
    assert_works(Client::builder().url(format!(
        "hazelcasts://127.0.0.1:{}?routing=single_member&connect_timeout=90s&attempt_timeout=90s\
         &tls_ca_file={}&tls_cert_file={}",
        front.port(),
        ca.display(),
        identity.display()
    )))
    .await;
}

#[time_limit::test]
async fn a_bad_certificate_is_refused_with_its_cause() {
    for (identity, tls, words) in [
        (OTHER_CA.issue("127.0.0.1").unwrap(), trusting(), "not from a trusted CA"),
        (
            issue("127.0.0.1"),
            Tls::default().ca_pem(OTHER_CA.certificate()).system_roots(true),
            "not from a trusted CA",
        ),
        (
            OTHER_CA.issue("a.test").unwrap(),
            trusting().verify_host_name(false),
            "not from a trusted CA",
        ),
        (issue("a.test"), trusting(), "not valid for name \"127.0.0.1\""),
        (issue("127.0.0.1"), trusting().server_name("b.test"), "not valid for name \"b.test\""),
        (CA.issue_expired("127.0.0.1").unwrap(), trusting(), "expired"),
    ] {
        assert_fails(to(&front(&identity)).tls(tls), ErrorKind::Authentication, words).await;
    }
}

#[time_limit::test]
async fn the_name_can_be_given_or_waived() {
    let front = front(&issue("a.test"));
    assert_works(to(&front).tls(trusting().server_name("a.test"))).await;
    assert_works(to(&front).tls(trusting().verify_host_name(false))).await;
}

#[time_limit::test]
async fn mutual_tls_needs_a_trusted_client_certificate() {
    let showing = |identity: Identity| trusting().identity_pem(identity.certificate, identity.key);
    for protocol in PROTOCOLS {
        let front = mutual_front(protocol);
        assert_works(to(&front).tls(showing(issue("client")))).await;
        for (tls, words) in [
            (trusting(), "asked for a client certificate, and none is set"),
            (showing(OTHER_CA.issue("client").unwrap()), "refused the client certificate"),
        ] {
            assert_fails(to(&front).tls(tls), ErrorKind::Authentication, words).await;
        }
    }
}

#[time_limit::test]
async fn members_that_advertise_ip_addresses_may_show_the_configured_name() {
    for (name, all_reached) in [("localhost", true), ("a.test", false)] {
        let log = Log::capture(tracing::Level::DEBUG);
        let targets = THREE.addresses();
        let start = |(index, target): (usize, &String)| {
            let identity = issue(if index == 0 { "localhost" } else { name });
            (target.clone(), TlsFront::start(&ONE_PEER, target, &identity, None, None).unwrap())
        };
        let fronts: Vec<_> = targets.iter().enumerate().map(start).collect();
        let ports: Vec<_> =
            fronts.iter().map(|(target, front)| (target.clone(), front.port())).collect();
        let builder =
            builder(&format!("localhost:{}", ports[0].1)).map_address(move |advertised| {
                let (_, port) = ports.iter().find(|(target, _)| target == advertised)?;
                Some(format!("127.0.0.1:{port}"))
            });
        let _client = builder.tls(trusting()).connect().await.unwrap();
        eventually("the other members were tried", async || match all_reached {
            true => log.lines_with(&["connected address"]) >= 3,
            false => log.lines_with(&["not valid for name"]) > 0,
        })
        .await;
    }
}

#[time_limit::test]
async fn a_reconnect_uses_tls_and_the_files_as_they_are_by_then() {
    let proxy = Proxy::start(ONE.address()).unwrap();
    let front =
        TlsFront::start(&ONE_PEER, &proxy.address(), &issue("127.0.0.1"), None, None).unwrap();
    let (files, log) = (Files::new(), Log::capture(tracing::Level::DEBUG));
    let tls = Tls::default().ca_file(files.write("ca.pem", CA.certificate()));
    let client = to(&front).tls(tls).connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("tls")).await.unwrap();
    map.set(&1, &2).await.unwrap();

    files.write("ca.pem", OTHER_CA.certificate());
    proxy.cut_all();
    eventually("the new CA was used", async || log.lines_with(&["not from a trusted CA"]) > 0)
        .await;
    files.write("ca.pem", CA.certificate());
    assert_eq!(map.get(&1).await.unwrap(), Some(2));
}

#[time_limit::test]
async fn a_file_sets_up_mutual_tls() {
    let (files, identity) = (Files::new(), issue("client"));
    let text = format!(
        "network: {{ssl: {{enabled: true, properties: \
         {{trustCertCollectionFile: {:?}, keyCertChainFile: {:?}, keyFile: {:?}}}}}}}",
        files.write("ca.pem", format!("\u{feff}{}", CA.certificate().replace('\n', "\r\n"))),
        files.write("client.pem", identity.certificate),
        files.write("client.key", identity.key),
    );
    let (file, front) = (files.config("client.yaml", text), mutual_front(Some("TLSv1.2")));
    let with = |name: &str, value: &str| {
        let file = file.clone().variable(format!("HZCLIENT_NETWORK_SSL_PROPERTIES_{name}"), value);
        to(&front).config_file(file).unwrap()
    };
    assert_works(with("CIPHERSUITES", "NONE, TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256")).await;
    assert_fails(with("CIPHERSUITES", "NONE"), ErrorKind::Config, "cipher suites").await;
    assert_fails(with("PROTOCOL", "TLSv1.3"), ErrorKind::Authentication, "ProtocolVersion").await;
}

#[time_limit::test]
async fn tls_given_earlier_stands_in_for_a_java_key_store() {
    let (files, front) = (Files::new(), front(&issue("127.0.0.1")));
    let file =
        files.config("a.yaml", "network: {ssl: {enabled: true, properties: {trustStore: a}}}");
    assert_works(to(&front).tls(trusting()).config_file(file).unwrap()).await;
}

#[time_limit::test]
async fn a_file_adds_to_the_tls_given_earlier() {
    let (files, front) = (Files::new(), front(&issue("127.0.0.1")));
    let with = |ssl: &str| {
        let file = files.config("a.yaml", format!("network: {{ssl: {{enabled: true, {ssl}}}}}"));
        to(&front).tls(trusting()).config_file(file)
    };
    assert_works(with("").unwrap()).await;
    let limited = with("properties: {trustStore: a, ciphersuites: NONE}").unwrap();
    assert_fails(limited, ErrorKind::Config, "cipher suites").await;
    assert_mentions(
        &with("properties: {trustStore: a, validateIdentity: maybe}").unwrap_err(),
        &["validateIdentity"],
    );
}

#[time_limit::test]
fn the_rest_of_an_unquoted_secret_is_not_shown_as_a_key() {
    for text in [
        "security: {token: abc,hunter2}",
        "network: {hazelcast-cloud: {discovery-token: a,hunter2}}",
    ] {
        let files = Files::new();
        let error =
            hazelcast::Client::builder().config_file(files.config("a.yaml", text)).unwrap_err();
        assert!(!format!("{error:?}").contains("hunter2"), "{error:?}");
    }
}

#[time_limit::test]
async fn tls_on_one_side_only_is_named() {
    let front = front(&issue("127.0.0.1"));
    for builder in [to(&front), builder(ONE.address()).tls(trusting())] {
        let error = builder.connect_timeout(Duration::from_secs(3)).connect().await.unwrap_err();
        assert_mentions(&error, &["TLS"]);
    }
}

#[time_limit::test]
async fn bad_settings_fail_at_once_and_show_no_key() {
    let Identity { certificate, key, .. } = issue("client");
    let secret = key.lines().nth(2).unwrap();
    for (tls, words) in [
        (Tls::default().ca_file("none.pem"), "cannot read the CA \"none.pem\""),
        (Tls::default().ca_pem(&*key), "holds no PEM certificates"),
        (trusting().server_name("a b"), "neither a host name"),
        (
            trusting().identity_pem(&*certificate, &key[..key.len() - 30]),
            "no unencrypted PEM private key",
        ),
        (trusting().identity_pem(issue("other").certificate, &*key), "does not go with"),
        (trusting().identity_files(&certificate, &key), "not a file's path"),
    ] {
        let builder = Client::builder().address(ONE.address()).lazy_start(true).tls(tls);
        let error = assert_fails(builder.clone(), ErrorKind::Config, words).await;
        let shown = format!("{builder:?} {error:?}");
        assert!(!shown.contains(secret) && !shown.contains("45, 45, 45"), "{shown}");
    }
}
