//! The query cache against real members.

mod faults;
mod following;
mod limits;
#[path = "../release.rs"]
mod release;
#[expect(dead_code, reason = "most of it is for the main tests")]
#[path = "../support.rs"]
mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use hazelcast::map::QueryCacheState;
use hazelcast::predicate::{Predicate, this};
use hazelcast::{Client, Map, QueryCache};
use hazelcast_testkit::Cluster;

use crate::support::{TEST_TIMEOUT, connect, unique};

static MEMBER: LazyLock<Cluster> = LazyLock::new(|| {
    let config = "map: {objects-*: {in-memory-format: OBJECT}}";
    Cluster::builder().customize("Processors").config(config).start().unwrap()
});

const NEVER: Duration = Duration::MAX;

fn positive() -> Predicate {
    this().gt(0_i64)
}

/// A new map in which each of the keys from 1 to `count` is its own value.
async fn filled(client: &Client, prefix: &str, count: i64) -> Map<i64, i64> {
    let map = client.map(&unique(prefix)).await.unwrap();
    map.set_all((1..=count).map(|key| (key, key))).await.unwrap();
    map
}

/// A cache without the periodic checks, which would hide a fault in what is under test.
async fn unchecked(map: &Map<i64, i64>) -> QueryCache<i64, i64> {
    map.query_cache(positive()).reconciliation_interval(NEVER).reload_interval(NEVER).await.unwrap()
}

/// The same map through a client without a proxy.
async fn direct(map: &Map<i64, i64>) -> Map<i64, i64> {
    connect(&MEMBER).await.map(map.name()).await.unwrap()
}

fn contents(cache: &QueryCache<i64, i64>) -> BTreeMap<i64, i64> {
    cache.iter().map(|(key, value)| (key, *value)).collect()
}

/// Waits until the cache is in sync, and has what a query gives.
async fn converges(cache: &QueryCache<i64, i64>, map: &Map<i64, i64>, after: &str) {
    let started = Instant::now();
    loop {
        let stored = BTreeSet::from_iter(map.entries_where(positive()).await.unwrap());
        let (state, cached) = (cache.state(), BTreeSet::from_iter(contents(cache)));
        if state == QueryCacheState::InSync && cached == stored && cache.len() == stored.len() {
            return;
        }
        assert!(
            started.elapsed() < TEST_TIMEOUT,
            "after {after} the cache is {state:?} ({:?}), lacks {:?}, and wrongly has {:?}",
            cache.error(),
            &stored - &cached,
            &cached - &stored,
        );
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}
