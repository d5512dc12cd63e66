//! `update`, `get_or_load`, lock extensions and leader election. A binary of its own, which builds quickly.

mod election;
mod expiry;
mod extend;
mod load;
mod member_loss;
#[path = "../support.rs"]
#[allow(dead_code, reason = "the main test binary uses the rest")]
mod support;
mod update;
mod views;

use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use hazelcast::{Client, Map};
use hazelcast_testkit::Cluster;

const SECOND: Duration = Duration::from_secs(1);
const MINUTE: Duration = Duration::from_secs(60);
const HOUR: Duration = Duration::from_secs(3600);

const MAP_REPLACE_IF_SAME: i32 = 0x01_05_00;
const MAP_TRY_LOCK: i32 = 0x01_11_00;
const MAP_UNLOCK: i32 = 0x01_13_00;
const MAP_PUT_WITH_MAX_IDLE: i32 = 0x01_44_00;
const MAP_PUT_IF_ABSENT_WITH_MAX_IDLE: i32 = 0x01_46_00;

/// It holds Near Cache invalidations back for longer than any test runs.
static MEMBER: LazyLock<Cluster> = LazyLock::new(|| {
    Cluster::builder()
        .config("map: {objects-*: {in-memory-format: OBJECT}}")
        .property("hazelcast.map.invalidation.batch.size", 1_000_000)
        .property("hazelcast.map.invalidation.batchfrequency.seconds", 3600)
        .start()
        .unwrap()
});

async fn open<V: Send + 'static>(client: &Client, name: &str) -> Map<String, V> {
    client.map(name).await.unwrap()
}

/// A new map, on a client of its own.
async fn new_map<V: Send + 'static>(prefix: &str) -> Map<String, V> {
    open(&support::connect(&MEMBER).await, &support::unique(prefix)).await
}

/// The same map through another client.
async fn elsewhere<V: Send + 'static>(map: &Map<String, V>) -> Map<String, V> {
    open(&support::connect(&MEMBER).await, map.name()).await
}

async fn expiration<V>(map: &Map<String, V>, key: &str) -> Option<SystemTime> {
    map.cast::<String, hazelcast::Data>().entry_view(key).await.unwrap().unwrap().expiration_time
}
