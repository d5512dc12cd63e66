//! Dynamic configuration, against real members and the Java client.

mod effects;
mod java;
mod refusals;
mod restarts;
#[allow(dead_code)]
#[path = "../support.rs"]
mod support;

use std::sync::LazyLock;
use std::time::Duration;

use hazelcast_testkit::Cluster;

const STATIC: &str = "
split-brain-protection:
  two: {enabled: true, minimum-cluster-size: 2}
map:
  static:
    backup-count: 3
    map-store: {class-name: a.Store, properties: {password: members-secret}}
";

static MEMBER: LazyLock<Cluster> =
    LazyLock::new(|| Cluster::builder().config(STATIC).start().unwrap());

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}
