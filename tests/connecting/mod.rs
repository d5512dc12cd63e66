//! What a user is told when connecting fails, and what a connection survives.

mod environment;
mod ping;
mod url;

use std::error::Error as _;
use std::io::{Read, Write};
use std::net::TcpListener;
use std::time::Duration;

use hazelcast::{Client, ErrorKind};
use hazelcast_testkit::{Cluster, Proxy, json};

use crate::support::*;

const SHORT: Duration = Duration::from_secs(2);

fn listener() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    (listener, address)
}

fn refusing() -> Proxy {
    let proxy = Proxy::start(ONE.address()).unwrap();
    proxy.refuse();
    proxy
}

#[time_limit::test]
async fn a_wrong_cluster_name_is_named() {
    let error = builder(ONE.address()).cluster_name("prod").connect().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Authentication);
    assert_mentions(&error, &[ONE.address(), "cluster name \"prod\""]);
}

#[time_limit::test]
async fn a_refused_port_and_a_silent_one_are_both_named() {
    let (refusing, (_listener, silent)) = (refusing(), listener());
    let connect = Client::builder()
        .addresses([refusing.address(), silent.clone()])
        .connect_timeout(SHORT)
        .connect();
    let error = connect.await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Connection);
    assert_mentions(&error, &[&refusing.address(), "refused", &silent, "no answer"]);
}

#[time_limit::test]
async fn a_server_that_is_not_hazelcast_is_named() {
    for (answer, name) in [
        (&b"HTTP/1.1 400 Bad Request\r\n\r\n"[..], "it is an HTTP server"),
        (b"<!DOCTYPE HTML>\n", "it is an HTTP server"),
        (b"\0\0\x06\x04\0\0\0\0\0\0\x05\0\0\x40\0", "it is an HTTP/2 server"),
        (b"\x15\x03\x03\0\x02\x02\x50", "it is a TLS server"),
        (b"SSH-2.0-OpenSSH_9.2\r\n", "it is an SSH server"),
        (b"220 mail ready\r\n", "another protocol"),
    ] {
        let (listener, address) = listener();
        std::thread::spawn(move || {
            let mut socket = listener.accept().unwrap().0;
            socket.set_nodelay(true).unwrap();
            answer.chunks(2).for_each(|piece| drop(socket.write_all(piece)));
            let _ = socket.read_to_end(&mut Vec::new());
        });
        let error = builder(&address).attempt_timeout(TEST_TIMEOUT).connect().await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Protocol);
        assert_mentions(&error, &[&address, "did not answer as a Hazelcast member", name]);
        assert!(!error.to_string().contains("max_message_size"), "{error}");
    }
}

#[time_limit::test]
async fn dead_addresses_do_not_hide_a_live_one() {
    let (refusing, (_listener, silent)) = (refusing(), listener());
    let client = builder(&refusing.address())
        .address(silent)
        .address(ONE.address())
        .connect()
        .await
        .unwrap();
    assert_eq!(client.map::<i32, i32>(&unique("found")).await.unwrap().size().await.unwrap(), 0);
}

#[time_limit::test]
async fn bad_settings_are_named() {
    let good = || builder(ONE.address());
    for (builder, word) in [
        (good().address("host:port"), "host:port"),
        (good().connect_timeout(Duration::ZERO), "connect_timeout"),
        (good().call_timeout(Duration::ZERO), "call_timeout"),
        (good().heartbeat_interval(Duration::ZERO), "heartbeat_interval"),
        (good().heartbeat_timeout(Duration::from_secs(1)), "heartbeat_timeout"),
        (good().max_calls_in_flight(0), "max_calls_in_flight"),
        (good().max_message_size(1), "max_message_size"),
    ] {
        let error = builder.connect().await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Config);
        assert_mentions(&error, &[word]);
    }
}

#[time_limit::test]
async fn the_longest_timeouts_mean_none() {
    let builder = builder(ONE.address()).connect_timeout(Duration::MAX).call_timeout(Duration::MAX);
    let client = builder.heartbeat_timeout(Duration::MAX).connect().await.unwrap();
    assert_eq!(client.map::<i32, i32>(&unique("patient")).await.unwrap().size().await.unwrap(), 0);
}

#[time_limit::test]
async fn a_silent_link_is_closed_and_replaced() {
    let (proxy, builder) = through_proxy(&ONE);
    let builder = builder.heartbeat_interval(Duration::from_millis(100)).heartbeat_timeout(SHORT);
    let map = builder.connect().await.unwrap().map::<i32, i32>(&unique("silent")).await.unwrap();
    map.set(&1, &2).await.unwrap();
    let stall = proxy.replies().of_type(MAP_GET).first(1).stall();
    assert_eq!(map.get(&1).await.unwrap(), Some(2));
    assert_eq!(stall.count(), 1);
}

#[time_limit::test]
async fn fragmented_replies_are_joined() {
    let (proxy, builder) = through_proxy(&ONE);
    let map =
        builder.connect().await.unwrap().map::<i32, String>(&unique("fragments")).await.unwrap();
    let value = |key: i32| key.to_string().repeat(10_000);
    for key in 0..20 {
        map.set(&key, &value(key)).await.unwrap();
    }
    let rule = proxy.replies().of_type(MAP_GET).interleave();
    let found = futures_util::future::try_join_all((0..20).map(|key| map.get(&key))).await.unwrap();
    assert!(found.into_iter().eq((0..20).map(|key| Some(value(key)))));
    assert_eq!(rule.count(), 20);
}

#[time_limit::test]
async fn an_exception_keeps_its_class_and_causes() {
    let client = connect(&ONE).await;
    let name = unique("throwing");
    ONE.call(0, "Throwing.addLoader", json!([name])).unwrap();
    let error = client.map::<i32, i32>(&name).await.unwrap().get(&1).await.unwrap_err();

    assert_eq!(
        (error.kind(), error.class_name()),
        (ErrorKind::Server, Some("java.lang.IllegalStateException"))
    );
    assert_eq!(error.to_string(), "java.lang.IllegalStateException: cannot load 1");
    assert!(error.stack_trace().unwrap().contains("peer.Throwing.load("));
    let cause = error.source().unwrap().downcast_ref::<hazelcast::Error>().unwrap();
    assert_eq!(cause.class_name(), Some("java.lang.ArithmeticException"));
    assert!(format!("{error:#}").ends_with("; caused by java.lang.ArithmeticException: the root"));
    assert!(!error.is_retryable());
}

#[time_limit::test(flavor = "multi_thread")]
async fn the_client_comes_back_after_a_restart_of_an_older_member() {
    let cluster = Cluster::builder().version("5.4.0").start().unwrap();
    let map = connect(&cluster).await.map::<i32, i32>("restarted").await.unwrap();
    map.set(&1, &1).await.unwrap();

    cluster.kill(0).unwrap();
    let during_outage = tokio::spawn(map.get(&1));
    cluster.restart(0).unwrap();
    assert_eq!(during_outage.await.unwrap().unwrap(), None);
    map.set(&1, &2).await.unwrap();
    assert_eq!(map.get(&1).await.unwrap(), Some(2));
}
