//! The stream that removes.

use hazelcast::Map;
use hazelcast_testkit::Proxy;

use super::*;

const REMOVE_IF_SAME: i32 = 0x01_08_00;

/// A map of the numbers 0 and 1, through a proxy and directly.
async fn two_entries() -> (Proxy, Map<i64, i64>, Map<i64, i64>) {
    let direct = numbers(&connect(&ONE).await, 2).await;
    let (proxy, builder) = through_proxy(&ONE);
    (proxy, builder.connect().await.unwrap().map(direct.name()).await.unwrap(), direct)
}

#[time_limit::test]
async fn only_what_is_yielded_is_removed() {
    let map = numbers(&connect(&ONE).await, 200).await;
    let (mut drain, mut taken) = (map.drain(), Vec::new());
    for _ in 0..50 {
        taken.push(impatiently(&mut drain).await.unwrap().unwrap());
    }
    drop(drain);
    assert_eq!(map.size().await.unwrap(), 150);

    let (left, right) = tokio::join!(all(map.drain()), all(map.drain()));
    assert_eq!(sorted([taken, left, right].concat()), Vec::from_iter((0..200).map(|n| (n, n))));
    assert!(map.is_empty().await.unwrap());
}

#[time_limit::test]
async fn a_value_that_changed_since_its_fetch_is_the_one_yielded() {
    let (proxy, map, direct) = two_entries().await;
    let held = proxy.requests().of_type(REMOVE_IF_SAME).hold();
    let drained = tokio::spawn(all(map.drain()));
    fired(&held, 1).await;
    direct.set(&0, &10).await.unwrap();
    direct.set(&1, &11).await.unwrap();
    drop(held);
    assert_eq!(drained.await.unwrap(), [(0, 10), (1, 11)]);
}

#[time_limit::test]
async fn a_stream_dropped_in_mid_removal_puts_the_entry_back() {
    let (proxy, map, direct) = two_entries().await;
    let held = proxy.replies().of_type(REMOVE_IF_SAME).hold();
    let mut drain = map.drain();
    tokio::select! {
        item = drain.next() => panic!("{item:?} came without its reply"),
        () = fired(&held, 1) => {}
    }
    assert_eq!(direct.size().await.unwrap(), 1);
    drop((drain, held));
    eventually("the entry is back", async || direct.size().await.unwrap() == 2).await;
    assert_eq!(sorted(direct.entries().await.unwrap()), [(0, 0), (1, 1)]);
}

#[time_limit::test]
async fn a_lost_reply_does_not_lose_its_entry() {
    let (proxy, map, direct) = two_entries().await;
    let _cut = proxy.replies().of_type(REMOVE_IF_SAME).first(1).cut();
    let items = map.drain().map_err(|error| error.kind()).collect::<Vec<_>>().await;
    let [Ok(first), Err(ErrorKind::OutcomeUnknown), Ok(second)] = items[..] else {
        panic!("{items:?}")
    };
    assert_eq!(sorted([first, second]), [(0, 0), (1, 1)]);
    assert!(direct.is_empty().await.unwrap());
}

#[time_limit::test]
async fn redo_does_not_repeat_a_removal() {
    let (direct, (proxy, builder)) = (numbers(&connect(&ONE).await, 1).await, through_proxy(&ONE));
    let map =
        builder.redo(true).connect().await.unwrap().map::<i64, i64>(direct.name()).await.unwrap();
    let _cut = proxy.replies().of_type(REMOVE_IF_SAME).first(1).cut();
    assert_eq!(next(&mut map.drain()).await, (0, 0));
}

#[time_limit::test]
async fn values_that_java_cannot_compare_are_drained_too() {
    let map = filled(&connect(&ONE).await, "objects", [(1, vec![7u8])]).await;
    assert_eq!(all(map.drain()).await, [(1, vec![7])]);
    assert!(map.is_empty().await.unwrap());
}

#[time_limit::test]
async fn shutdown_ends_the_stream_and_leaves_the_rest() {
    let (direct, client) = (numbers(&connect(&ONE).await, 2000).await, connect(&ONE).await);
    let mut drain = client.map::<i64, i64>(direct.name()).await.unwrap().drain();
    next(&mut drain).await;
    client.shutdown().await;
    assert_eq!(drain.next().await.unwrap().unwrap_err().kind(), ErrorKind::Closed);
    assert!(drain.next().await.is_none());
    assert_eq!(direct.size().await.unwrap(), 1999);
}
