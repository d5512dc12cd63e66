//! Discovery through servers on loopback, in front of real members and beside the Java client.
//!
//! Every test names its server, so that none falls back on the address of a real service.

#[path = "../release.rs"]
mod release;
#[allow(dead_code)]
#[path = "../support.rs"]
mod support;

mod api_server;
mod cloud;
mod custom;
mod files;
mod http;
mod java;
mod kubernetes;
mod kubernetes_faults;

use std::sync::LazyLock;

use hazelcast::discovery::{DiscoveredMember, Discovery};
use hazelcast::{Client, ClientBuilder, ConfigFile, Error, ErrorKind, Result};
use hazelcast_testkit::Cluster;
use serde_json::{Value, json};
use tempfile::NamedTempFile;

use self::support::*;

/// No error, log line or `Debug` output may hold it.
const TOKEN: &str = "hunter2";

/// Two members that a client reaches at the addresses which they advertise.
static INSIDE: LazyLock<Cluster> = LazyLock::new(|| Cluster::builder().members(2).start().unwrap());

/// Two members that advertise addresses at which nothing listens.
static OUTSIDE: LazyLock<Cluster> = LazyLock::new(|| {
    Cluster::builder().members(2).proxied().customize("PodAddresses").start().unwrap()
});

/// What a member of [`OUTSIDE`] advertises, as PodAddresses.java has it, and where it can be reached.
fn outside(member: usize) -> (String, String) {
    let public = OUTSIDE.addresses().remove(member);
    let port = split(&public).1;
    (format!("127.2.{}.{}:{port}", port / 256, port % 256), public)
}

fn split(address: &str) -> (&str, u16) {
    let (host, port) = address.rsplit_once(':').unwrap();
    (host, port.parse().unwrap())
}

fn discovering(discovery: impl Discovery) -> ClientBuilder {
    patient().discovery(discovery)
}

fn patient() -> ClientBuilder {
    let builder = Client::builder().connect_timeout(TEST_TIMEOUT).attempt_timeout(TEST_TIMEOUT);
    builder.discovery_timeout(TEST_TIMEOUT)
}

/// A client that has a connection to both members, and can use them.
async fn connected_to_both(builder: ClientBuilder) -> Client {
    let client = builder.connect().await.unwrap();
    eventually("both links are up", async || client.statistics().connections == 2).await;
    let map = client.map::<i32, i32>(&unique("found")).await.unwrap();
    for key in 0..10 {
        assert_eq!(map.put(&key, &key).await.unwrap(), None);
    }
    client
}

/// Each member as `own` or `own public`, sorted.
async fn found(discovery: &impl Discovery<Error = Error>) -> Vec<String> {
    let describe = |member: DiscoveredMember| match member.public_address() {
        Some(public) => format!("{} {public}", member.address()),
        None => member.address().to_owned(),
    };
    sorted(discovery.discover().await.unwrap().into_iter().map(describe))
}

fn sorted(items: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    items
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(outcome: Result<T>, kind: ErrorKind, words: &[&str]) {
    let error = outcome.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert_mentions(&error, words);
    assert!(!format!("{error:?}").contains(TOKEN), "{error:?}");
}

/// A config file with these settings. JSON is YAML too.
fn file(settings: &Value) -> NamedTempFile {
    text_file(&json!({"hazelcast-client": settings}).to_string())
}

fn text_file(text: &str) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    file
}

fn config(file: &NamedTempFile) -> ConfigFile {
    ConfigFile::new(file.path()).environment(false)
}
