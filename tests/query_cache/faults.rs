//! Lost events, lost links and lost members leave nothing stale.

use futures_util::FutureExt;
use hazelcast::map::QueryCacheChange::{Entered, Left};
use hazelcast::predicate::always;
use hazelcast::{ErrorKind, Routing};
use hazelcast_testkit::{Proxy, json};

use crate::release::older_than;
use crate::support::*;
use crate::*;

const CREATE_PUBLISHER: i32 = 0x16_01_00;
const MAKE_PUBLISHABLE: i32 = 0x16_03_00;
const DESTROY_PUBLISHER: i32 = 0x16_06_00;
const EVENT: i32 = 0x16_04_02;
const BATCH_EVENT: i32 = 0x16_04_03;
const FETCH_WITH_QUERY: i32 = 0x01_40_00;

async fn proxied(count: i64) -> (Proxy, Map<i64, i64>) {
    let (proxy, builder) = through_proxy(&MEMBER);
    (proxy, filled(&builder.connect().await.unwrap(), "proxied", count).await)
}

/// Sets key 1 to each of `values`, and loses the events.
async fn lose(proxy: &Proxy, map: &Map<i64, i64>, values: std::ops::Range<i64>) {
    let rule = proxy.events().of_type(EVENT).discard();
    for value in values.clone() {
        map.set(&1, &value).await.unwrap();
    }
    fired(&rule, values.count()).await;
}

#[time_limit::test]
async fn writes_during_the_load_win_over_its_older_rows() {
    let (proxy, map) = proxied(300).await;
    let held = proxy.replies().of_type(FETCH_WITH_QUERY).hold();
    let cache = tokio::spawn(
        map.query_cache(positive()).reconciliation_interval(NEVER).reload_interval(NEVER),
    );
    fired(&held, 16).await;
    for key in 1..=300 {
        match key % 3 {
            0 => map.delete(&key).await.unwrap(),
            1 => map.set(&key, &-1).await.unwrap(),
            _ => map.set(&key, &(key + 1000)).await.unwrap(),
        }
    }
    map.set_all((2..=300).step_by(6).map(|key| (key, 0))).await.unwrap();
    eventually("the events", async || proxy.events().of_type(EVENT).count() >= 300).await;
    drop(held);
    let cache = cache.await.unwrap().unwrap();
    converges(&cache, &map, "writes during the load").await;
    assert_eq!(cache.len(), 50);
}

#[time_limit::test]
async fn an_event_that_the_members_held_back_does_not_outlast_a_later_set_all() {
    let (proxy, map) = proxied(0).await;
    let other = direct(&map).await;
    let hold = || proxy.requests().of_type(MAKE_PUBLISHABLE).first(1).hold();
    let first = hold();
    let cache = tokio::spawn(async move { unchecked(&map).await });
    fired(&first, 1).await;
    other.set(&1, &1).await.unwrap();
    let second = hold();
    drop(first);
    fired(&second, 1).await;
    other.set(&2, &1).await.unwrap();
    drop(second);
    let cache = cache.await.unwrap();

    other.set_all([(1, -1), (2, -1)]).await.unwrap();
    converges(&cache, &other, "set_all").await;
    // An event in each partition brings out those that were held back.
    other.set_all((3..3000).map(|key| (key, 1))).await.unwrap();
    converges(&cache, &other, "late events").await;
}

#[time_limit::test]
async fn replayed_events_do_not_outlast_a_later_set_all() {
    let (proxy, map) = proxied(1).await;
    let call = map.query_cache(positive()).reload_interval(NEVER);
    let cache = call.reconciliation_interval(Duration::from_secs(3)).await.unwrap();
    lose(&proxy, &map, 2..5).await;
    map.set_all([(1, -1)]).await.unwrap();
    eventually("they are replayed", async || proxy.events().of_type(BATCH_EVENT).count() > 0).await;
    // Its reply follows the batch.
    map.get(&1).await.unwrap();
    converges(&cache, &map, "a replay").await;
}

#[time_limit::test]
async fn a_gap_has_only_its_partition_loaded() {
    let (proxy, map) = proxied(1).await;
    let cache = unchecked(&map).await;
    let fetches = || proxy.requests().of_type(FETCH_WITH_QUERY).count();
    let before = fetches();
    lose(&proxy, &map, 2..5).await;
    map.set(&1, &5).await.unwrap();
    converges(&cache, &map, "a gap").await;
    assert_eq!(fetches(), before + 1);
}

#[time_limit::test]
async fn the_last_events_are_replayed() {
    let (proxy, map) = proxied(1).await;
    let call = map.query_cache(positive()).reload_interval(NEVER);
    let cache = call.reconciliation_interval(Duration::from_millis(500)).await.unwrap();
    lose(&proxy, &map, 2..5).await;
    converges(&cache, &map, "lost events").await;
}

#[time_limit::test]
async fn an_audit_finds_what_is_too_old_to_replay() {
    let (proxy, map) = proxied(1).await;
    let call = map.query_cache(positive()).replay_buffer(2);
    let cache = call.reload_interval(Duration::from_secs(2)).await.unwrap();
    lose(&proxy, &map, 2..40).await;
    converges(&cache, &map, "many lost events").await;
}

