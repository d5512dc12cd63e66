//! JCache, against real members and Java's `CacheManager`.

mod calls;
mod events;
mod expiry;
mod opening;
#[allow(dead_code)]
#[path = "../support.rs"]
mod support;

use std::env::join_paths;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;

use hazelcast::{Cache, Client, Routing};
use hazelcast_testkit::{Cluster, ClusterBuilder, artifact, json};
use serde_json::Value;

use self::support::*;

const HOUR: Duration = Duration::from_secs(3600);

/// Two members, so that calls and events pass from one to the other.
static TWO: LazyLock<Cluster> = LazyLock::new(|| members().members(2).start().unwrap());

/// Caches.java is not among the testkit's sources, as those compile without JCache's classes.
static CLASSES: LazyLock<PathBuf> = LazyLock::new(|| {
    let classes = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("jcache");
    let jars = ["com.hazelcast:hazelcast:5.7.0", "javax.cache:cache-api:1.1.1"];
    let output = Command::new("javac")
        .args(["--release", "17", "-proc:none", "-Xlint:all,-classfile", "-Werror", "-cp"])
        .arg(join_paths(jars.map(|jar| artifact(jar).unwrap())).unwrap())
        .arg("-d")
        .arg(&classes)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/jcache/Caches.java"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    classes
});

fn members() -> ClusterBuilder {
    Cluster::builder().jcache().class_path(&*CLASSES).customize("Caches")
}

fn java(method: &str, arguments: Value) -> Value {
    TWO.peer().unwrap().call(&format!("Caches.{method}"), arguments).unwrap()
}

async fn new_cache(client: &Client) -> Cache<String, String> {
    client.cache(&unique("cache")).await.unwrap()
}

/// A client that reaches half of the partitions only through the other member.
async fn single_member() -> Client {
    builder(TWO.address()).routing(Routing::SingleMember).connect().await.unwrap()
}

fn pairs(count: usize) -> Vec<(String, String)> {
    (0..count).map(|number| (format!("k{number:05}"), format!("v{number}"))).collect()
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}
