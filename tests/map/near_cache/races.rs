//! Reads that overlap a change never leave the old value in the cache.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::*;
use crate::map::batches::MAP_GET_ALL;

/// Has `change` run while the replies to a `get` of key 1 and a `get_all` of key 2 are on their way.
async fn overtake(
    cluster: &Cluster,
    settings: NearCache,
    change: impl AsyncFnOnce(&Map<i32, i64>),
) {
    let (proxy, builder) = through_proxy(cluster);
    let (_client, map) = cached(builder, settings).await;
    map.put_all([(1, 10), (2, 10)]).await.unwrap();
    let rules = [MAP_GET, MAP_GET_ALL].map(|read| proxy.replies().of_type(read).first(1).hold());
    let reads = (tokio::spawn(map.get(&1)), tokio::spawn(map.get_all([2])));
    for rule in &rules {
        fired(rule, 1).await;
    }
    change(&map).await;
    drop(rules);
    assert_eq!(reads.0.await.unwrap().unwrap(), Some(10));
    assert_eq!(reads.1.await.unwrap().unwrap(), [(2, 10)]);
    assert_eq!(map.get_all([1, 2]).await.unwrap(), []);
}

#[time_limit::test]
async fn a_write_overtakes_a_read() {
    overtake(&ONE, deaf(), async |map| map.delete_all([1, 2]).await.unwrap()).await;
    overtake(&ONE, deaf(), async |map| map.clear().await.unwrap()).await;
}

#[time_limit::test]
async fn an_invalidation_overtakes_a_read() {
    overtake(&PROMPT, NearCache::default(), async |map| {
        let other = other(&PROMPT, map).await;
        for key in [1, 2] {
            other.delete(&key).await.unwrap();
            // Invalidations keep their order only within a partition.
            let marker = same_partition(key);
            warm(map, marker, None).await;
            other.set(&marker, &1).await.unwrap();
            sees(map, marker, Some(1)).await;
        }
    })
    .await;
}

#[time_limit::test]
async fn a_write_that_runs_after_it_was_dropped_is_read() {
    let (proxy, builder) = through_proxy(&ONE);
    let (_client, map) = cached(builder, deaf()).await;
    let rule = proxy.requests().of_type(MAP_PUT).hold();
    tokio::select! {
        result = map.put(&1, &10) => panic!("the put gave {result:?}"),
        () = fired(&rule, 1) => {}
    }
    assert_eq!(map.get(&1).await.unwrap(), None);
    warm(&map, 2, None).await;
    drop(rule);
    sees(&other(&ONE, &map).await, 1, Some(10)).await;
    assert_eq!(map.get(&1).await.unwrap(), Some(10));
}

#[time_limit::test(flavor = "multi_thread", worker_threads = 3)]
async fn a_writer_reads_its_writes_among_busy_readers() {
    let (_client, map) = cached(builder(ONE.address()), deaf().max_entries(2)).await;
    let stop = Arc::new(AtomicBool::new(false));
    let readers = [1, 1, 1, 2, 3].map(|key| {
        let (map, stop) = (map.clone(), Arc::clone(&stop));
        tokio::spawn(async move {
            while !stop.load(Ordering::Relaxed) {
                map.get(&key).await.unwrap();
                map.size().await.unwrap();
            }
        })
    });
    for value in 0..1000 {
        map.set(&1, &value).await.unwrap();
        for _ in 0..2 {
            assert_eq!(map.get(&1).await.unwrap(), Some(value));
        }
    }
    stop.store(true, Ordering::Relaxed);
    for reader in readers {
        reader.await.unwrap();
    }
    assert!(statistics(&map).hits > 0);
}
