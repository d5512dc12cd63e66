//! What a query cache holds, and what reading it allocates.

use std::time::Instant;

use allocation_counter::measure;
use hazelcast::predicate::always;
use hazelcast::{Client, Map, QueryCache};
use hazelcast_testkit::{Cluster, json};
use tokio::runtime::{Builder, Runtime};

use crate::MEMBER;

const VALUE_SIZE: usize = 100;

fn filled(cluster: &Cluster, entries: i64) -> (Runtime, Map<i64, String>) {
    let runtime = Builder::new_current_thread().enable_all().build().unwrap();
    let client = runtime.block_on(Client::connect(cluster.address())).unwrap();
    let map = runtime.block_on(client.map(&format!("queried-{entries}"))).unwrap();
    let value = "v".repeat(VALUE_SIZE);
    runtime.block_on(map.set_all((0..entries).map(|key| (key, &value)))).unwrap();
    (runtime, map)
}

/// A cache of the whole map, and its bytes for each entry.
fn load(runtime: &Runtime, map: &Map<i64, String>) -> (QueryCache<i64, String>, usize) {
    let mut cache = None;
    let held = measure(|| cache = Some(runtime.block_on(map.query_cache(always())).unwrap()));
    let cache = cache.unwrap();
    let bytes = usize::try_from(held.bytes_current).unwrap() / cache.len();
    (cache, bytes)
}

#[time_limit::test]
fn an_entry_keeps_no_reply_alive_and_a_read_allocates_nothing() {
    let (runtime, map) = filled(&MEMBER, 20_000);
    let (cache, bytes) = load(&runtime, &map);
    assert!(bytes < VALUE_SIZE + 150, "an entry takes {bytes} bytes");
    let read = || (0..300).for_each(|key| assert!(cache.get(&key).is_some()));
    assert_eq!(measure(read).count_total, 0);
}

#[time_limit::test]
#[ignore = "prints the figures of docs/query-cache.md"]
fn beside_java() {
    let cluster = Cluster::builder().full_jit().jvm_arg("-Xmx3g").start().unwrap();
    let peer = cluster.peer_with(&["QueryCaches"]).unwrap();
    for entries in [100_000, 1_000_000] {
        let (runtime, map) = filled(&cluster, entries);
        let started = Instant::now();
        let (cache, bytes) = load(&runtime, &map);
        println!("{entries} entries, Rust: {bytes} bytes each, {:?}", started.elapsed());
        assert_eq!(cache.len() as i64, entries);
        for format in ["BINARY", "OBJECT"] {
            let result = peer.call("QueryCaches.measure", json!([map.name(), format])).unwrap();
            let [count, millis, bytes]: [i64; 3] = serde_json::from_value(result).unwrap();
            println!("{entries} entries, Java {format}: {} bytes each, {millis} ms", bytes / count);
            assert_eq!(count, entries);
        }
    }
}
