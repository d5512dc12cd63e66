//! Connection URLs.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use hazelcast::{Client, ClientBuilder, Credentials, ErrorKind, Reconnect, Routing, Tls};
use hazelcast_testkit::{Cluster, Proxy};

use super::refusing;
use crate::config_file::assert_same;
use crate::support::*;

fn url(text: &str) -> ClientBuilder {
    Client::builder().url(text)
}

#[time_limit::test]
fn every_part_gives_its_setting() {
    let (plain, seconds) = (Client::builder, Duration::from_secs);
    assert_same(&url(" HAZELCAST://a/ "), &plain().address("a"));
    assert_same(&plain().address("hazelcast://a/x?"), &plain().address("a").cluster_name("x"));
    assert_same(
        &url("hazelcast://ann%40corp:p@a:1,[::1]:2,[fe80::1%25lo]/caf%C3%A9%2F1+2"),
        &plain()
            .credentials(Credentials::password("ann@corp", "p"))
            .addresses(["a:1", "[::1]:2", "[fe80::1%lo]"])
            .cluster_name("café/1+2"),
    );
    let options = "attempt_timeout=1s&call_timeout=1m30s&client_name=a%26b&connect_timeout=500ms\
        &heartbeat_interval=2s&heartbeat_timeout=1h&label=x&label=y&lazy_start=true\
        &max_calls_in_flight=7&max_message_size=70000&public_addresses=false&reconnect=fail_fast\
        &reconnect_timeout=3s&redo=true&routing=single_member&statistics_interval=1.5s";
    let expected = (plain().address("a").client_name("a&b").label("x").label("y"))
        .attempt_timeout(seconds(1))
        .call_timeout(seconds(90))
        .connect_timeout(Duration::from_millis(500))
        .heartbeat_interval(seconds(2))
        .heartbeat_timeout(seconds(3600))
        .lazy_start(true)
        .max_calls_in_flight(7)
        .max_message_size(70_000)
        .public_addresses(false)
        .reconnect(Reconnect::FailFast)
        .reconnect_timeout(seconds(3))
        .redo(true)
        .routing(Routing::SingleMember)
        .statistics_interval(Duration::from_millis(1500));
    assert_same(&url(&format!("hazelcast://a?{options}")), &expected);
}

#[time_limit::test]
fn a_url_turns_tls_on_and_never_off() {
    let with = |tls| Client::builder().address("a").tls(tls);
    let own = || Tls::default().require_tls13(true);
    assert_same(&url("hazelcasts://a"), &with(Tls::default()));
    assert_same(&Client::builder().tls(own()).url("hazelcast://a"), &with(own()));
    let options = "tls_ca_file=/ca&tls_cert_file=/c&tls_key_file=/k&tls_server_name=n";
    assert_same(
        &Client::builder().tls(own()).url(format!("hazelcasts://a?{options}")),
        &with(own().ca_file("/ca").identity_files("/c", "/k").server_name("n")),
    );
}

#[time_limit::test]
async fn a_malformed_url_names_its_fault_and_shows_no_password() {
    for (text, fault) in [
        ("redis://ann:s3cret@127.0.0.1", "must start with hazelcast://"),
        ("ann:s3cret@127.0.0.1", "must start with hazelcast://"),
        ("hazelcast://", "host 1 of the URL"),
        ("hazelcast://ann:s3cret@", "host 1 of the URL"),
        ("hazelcast://ann:s3cret", "port"),
        ("hazelcast://127.0.0.1,,127.0.0.1", "host 2 of the URL"),
        ("hazelcast://s3cret@127.0.0.1", "without a password"),
        ("hazelcast://ann:1/s3cret@127.0.0.1", "%2F"),
        ("hazelcast://ann:1?s3cret=x@127.0.0.1", "%3F"),
        ("hazelcast://ann:1#s3cret@127.0.0.1", "%23"),
        ("hazelcast://ann:s3cret%@127.0.0.1", "bare % in its password"),
        ("hazelcast://ann:s3cret%ff@127.0.0.1", "not UTF-8"),
        ("hazelcast://127.0.0.1/a/s3cret", "/ in its cluster name"),
        ("hazelcast://127.0.0.1?s3cret", "name=value as its option 1"),
        ("hazelcast://127.0.0.1?password=s3cret", "unknown option password"),
        (
            "hazelcast://127.0.0.1?call_timout=5s",
            "the options are attempt_timeout, backup_acks, call_timeout",
        ),
        ("hazelcast://127.0.0.1?call_timeout=5", "with a unit"),
        ("hazelcast://127.0.0.1?call_timeout=-5s", "with a unit"),
        ("hazelcast://127.0.0.1?call_timeout=0s", "above zero"),
        ("hazelcast://127.0.0.1?redo=s3cret", "true or false"),
        ("hazelcast://127.0.0.1?redo=true&redo=false", "redo twice"),
        ("hazelcast://127.0.0.1?tls_ca_file=a", "needs hazelcasts://"),
        ("hazelcasts://127.0.0.1?tls_key_file=a", "without tls_cert_file"),
    ] {
        let builder = url(text).address(refusing().address());
        let error = builder.clone().connect().await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Config, "{text}");
        assert_mentions(&error, &[fault]);
        let shown = format!("{error:#} {error:?} {builder:?}");
        assert!(!shown.contains("s3cret"), "{shown}");
    }
}

#[time_limit::test]
async fn a_client_connects_by_a_url() {
    let (cluster, dead) = (Cluster::builder().cluster_name("a b/é").start().unwrap(), refusing());
    let hosts = format!("{},{}", dead.address(), cluster.address());
    let url = format!("hazelcast://{hosts}/a%20b%2F%C3%A9?connect_timeout=90s");
    Client::connect(&url).await.unwrap().ping().timeout(TEST_TIMEOUT).await.unwrap();
    let blocking = move || hazelcast::blocking::Client::connect(url).unwrap().members().len();
    assert_eq!(tokio::task::spawn_blocking(blocking).await.unwrap(), 1);
}

#[time_limit::test]
async fn the_member_gets_the_decoded_password_and_nothing_else_does() {
    let (log, proxy) = (Log::capture(tracing::Level::TRACE), Proxy::start(ONE.address()).unwrap());
    let sent = Arc::new(Mutex::new(Vec::new()));
    let record = Arc::clone(&sent);
    let _rule = proxy.requests().rewrite(move |request| {
        record.lock().unwrap().extend(request.to_bytes());
        request.to_bytes()
    });
    let builder = url(&format!("hazelcast://ann:s3cret%2F:@+@{}", proxy.address()));
    let error = builder.clone().connect_timeout(TEST_TIMEOUT).connect().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Authentication);
    assert!(String::from_utf8_lossy(&sent.lock().unwrap()).contains("s3cret/:@+"));
    assert!(!format!("{error:?} {builder:?}").contains("s3cret"));
    assert_eq!(log.lines_with(&["s3cret"]), 0);
}
