//! Subscriptions to a map.

use std::collections::HashMap;
use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast::map::EventKind::*;
use hazelcast::{Compact, ErrorKind, Routing};
use hazelcast_testkit::{Cluster, json};

use super::entries::new_map;
use crate::support::*;

const ADD_LISTENER: i32 = 0x01_19_00;

fn listeners(map: &str) -> u64 {
    ONE.call(0, "Listeners.onMap", json!([map])).unwrap().as_u64().unwrap()
}

#[time_limit::test]
async fn each_change_gives_its_kind_and_values() {
    let map = new_map::<i32, i32>().await;
    let mut events = map.subscribe().with_values().await.unwrap();
    let mut expect = async |kind, key, value, old| {
        let event = next(&mut events).await;
        assert_eq!(event.affected_entries(), 1);
        assert_eq!((event.kind(), event.into_parts()), (kind, (key, value, old)));
    };
    map.set(&1, &10).await.unwrap();
    expect(Added, Some(1), Some(10), None).await;
    map.put(&1, &11).await.unwrap();
    expect(Updated, Some(1), Some(11), Some(10)).await;
    map.remove(&1).await.unwrap();
    expect(Removed, Some(1), None, Some(11)).await;
    map.set(&1, &12).ttl(Duration::from_secs(1)).await.unwrap();
    expect(Added, Some(1), Some(12), None).await;
    eventually("it expired", async || map.get(&1).await.unwrap().is_none()).await;
    expect(Expired, Some(1), None, Some(12)).await;

    map.set(&1, &13).await.unwrap();
    expect(Added, Some(1), Some(13), None).await;
    map.evict(&1).await.unwrap();
    expect(Evicted, Some(1), None, Some(13)).await;
    map.set(&1, &14).await.unwrap();
    expect(Added, Some(1), Some(14), None).await;
    map.evict_all().await.unwrap();
    expect(EvictAll, None, None, None).await;
    map.set(&1, &15).await.unwrap();
    expect(Added, Some(1), Some(15), None).await;
    map.clear().await.unwrap();
    expect(ClearAll, None, None, None).await;
}

#[time_limit::test]
async fn a_merge_carries_the_value_that_came_in() {
    let (client, name) = (connect(&ONE).await, unique("merged"));
    let map = client.map::<i32, i32>(&name).await.unwrap();
    let mut events = map.subscribe().with_values().kinds([Merged]).await.unwrap();
    ONE.call(0, "Listeners.publishMerge", json!([name, 1, 2, 3])).unwrap();
    let event = next(&mut events).await;
    assert_eq!(
        (event.kind(), event.key(), event.value(), event.merging_value()),
        (Merged, Some(&1), Some(&2), Some(&3))
    );
    assert_eq!(event.member_id(), client.members()[0].id());
}

