//! The Near Cache.

mod faults;
mod own_writes;
mod races;
mod reads;
mod shared;

use std::sync::LazyLock;

use hazelcast::{Client, ClientBuilder, Map, NearCache, NearCacheStatistics};
use hazelcast_testkit::{Cluster, ClusterBuilder, Scalar, json};

use crate::support::*;

/// Sends each invalidation at once, where [`ONE`] holds them back for up to ten seconds.
static PROMPT: LazyLock<Cluster> = LazyLock::new(|| prompt().start().unwrap());

fn prompt() -> ClusterBuilder {
    Cluster::builder().property("hazelcast.map.invalidation.batch.enabled", "false")
}

/// A cache that hears of nobody's writes, so that no invalidation can hide a fault.
fn deaf() -> NearCache {
    NearCache::default().invalidate_on_change(false)
}

async fn cached(builder: ClientBuilder, settings: NearCache) -> (Client, Map<i32, i64>) {
    let client = builder.near_cache("near-*", settings).connect().await.unwrap();
    let map = client.map(&unique("near")).await.unwrap();
    (client, map)
}

/// The same map through a client without a cache.
async fn other(cluster: &Cluster, map: &Map<i32, i64>) -> Map<i32, i64> {
    connect(cluster).await.map(map.name()).await.unwrap()
}

fn statistics<K, V>(map: &Map<K, V>) -> NearCacheStatistics {
    map.near_cache_statistics().unwrap()
}

/// Reads `key` until that is a hit, and checks the value each time.
async fn warm(map: &Map<i32, i64>, key: i32, expected: Option<i64>) {
    eventually("the key is cached", async || {
        let hits = statistics(map).hits;
        assert_eq!(map.get(&key).await.unwrap(), expected);
        statistics(map).hits > hits
    })
    .await;
}

async fn sees(map: &Map<i32, i64>, key: i32, expected: Option<i64>) {
    let what = format!("the key {key} is seen as {expected:?}");
    eventually(&what, async || map.get(&key).await.unwrap() == expected).await;
}

/// Another key in the partition of `key`.
fn same_partition(key: i32) -> i32 {
    let keys: Vec<_> = (key..key + 3000).map(Scalar::from).collect();
    let owners = PROMPT.call(0, "Partitions.owners", json!([keys])).unwrap();
    let mut others = (key..).zip(owners.as_array().unwrap()).skip(1);
    others.find(|(_, owner)| **owner == owners[0]).unwrap().0
}
