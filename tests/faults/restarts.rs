//! Cut links, a restarted member, a restarted cluster.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use futures_util::StreamExt;
use futures_util::future::try_join_all;
use hazelcast::{Compact, ErrorKind, LifecycleEvent, Map, MembershipEvent};
use hazelcast_testkit::{Cluster, Proxy, Scalar, json};

use super::{assert_each_event_comes_once, faulty, own_keys};
use crate::support::*;

#[derive(Compact, Debug, PartialEq)]
struct Survivor {
    lives: i32,
}

#[time_limit::test]
async fn a_subscription_outlasts_cut_links_and_can_report_them() {
    let cluster = faulty().await;
    let map = connect(&cluster).await.map::<i32, i32>(&unique("cut")).await.unwrap();
    let mut events = map.subscribe().with_values().await.unwrap();
    let mut gaps = map.subscribe().key(&-1).report_gaps().await.unwrap();
    for proxy in [&cluster.proxy().member(1), cluster.proxy()] {
        proxy.cut_all();
        let gap = gaps.next().await.unwrap().unwrap_err();
        assert_eq!((gap.kind(), gap.missed_events()), (ErrorKind::EventsMissed, None));
        eventually("both links are back", async || cluster.proxy().open_connections() == 2).await;
        drain(&mut events);
        assert_each_event_comes_once(&map, &mut events).await;
    }
}

fn drain<T>(events: &mut hazelcast::Subscription<T>) {
    while futures_util::FutureExt::now_or_never(events.next()).is_some() {}
}

