//! Silence and slowness, on one link or at the handshake.

use std::time::Duration;

use hazelcast::{Backoff, ErrorKind, LifecycleEvent};
use hazelcast_testkit::Cluster;

use super::{AUTHENTICATE, faulty, own_keys};
use crate::support::*;

const MOMENT: Duration = Duration::from_millis(300);

#[time_limit::test]
async fn a_stalled_member_delays_only_its_own_keys() {
    let cluster = faulty().await;
    let keys = own_keys(&cluster);
    let builder = builder(cluster.address())
        .max_calls_in_flight(4)
        .heartbeat_interval(Duration::from_millis(100));
    let client = builder.connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("stalled")).await.unwrap();
    let mut events = map.subscribe().await.unwrap();

    let stall = cluster.proxy().member(1).replies().stall();
    let stuck: Vec<_> = (0..100).map(|_| tokio::spawn(map.get(&keys[1]))).collect();
    fired(&stall, 1).await;
    map.set(&keys[0], &1).await.unwrap();
    assert_eq!(next(&mut events).await.key(), Some(&keys[0]));
    eventually("calls without a key avoid it", async || {
        futures_util::future::try_join_all((0..20).map(|_| map.size().timeout(MOMENT)))
            .await
            .is_ok()
    })
    .await;
    assert!(stuck.iter().all(|task| !task.is_finished()));

    drop(stall);
    for task in stuck {
        assert_eq!(task.await.unwrap().unwrap(), None);
    }
}

/// Java has backups acknowledge to the client, and a write stalls for 5 s if that is lost.
#[time_limit::test]
async fn a_write_waits_for_no_backup_acknowledgement_after_a_reconnect() {
    /// In a reply's first frame, the number of acknowledgements that are yet to come.
    const BACKUP_ACKS: usize = 12;

    let cluster = faulty().await;
    let (keys, client) = (own_keys(&cluster), connect(&cluster).await);
    let map = client.map::<i32, i32>(&unique("backed-up")).await.unwrap();
    let mut lifecycle = client.subscribe_lifecycle();
    cluster.proxy().cut_all();
    while next(&mut lifecycle).await != LifecycleEvent::Connected {}
    eventually("both links are back", async || client.statistics().connections == 2).await;

    let (report, pending) = std::sync::mpsc::channel();
    let _watch = cluster.proxy().replies().of_type(MAP_PUT).rewrite(move |reply| {
        report.send(reply.frames[0].content[BACKUP_ACKS]).unwrap();
        reply.to_bytes()
    });
    let _deaf = cluster.proxy().events().discard();
    for key in &keys {
        map.put(key, &1).await.unwrap();
    }
    assert_eq!(pending.try_iter().collect::<Vec<_>>(), [0, 0]);
}

#[time_limit::test]
async fn a_dead_link_is_redialed_one_try_at_a_time_and_the_others_are_left_alone() {
    let cluster = faulty().await;
    let (keys, [healthy, broken]) =
        (own_keys(&cluster), [0, 1].map(|member| cluster.proxy().member(member)));
    let backoff = Backoff::default().initial(Duration::from_millis(50)).multiplier(2.0).jitter(0.1);
    let client = builder(cluster.address()).backoff(backoff).connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("redialed")).await.unwrap();
    eventually("both links are up", async || cluster.proxy().open_connections() == 2).await;
    let handshakes = healthy.requests().of_type(AUTHENTICATE).count();

    let (started, refuse) =
        (std::time::Instant::now(), broken.requests().of_type(AUTHENTICATE).cut());
    broken.cut_all();
    while refuse.count() < 4 {
        assert_eq!(map.get(&keys[1]).await.unwrap(), None);
        assert!(broken.open_connections() <= 1);
    }
    // A lower bound, which a slow machine cannot break: 50, 100 and 200 ms, less jitter.
    assert!(started.elapsed() >= MOMENT);
    drop(refuse);
    eventually("the link is back", async || client.statistics().connections == 2).await;
    assert_eq!(healthy.requests().of_type(AUTHENTICATE).count(), handshakes);
}

#[time_limit::test]
async fn a_handshake_that_dies_or_goes_silent_is_tried_again() {
    let (proxy, builder) = through_proxy(&ONE);
    let cut = proxy.requests().of_type(AUTHENTICATE).first(1).cut();
    let silence = proxy.replies().of_type(AUTHENTICATE).first(1).discard();
    builder.attempt_timeout(Duration::from_secs(2)).connect().await.unwrap();
    assert_eq!((cut.count(), silence.count()), (1, 1));
}

#[time_limit::test]
async fn a_call_that_timed_out_in_the_queue_is_never_sent() {
    let (proxy, builder) = through_proxy(&ONE);
    let map = builder
        .max_calls_in_flight(1)
        .connect()
        .await
        .unwrap()
        .map::<i32, i32>(&unique("queued"))
        .await
        .unwrap();
    let hold = proxy.replies().of_type(MAP_GET).hold();
    let ahead = tokio::spawn(map.get(&1));
    fired(&hold, 1).await;
    assert_eq!(map.put(&1, &1).timeout(MOMENT).await.unwrap_err().kind(), ErrorKind::Timeout);

    drop(hold);
    ahead.await.unwrap().unwrap();
    assert_eq!((map.get(&1).await.unwrap(), proxy.requests().of_type(MAP_PUT).count()), (None, 0));
}

#[time_limit::test]
async fn a_calls_own_timeout_replaces_the_clients() {
    let (proxy, builder) = through_proxy(&ONE);
    let client = builder.call_timeout(MOMENT).connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("own")).timeout(TEST_TIMEOUT).await.unwrap();
    let _slow = proxy.replies().of_type(MAP_GET).delay(MOMENT * 3);
    assert_eq!(map.get(&1).timeout(TEST_TIMEOUT).await.unwrap(), None);
    assert_eq!(map.get(&1).await.unwrap_err().kind(), ErrorKind::Timeout);

    let _lost = proxy.replies().of_type(MAP_PUT).discard();
    let error = map.put(&1, &1).ttl(TEST_TIMEOUT).timeout(MOMENT * 2).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutcomeUnknown);
    assert_mentions(&error, &["Map.put timed out after 600ms"]);
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_client_that_only_listens_is_not_dropped() {
    let cluster = Cluster::builder()
        .property("hazelcast.client.max.no.heartbeat.seconds", 4)
        .start()
        .unwrap();
    let with_pings_every = |interval| {
        builder(cluster.address()).heartbeat_interval(interval).heartbeat_timeout(Duration::MAX)
    };
    let listener = with_pings_every(MOMENT).connect().await.unwrap();
    let mut events = listener.map::<i32, i32>("quiet").await.unwrap().subscribe().await.unwrap();
    let mut lifecycle = listener.subscribe_lifecycle();

    // When the member drops a later client that does not ping, it would have dropped this one.
    let mute = with_pings_every(TEST_TIMEOUT * 2).connect().await.unwrap();
    next(&mut mute.subscribe_lifecycle()).await;
    mute.map::<i32, i32>("quiet").await.unwrap().set(&1, &1).await.unwrap();
    assert_eq!(next(&mut events).await.key(), Some(&1));
    assert!(futures_util::FutureExt::now_or_never(next(&mut lifecycle)).is_none());
}
