//! Hits, limits, and the changes of others.

use std::time::Duration;

use hazelcast::ErrorKind;

use super::*;
use crate::release::older_than;

#[time_limit::test]
async fn handles_share_one_cache_whose_hits_send_nothing() {
    let (proxy, builder) = through_proxy(&ONE);
    let (client, map) = cached(builder, deaf()).await;
    let second = client.map::<i32, i64>(map.name()).await.unwrap();
    map.set(&1, &10).await.unwrap();
    for handle in [&map, &second, &map.raw().cast()] {
        assert_eq!(handle.get(&1).timeout(TEST_TIMEOUT).await.unwrap(), Some(10));
        assert_eq!(handle.get(&2).await.unwrap(), None);
    }
    assert_eq!(proxy.requests().of_type(MAP_GET).count(), 2);
    second.delete(&1).await.unwrap();

    let plain = client.map::<i32, i64>(&unique("plain")).await.unwrap();
    assert_eq!(plain.near_cache_statistics(), None);
    let [all] = &client.statistics().near_caches[..] else { panic!("there is one cache") };
    assert_eq!(
        (&*all.name, all.entries, all.hits, all.misses, all.invalidations),
        (map.name(), 1, 4, 2, 1)
    );

    let name = map.name().to_owned();
    drop((map, second));
    assert_eq!(client.map::<i32, i64>(&name).await.unwrap().get(&2).await.unwrap(), None);
    assert_eq!(proxy.requests().of_type(MAP_GET).count(), 2);
}

#[time_limit::test]
async fn get_all_reads_and_fills_the_cache() {
    let (_client, map) = cached(builder(ONE.address()), deaf()).await;
    map.put_all([(1, 10), (2, 20)]).await.unwrap();
    map.get(&1).await.unwrap();
    map.get(&3).await.unwrap();
    let mut found = map.get_all(1..=3).await.unwrap();
    found.sort_unstable();
    assert_eq!(found, [(1, 10), (2, 20)]);
    assert_eq!(map.get(&2).await.unwrap(), Some(20));
    assert_eq!((statistics(&map).hits, statistics(&map).misses), (3, 3));
}

#[time_limit::test]
async fn a_guard_reads_past_the_cache() {
    let (_client, map) = cached(builder(ONE.address()), deaf()).await;
    warm(&map, 1, None).await;
    other(&ONE, &map).await.set(&1, &10).await.unwrap();
    assert_eq!(map.lock(&1).await.unwrap().get().await.unwrap(), Some(10));
    assert_eq!(map.get(&1).await.unwrap(), None);
}

#[time_limit::test]
async fn the_size_limit_is_exact() {
    for limit in [1, 100, usize::MAX] {
        let (_client, map) = cached(builder(ONE.address()), deaf().max_entries(limit)).await;
        map.put_all((0..300).map(|key| (key, 0))).await.unwrap();
        assert_eq!(map.get_all(0..300).await.unwrap().len(), 300);
        let kept = limit.min(300);
        assert_eq!(
            (statistics(&map).entries, statistics(&map).evictions),
            (kept, 300 - kept as u64)
        );
    }
}

#[time_limit::test]
async fn reads_reset_max_idle_but_not_ttl() {
    let life = Duration::from_secs(2);
    let (_client, aging) = cached(builder(ONE.address()), deaf().ttl(life / 2)).await;
    let (_client, idling) = cached(builder(ONE.address()), deaf().max_idle(life)).await;
    warm(&aging, 1, None).await;
    other(&ONE, &aging).await.set(&1, &10).await.unwrap();
    sees(&aging, 1, Some(10)).await;
    assert!(statistics(&aging).expirations > 0);

    warm(&idling, 1, None).await;
    warm(&idling, 2, None).await;
    eventually("the idle entry is freed", async || {
        idling.get(&1).await.unwrap();
        statistics(&idling).expirations > 0
    })
    .await;
    assert_eq!((statistics(&idling).entries, statistics(&idling).misses), (1, 2));
}

