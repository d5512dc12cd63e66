//! Counts what a read allocates.

use allocation_counter::measure;
use hazelcast::{Client, Map, NearCache};
use tokio::runtime::{Builder, Runtime};

use crate::MEMBER;

const READS: u64 = 300;

/// The allocations of [`READS`] reads, beside one each for the value. The runtime has just this
/// thread, so those of the client's own tasks count too.
fn overhead(runtime: &Runtime, map: &Map<String, String>, key: &str) -> u64 {
    let read = || {
        runtime.block_on(async {
            for _ in 0..READS {
                assert_eq!(map.get(key).await.unwrap().as_deref(), Some("value"));
            }
        });
    };
    runtime.block_on(map.set(key, "value")).unwrap();
    read();
    // A heartbeat or a sweep may fall into a round, but not into all.
    (0..5).map(|_| measure(read).count_total).min().unwrap() - READS
}

#[time_limit::test]
fn a_hit_allocates_only_its_value_and_a_plain_get_at_most_twice_more() {
    let runtime = Builder::new_current_thread().enable_all().build().unwrap();
    let expiring = NearCache::default().ttl(std::time::Duration::MAX);
    let builder = Client::builder().address(MEMBER.address()).near_cache("cached", expiring);
    let client = runtime.block_on(builder.connect()).unwrap();
    let [cached, plain] =
        ["cached", "plain"].map(|name| runtime.block_on(client.map(name)).unwrap());

    assert_eq!(overhead(&runtime, &cached, "key"), 0);
    assert_eq!(overhead(&runtime, &cached, &"long".repeat(1000)), 0);
    let plain = overhead(&runtime, &plain, "key");
    assert!(plain <= 2 * READS, "{READS} plain gets allocated {plain} times beside their values");
}

#[time_limit::test]
fn a_shared_hit_allocates_nothing() {
    let runtime = Builder::new_current_thread().enable_all().build().unwrap();
    let builder = Client::builder().address(MEMBER.address());
    let deaf = NearCache::default().invalidate_on_change(false);
    let client = runtime.block_on(builder.near_cache("shared", deaf).connect()).unwrap();
    let map = runtime.block_on(client.map::<i32, String>("shared")).unwrap();
    runtime.block_on(map.set(&1, "value")).unwrap();
    let read = || assert!(runtime.block_on(map.get_shared(&1)).unwrap().is_some());
    assert_eq!((0..5).map(|_| measure(read).count_total).min(), Some(0));
}

#[time_limit::test]
fn large_writes_reuse_their_buffers() {
    let runtime = Builder::new_current_thread().enable_all().build().unwrap();
    let client = runtime.block_on(Client::connect(MEMBER.address())).unwrap();
    let map = runtime.block_on(client.map::<i32, String>("large-writes")).unwrap();
    let values = [("a", 3_000_000), ("b", 2_000_000)].map(|(text, size)| text.repeat(size));
    let write = |value: &String| measure(|| runtime.block_on(map.set(&1, value)).unwrap());
    let least = values.iter().cycle().take(6).map(|value| write(value).bytes_total).min().unwrap();
    assert!(least < 100_000, "a write allocated {least} bytes");
    assert!(runtime.block_on(map.get(&1)).unwrap().as_ref() == Some(&values[1]));
}
