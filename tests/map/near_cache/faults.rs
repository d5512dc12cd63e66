//! Lost invalidations, cut links and restarts leave nothing stale.

use std::time::Duration;

use hazelcast::ErrorKind;

use super::*;

const ADD_INVALIDATION_LISTENER: i32 = 0x01_3f_00;
const INVALIDATION: i32 = 0x01_3f_02;
const FETCH_METADATA: i32 = 0x01_3d_00;
const ACCESS_CONTROL: i32 = 64;

/// Without reconciliation, which would repair what these tests look for.
fn unreconciled() -> NearCache {
    NearCache::default().reconciliation_interval(Duration::ZERO)
}

#[time_limit::test]
async fn reconciliation_repairs_one_lost_invalidation_and_keeps_the_rest() {
    let (proxy, builder) = through_proxy(&PROMPT);
    let settings = NearCache::default().reconciliation_interval(Duration::from_millis(200));
    let (_client, map) = cached(builder, settings).await;
    warm(&map, 1, None).await;
    warm(&map, 2, None).await;
    let rule = proxy.events().of_type(INVALIDATION).discard();
    other(&PROMPT, &map).await.set(&1, &10).await.unwrap();
    fired(&rule, 1).await;
    sees(&map, 1, Some(10)).await;

    let rounds = || proxy.replies().of_type(FETCH_METADATA).count();
    let so_far = rounds();
    eventually("two more rounds", async || rounds() > so_far + 2).await;
    map.get_all([1, 2]).await.unwrap();
    assert_eq!(statistics(&map).misses, 3);
}

#[time_limit::test]
async fn the_next_invalidation_of_its_partition_shows_a_lost_one() {
    let (proxy, builder) = through_proxy(&PROMPT);
    let (_client, map) = cached(builder, unreconciled()).await;
    let other = other(&PROMPT, &map).await;
    warm(&map, 1, None).await;
    let rule = proxy.events().of_type(INVALIDATION).first(1).discard();
    other.set(&1, &10).await.unwrap();
    fired(&rule, 1).await;
    assert_eq!(map.get(&1).await.unwrap(), None);
    other.set(&same_partition(1), &0).await.unwrap();
    sees(&map, 1, Some(10)).await;
}

#[time_limit::test]
async fn partitions_whose_sequence_no_member_reports_are_invalidated() {
    let (proxy, builder) = through_proxy(&PROMPT);
    let settings = NearCache::default().reconciliation_interval(Duration::from_millis(200));
    let (_client, map) = cached(builder, settings).await;
    warm(&map, 1, None).await;
    let _rules = [
        proxy.events().of_type(INVALIDATION).discard(),
        proxy
            .requests()
            .of_type(FETCH_METADATA)
            .fail(ACCESS_CONTROL, "java.security.AccessControlException"),
    ];
    other(&PROMPT, &map).await.set(&1, &10).await.unwrap();
    sees(&map, 1, Some(10)).await;
}

#[time_limit::test]
async fn a_refused_listener_fails_the_handle() {
    let (proxy, builder) = through_proxy(&PROMPT);
    let client = builder.near_cache("default", unreconciled()).connect().await.unwrap();
    let (name, listens) = (unique("near"), proxy.requests().of_type(ADD_INVALIDATION_LISTENER));
    let rule = listens.fail(ACCESS_CONTROL, "java.security.AccessControlException");
    let error = client.map::<i32, i64>(&name).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::PermissionDenied);
    drop(rule);
    eventually("it is tried again", async || client.map::<i32, i64>(&name).await.is_ok()).await;
}

#[time_limit::test]
async fn nothing_is_cached_from_a_cut_until_the_listener_is_back() {
    let (proxy, builder) = through_proxy(&PROMPT);
    let (_client, map) = cached(builder, unreconciled()).await;
    let other = other(&PROMPT, &map).await;
    warm(&map, 1, None).await;
    let lost = proxy.events().of_type(INVALIDATION).cut();
    let listening = proxy.requests().of_type(ADD_INVALIDATION_LISTENER).hold();
    other.set(&1, &10).await.unwrap();
    fired(&listening, 1).await;
    drop(lost);
    assert_eq!(map.get(&1).await.unwrap(), Some(10));
    other.set(&1, &20).await.unwrap();
    assert_eq!(map.get(&1).await.unwrap(), Some(20));

    drop(listening);
    warm(&map, 1, Some(20)).await;
    other.set(&1, &30).await.unwrap();
    sees(&map, 1, Some(30)).await;
}

#[time_limit::test(flavor = "multi_thread", worker_threads = 1)]
async fn restarts_leave_nothing_stale() {
    let cluster = prompt().members(2).proxied().start().unwrap();
    let (_client, map) = cached(builder(cluster.address()), unreconciled()).await;
    let other = other(&cluster, &map).await;
    let keys = 0..50;
    let write = async |value| other.put_all(keys.clone().map(|key| (key, value))).await.unwrap();
    let follows = async |value| {
        write(value).await;
        for key in keys.clone() {
            sees(&map, key, Some(value)).await;
            warm(&map, key, Some(value)).await;
        }
    };
    follows(1).await;

    let unheard = cluster.proxy().member(1).events().of_type(INVALIDATION).discard();
    write(2).await;
    fired(&unheard, 1).await;
    cluster.restart(1).unwrap();
    drop(unheard);
    for key in keys.clone() {
        warm(&map, key, Some(2)).await;
    }
    follows(3).await;

    for member in 0..2 {
        cluster.kill(member).unwrap();
    }
    cluster.restart(0).unwrap();
    assert_eq!(map.get_all(keys.clone()).await.unwrap(), []);
    for key in keys.clone() {
        warm(&map, key, None).await;
    }
    follows(4).await;
}