#[time_limit::test]
async fn a_batch_of_invalidations_from_java_drops_only_its_keys() {
    let (_client, map) = cached(builder(ONE.address()), NearCache::default()).await;
    for key in 0..200 {
        warm(&map, key, None).await;
    }
    // A member sends a batch once it has a hundred.
    for key in 0..100 {
        let entry = json!([map.name(), Scalar::from(key), Scalar::from(7_i64)]);
        ONE_PEER.call("Maps.put", entry).unwrap();
    }
    eventually("all are dropped", async || statistics(&map).invalidations == 100).await;
    assert_eq!(map.get_all(0..200).await.unwrap().len(), 100);
    assert_eq!(statistics(&map).misses, 300);
}

#[time_limit::test]
async fn the_changes_of_others_are_seen() {
    let (_client, map) = cached(builder(PROMPT.address()), NearCache::default()).await;
    let other = other(&PROMPT, &map).await;
    warm(&map, 1, None).await;
    other.set(&1, &10).await.unwrap();
    sees(&map, 1, Some(10)).await;
    warm(&map, 1, Some(10)).await;
    other.clear().await.unwrap();
    sees(&map, 1, None).await;

    if older_than("5.7", "members send no invalidation when an entry expires") {
        return;
    }
    other.set(&2, &20).ttl(Duration::from_secs(2)).await.unwrap();
    map.get(&2).await.unwrap();
    sees(&map, 2, None).await;
}

#[time_limit::test]
async fn a_destroyed_map_gets_a_new_invalidation_listener() {
    if older_than("5.4", "members may never report on the map again") {
        return;
    }
    let settings = NearCache::default().reconciliation_interval(Duration::ZERO);
    let (_client, map) = cached(builder(PROMPT.address()), settings).await;
    let other = other(&PROMPT, &map).await;
    for destroyer in [&other, &map] {
        other.set(&1, &10).await.unwrap();
        sees(&map, 1, Some(10)).await;
        warm(&map, 1, Some(10)).await;
        destroyer.destroy().await.unwrap();
        sees(&map, 1, None).await;
        warm(&map, 1, None).await;
    }
    other.set(&1, &20).await.unwrap();
    sees(&map, 1, Some(20)).await;
}

#[time_limit::test]
async fn the_cache_of_a_destroyed_map_goes_with_its_last_handle() {
    let (client, map) = cached(builder(ONE.address()), NearCache::default()).await;
    map.destroy().await.unwrap();
    drop(map);
    eventually("it is freed", async || client.statistics().near_caches.is_empty()).await;
}

#[time_limit::test]
async fn a_closed_client_has_no_hits() {
    let (client, map) = cached(builder(ONE.address()), deaf()).await;
    warm(&map, 1, None).await;
    let early = map.get(&1);
    client.shutdown().await;
    assert_eq!(early.await.unwrap_err().kind(), ErrorKind::Closed);
    assert_eq!(map.get(&1).await.unwrap_err().kind(), ErrorKind::Closed);
    assert_eq!(map.get_all([1]).await.unwrap_err().kind(), ErrorKind::Closed);
}

#[time_limit::test]
async fn a_loop_of_hits_lets_other_tasks_run() {
    let (_client, map) = cached(builder(ONE.address()), deaf()).await;
    warm(&map, 1, None).await;
    let neighbour = tokio::spawn(async {});
    for _ in 0..10_000 {
        map.get(&1).await.unwrap();
    }
    assert!(neighbour.is_finished());
}

#[time_limit::test]
async fn bad_settings_are_named() {
    let empty = builder(ONE.address()).near_cache("tiny", NearCache::default().max_entries(0));
    assert_mentions(&empty.connect().await.unwrap_err(), &["max_entries", "tiny"]);

    let tied = builder(ONE.address()).near_cache("t*", deaf()).near_cache("*d", deaf());
    let error = tied.connect().await.unwrap().map::<i32, i32>("tied").await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Config);
    assert_mentions(&error, &["t*", "*d", "tied"]);
}

#[time_limit::test]
fn the_blocking_client_has_a_cache_too() {
    let builder = hazelcast::blocking::Client::builder().address(ONE.address());
    let client =
        builder.connect_timeout(TEST_TIMEOUT).near_cache("default", deaf()).connect().unwrap();
    let map = client.map::<String, i32>(&unique("near")).unwrap();
    map.set("a", &1).unwrap();
    for _ in 0..1000 {
        assert_eq!(map.get("a").unwrap(), Some(1));
    }
    assert_eq!(map.near_cache_statistics().unwrap().hits, 999);
}