#[time_limit::test(flavor = "multi_thread")]
async fn all_works_again_after_a_member_restart_and_a_full_one() {
    let cluster = Cluster::builder().members(2).proxied().start().unwrap();
    let client = connect(&cluster).await;
    let (mut lifecycle, mut membership) =
        (client.subscribe_lifecycle(), client.subscribe_members());
    let map = client.map::<i32, i32>("restarted").await.unwrap();
    let mut events = map.subscribe().with_values().await.unwrap();
    let survivors = client.map::<i32, Survivor>("survivors").await.unwrap();
    survivors.set(&1, &Survivor { lives: 9 }).await.unwrap();

    let before = client.members();
    cluster.restart(1).unwrap();
    assert_eq!(next(&mut membership).await, MembershipEvent::Left(before[1].clone()));
    let MembershipEvent::Joined(joined) = next(&mut membership).await else {
        panic!("no member joined")
    };
    assert_eq!(
        (joined.address(), joined.version(), joined.is_lite()),
        (before[1].address(), cluster.version(), false)
    );
    assert_each_event_comes_once(&map, &mut events).await;

    // The new cluster's member list and partition table start again from low versions.
    cluster.kill(0).unwrap();
    cluster.kill(1).unwrap();
    assert_eq!(next(&mut lifecycle).await, LifecycleEvent::Disconnected);
    let during_outage = tokio::spawn(survivors.set(&1, &Survivor { lives: 8 }));
    cluster.restart(1).unwrap();
    assert_eq!(next(&mut lifecycle).await, LifecycleEvent::ClusterChanged);
    assert_eq!(next(&mut lifecycle).await, LifecycleEvent::Connected);
    during_outage.await.unwrap().unwrap();
    let in_java = cluster.call(1, "Maps.show", json!(["survivors", Scalar::from(1)])).unwrap();
    assert_eq!(in_java.as_str().unwrap().replace(' ', ""), r#"{"Survivor":{"lives":8}}"#);

    cluster.restart(0).unwrap();
    eventually("it knows both members", async || client.members().len() == 2).await;
    drain(&mut events);
    assert_each_event_comes_once(&map, &mut events).await;
    for (member, key) in own_keys(&cluster).into_iter().enumerate() {
        let gets = || cluster.proxy().member(member).requests().of_type(MAP_GET).count();
        eventually("a get goes to its new owner, again and again", async || {
            let before = gets();
            try_join_all((0..20).map(|_| map.get(&key))).await.unwrap();
            gets() == before + 20
        })
        .await;
    }
}

#[time_limit::test(flavor = "multi_thread")]
async fn another_partition_count_is_adopted() {
    let other = Cluster::builder().property("hazelcast.partition.count", 7).start().unwrap();
    let (old, new) = (Proxy::start(ONE.address()).unwrap(), Proxy::start(other.address()).unwrap());
    // Members are reached only through the proxies, so that the first cluster can vanish.
    let gone = old.address();
    let builder =
        builder(&old.address()).address(new.address()).map_address(move |_| Some(gone.clone()));
    let (client, name) = (builder.connect().await.unwrap(), unique("repartitioned"));
    let map = client.map::<i32, i32>(&name).await.unwrap();
    let mut lifecycle = client.subscribe_lifecycle();

    old.refuse();
    old.cut_all();
    while next(&mut lifecycle).await != LifecycleEvent::Connected {}
    try_join_all((0..100).map(|key| map.set(&key, &key))).await.unwrap();
    let keys: Vec<_> = (0..100).map(Scalar::from).collect();
    assert_eq!(other.call(0, "Maps.getAll", json!([name, keys])).unwrap(), json!(keys));
}

/// Writes rising numbers under one key, and returns the last one acknowledged and the last one tried.
async fn keep_writing(map: Map<i32, i64>, key: i32, stop: Arc<AtomicBool>) -> (i64, i64) {
    let (mut acknowledged, mut tried) = (0, 0);
    while !stop.load(Ordering::Relaxed) {
        tried += 1;
        match map.put(&key, &tried).await {
            Ok(before) => {
                let before = before.unwrap_or(0);
                assert!(
                    (acknowledged..=tried).contains(&before),
                    "key {key} went from {acknowledged} back to {before}"
                );
                acknowledged = tried;
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::OutcomeUnknown, "{error:?}"),
        }
        // This leaves the members the processor time that they need to migrate.
        tokio::time::sleep(std::time::Duration::from_millis(100)).await;
    }
    (acknowledged, tried)
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_rolling_restart_loses_no_acknowledged_write() {
    let cluster = Cluster::builder().members(3).start().unwrap();
    let map = connect(&cluster).await.map::<i32, i64>("rolling").await.unwrap();
    let stop = Arc::new(AtomicBool::new(false));
    let writers: Vec<_> = (0..256)
        .map(|key| tokio::spawn(keep_writing(map.clone(), key, Arc::clone(&stop))))
        .collect();
    eventually("all write", async || map.size().await.unwrap() == 256).await;

    for member in 0..3 {
        cluster.stop(member).unwrap();
        cluster.restart(member).unwrap();
    }
    stop.store(true, Ordering::Relaxed);
    let ends = tokio::time::timeout(TEST_TIMEOUT, try_join_all(writers))
        .await
        .expect("a call hangs")
        .unwrap();
    for (key, (acknowledged, tried)) in (0..).zip(ends) {
        let stored = map.get(&key).await.unwrap().unwrap();
        assert!(acknowledged > 3, "key {key} had only {acknowledged} writes");
        assert!(
            (acknowledged..=tried).contains(&stored),
            "key {key} has {stored}, after {acknowledged} was acknowledged and {tried} tried"
        );
    }
}

/// Members wait for a write's backups themselves, so no acknowledgement depends on a link.
#[time_limit::test]
async fn writes_after_a_reconnect_wait_for_no_backup_timeout() {
    let cluster = faulty().await;
    let client = connect(&cluster).await;
    let map = client.map::<i32, i32>(&unique("backed-up")).await.unwrap();
    let mut lifecycle = client.subscribe_lifecycle();
    cluster.proxy().refuse();
    cluster.proxy().cut_all();
    assert_eq!(next(&mut lifecycle).await, LifecycleEvent::Disconnected);
    cluster.proxy().accept().unwrap();

    let _deaf = cluster.proxy().events().of_type(0x00_0f_02).discard();
    // One after the other, they would take 500 s if each waited for Java's 5 s.
    let writes = async {
        for key in 0..100 {
            map.set(&key, &key).await.unwrap();
        }
    };
    tokio::time::timeout(TEST_TIMEOUT, writes).await.expect("writes stall");
    assert_eq!(map.size().await.unwrap(), 100);
}