#[time_limit::test]
async fn a_subscription_keeps_to_its_key_and_kinds() {
    let map = new_map::<String, i32>().await;
    let mut of_key = map.subscribe().key("b").await.unwrap();
    let mut removals = map.subscribe().kinds([Removed]).await.unwrap();
    map.set("a", &1).await.unwrap();
    map.set("b", &2).await.unwrap();
    map.remove("b").await.unwrap();

    assert_eq!(next(&mut of_key).await.into_parts(), (Some("b".to_owned()), None, None));
    assert_eq!(next(&mut of_key).await.kind(), Removed);
    assert_eq!(next(&mut removals).await.kind(), Removed);
    assert_eq!(map.subscribe().kinds([]).await.unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(map.subscribe().buffer(0).await.unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[time_limit::test]
async fn events_of_three_members_come_once_and_in_order_per_key() {
    for routing in [Routing::AllMembers, Routing::SingleMember] {
        let client = builder(THREE.address()).routing(routing).connect().await.unwrap();
        let map = client.map::<i32, i32>(&unique("ordered")).await.unwrap();
        let mut events = map.subscribe().with_values().await.unwrap();
        for round in 0..20 {
            try_join_all((0..50).map(|key| map.set(&key, &round))).await.unwrap();
        }
        let mut seen = HashMap::<i32, Vec<i32>>::new();
        for _ in 0..1000 {
            let (key, value, _) = next(&mut events).await.into_parts();
            seen.entry(key.unwrap()).or_default().push(value.unwrap());
        }
        assert!(seen.values().all(|values| values.iter().copied().eq(0..20)), "{seen:?}");
    }
}

#[time_limit::test]
async fn a_slow_subscriber_stalls_nothing_and_learns_what_it_missed() {
    let map = new_map::<i32, i32>().await;
    let mut slow = map.subscribe().with_values().buffer(10).await.unwrap();
    let mut quick = map.subscribe().with_values().await.unwrap();
    for value in 0..100 {
        map.set(&1, &value).await.unwrap();
    }
    while next(&mut quick).await.value() != Some(&99) {}

    for value in 0..10 {
        assert_eq!(next(&mut slow).await.value(), Some(&value));
    }
    let error = slow.next().await.unwrap().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::EventsMissed);
    // The last event may have come after there was room again.
    let missed = i32::try_from(error.missed_events().unwrap()).unwrap();
    map.set(&1, &100).await.unwrap();
    assert!(missed >= 80);
    assert_eq!(next(&mut slow).await.value(), Some(&(10 + missed)));
}

#[time_limit::test]
async fn an_unreadable_event_is_an_error_and_the_stream_goes_on() {
    let map = new_map::<i32, i32>().await;
    let mut events = map.subscribe().with_values().await.unwrap();
    map.cast::<i32, String>().set(&1, "text").await.unwrap();
    map.delete(&1).await.unwrap();
    assert_eq!(events.next().await.unwrap().unwrap_err().kind(), ErrorKind::Serialization);
    assert_eq!(next(&mut events).await.kind(), Removed);
}

#[time_limit::test]
async fn a_compact_key_of_a_subscription_reaches_the_cluster_first() {
    #[derive(Compact, Debug, PartialEq)]
    struct SubscribedKey {
        id: i32,
    }
    let map = new_map::<SubscribedKey, i32>().await;
    let mut events = map.subscribe().key(&SubscribedKey { id: 1 }).await.unwrap();
    map.set(&SubscribedKey { id: 1 }, &1).await.unwrap();
    assert_eq!(next(&mut events).await.key(), Some(&SubscribedKey { id: 1 }));
}

#[time_limit::test]
async fn dropping_a_subscription_or_its_call_removes_the_listener() {
    let (proxy, builder) = through_proxy(&ONE);
    let map = builder.connect().await.unwrap().map::<i32, i32>(&unique("dropped")).await.unwrap();
    let events = map.subscribe().await.unwrap();
    assert_eq!(listeners(map.name()), 1);
    drop(events);
    eventually("it is removed", async || listeners(map.name()) == 0).await;

    let hold = proxy.replies().of_type(ADD_LISTENER).hold();
    let pending = tokio::spawn(map.subscribe());
    fired(&hold, 1).await;
    pending.abort();
    assert!(pending.await.is_err());
    assert_eq!(listeners(map.name()), 1);
    drop(hold);
    eventually("the late one is removed", async || listeners(map.name()) == 0).await;
}

#[time_limit::test]
async fn a_refused_subscription_gives_the_members_error() {
    let (proxy, builder) = through_proxy(&ONE);
    let map = builder.connect().await.unwrap().map::<i32, i32>(&unique("refused")).await.unwrap();
    let _refuse =
        proxy.requests().of_type(ADD_LISTENER).fail(64, "java.security.AccessControlException");
    assert_eq!(map.subscribe().await.unwrap_err().kind(), ErrorKind::PermissionDenied);
}

#[time_limit::test]
async fn shutdown_ends_the_stream() {
    let client = connect(&ONE).await;
    let mut events =
        client.map::<i32, i32>(&unique("ended")).await.unwrap().subscribe().await.unwrap();
    client.shutdown().await;
    assert_eq!(events.next().await.unwrap().unwrap_err().kind(), ErrorKind::Closed);
    assert!(events.next().await.is_none());
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_crash_without_backups_reports_the_lost_partitions() {
    let cluster =
        Cluster::builder().members(2).config("map: {fragile: {backup-count: 0}}").start().unwrap();
    let client = connect(&cluster).await;
    let map = client.map::<i32, i32>("fragile").await.unwrap();
    try_join_all((0..100).map(|key| map.set(&key, &key))).await.unwrap();
    let mut losses = map.subscribe_partition_lost().await.unwrap();

    cluster.kill(1).unwrap();
    let lost = next(&mut losses).await;
    assert!(lost.partition() < 271);
    assert_eq!(lost.member_id(), client.members()[0].id());
}

#[time_limit::test]
async fn members_filter_by_a_predicate_alone_or_with_a_key() {
    let map = new_map::<i32, i32>().await;
    let large = || hazelcast::predicate::this().ge(100);
    let mut any_key = map.subscribe().with_values().filter(large()).await.unwrap();
    let mut one_key = map.subscribe().with_values().filter(large()).key(&2).await.unwrap();
    for (key, value) in [(1, 1), (1, 100), (2, 2), (2, 200)] {
        map.set(&key, &value).await.unwrap();
    }
    let mut values =
        [next(&mut any_key).await, next(&mut any_key).await].map(|event| event.into_parts().1);
    values.sort_unstable();
    assert_eq!(values, [Some(100), Some(200)]);
    assert_eq!(next(&mut one_key).await.into_parts(), (Some(2), Some(200), Some(2)));
}