#[time_limit::test]
async fn gaps_in_one_partition_do_not_keep_the_others_from_their_audit() {
    let (proxy, map) = proxied(2).await;
    let call = map.query_cache(positive()).reconciliation_interval(NEVER);
    let cache = call.reload_interval(Duration::from_secs(2)).await.unwrap();
    // A whole load now takes many times as long as the pause between two gaps.
    let _slow = proxy.replies().of_type(FETCH_WITH_QUERY).delay(Duration::from_millis(20));
    let (lost, other) = (proxy.events().of_type(EVENT).first(1).discard(), direct(&map).await);
    other.delete(&2).await.unwrap();
    fired(&lost, 1).await;
    eventually("the lost removal is found", async || {
        lose(&proxy, &other, 2..3).await;
        other.set(&1, &1).await.unwrap();
        tokio::time::sleep(Duration::from_millis(50)).await;
        !cache.contains_key(&2)
    })
    .await;
}

#[time_limit::test]
async fn a_reload_keeps_the_entries_and_tells_only_what_differs() {
    let (proxy, map) = proxied(1000).await;
    let (cache, other) = (unchecked(&map).await, direct(&map).await);
    let (mut changes, kept) = (cache.changes(), cache.get(&3).unwrap());
    proxy.refuse();
    proxy.cut_all();
    eventually("it is stale", async || cache.state() == QueryCacheState::Stale).await;
    assert_eq!(cache.error().unwrap().kind(), ErrorKind::Connection);
    other.delete(&1).await.unwrap();
    other.set(&2000, &1).await.unwrap();

    let held = proxy.replies().of_type(FETCH_WITH_QUERY).first(1).hold();
    let before = proxy.replies().of_type(FETCH_WITH_QUERY).count();
    proxy.accept().unwrap();
    eventually("all other partitions are loaded", async || {
        assert!(cache.len() >= 1000);
        proxy.replies().of_type(FETCH_WITH_QUERY).count() >= before + 270
    })
    .await;
    assert_eq!(cache.state(), QueryCacheState::Stale);
    drop(held);
    converges(&cache, &other, "a lost link").await;
    assert_eq!(next(&mut changes).await, Entered { key: 2000, value: 1.into() });
    assert_eq!(next(&mut changes).await, Left { key: 1, old_value: 1.into() });
    assert!(changes.next().now_or_never().is_none());
    assert!(std::sync::Arc::ptr_eq(&kept, &cache.get(&3).unwrap()));
    let held = || MEMBER.call(0, "QueryCaches.held", json!([map.name()])).unwrap();
    eventually("the first publisher is gone", async || held() == json!([2, 2])).await;
}

#[time_limit::test]
async fn a_cancelled_call_leaves_nothing_on_the_members() {
    let (proxy, map) = proxied(1).await;
    let held = proxy.requests().of_type(CREATE_PUBLISHER).hold();
    let call = tokio::spawn(map.query_cache(always()));
    fired(&held, 1).await;
    call.abort();
    assert!(call.await.is_err());
    map.get(&1).await.unwrap();
    drop(held);
    let destroyed = || proxy.replies().of_type(DESTROY_PUBLISHER).count();
    eventually("it is destroyed", async || destroyed() == 1).await;
    assert_eq!(MEMBER.call(0, "QueryCaches.held", json!([map.name()])).unwrap(), json!([0, 0]));
}

#[time_limit::test]
async fn a_member_that_gets_its_partitions_late_is_told_to_publish() {
    if older_than("5.4", "a member cannot be demoted") {
        return;
    }
    let cluster = Cluster::builder().members(3).start().unwrap();
    cluster.call(2, "Health.demote", json!([])).unwrap();
    let (proxy, builder) = through_proxy(&cluster);
    let client = builder.connect().await.unwrap();
    let map = filled(&client, "late", 1000).await;
    client.partitions().owner(0).await.unwrap();
    let cache = unchecked(&map).await;

    let told = proxy.replies().of_type(MAKE_PUBLISHABLE);
    let before = told.count();
    cluster.call(2, "Health.promote", json!([])).unwrap();
    eventually("the new owner is told", async || told.count() > before).await;
    map.set_all((1..=1000).map(|key| (key, 7))).await.unwrap();
    converges(&cache, &map, "late migration").await;
}

#[time_limit::test(flavor = "multi_thread", worker_threads = 2)]
async fn it_follows_migration_a_dead_member_and_a_restart() {
    let cluster = Cluster::builder().start().unwrap();
    let map = filled(&connect(&cluster).await, "moving", 1000).await;
    let single = builder(cluster.address()).routing(Routing::SingleMember).connect().await.unwrap();
    let caches = [unchecked(&map).await, unchecked(&single.map(map.name()).await.unwrap()).await];
    let check = async |after: &str, value: i64| {
        for cache in &caches {
            converges(cache, &map, after).await;
        }
        // Events flow again in every partition.
        map.set_all((1..=1000).map(|key| (key, value - key % 2 * 10))).await.unwrap();
        for cache in &caches {
            converges(cache, &map, &format!("writes after {after}")).await;
            assert_eq!(cache.len(), 500);
        }
    };
    check("the load", 1).await;
    let writer = map.clone();
    let writes = tokio::spawn(async move {
        for value in 0_i64.. {
            writer.set(&(value % 1000 + 1), &(value % 7 - 2)).await.unwrap();
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
    });
    cluster.add_member().unwrap();
    writes.abort();
    assert!(writes.await.unwrap_err().is_cancelled());
    check("migration", 2).await;
    cluster.kill(0).unwrap();
    cluster.wait_until_safe().unwrap();
    check("a dead member", 3).await;
    cluster.kill(1).unwrap();
    cluster.restart(0).unwrap();
    eventually("both are empty", async || caches.iter().all(QueryCache::is_empty)).await;
    check("a restart", 4).await;
}
