//! Races, cut links, lost events and lost members.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use futures_util::future::join_all;

use super::*;

const ADD_ENTRY_LISTENER: i32 = 0x01_19_00;
const GET_ENTRY_VIEW: i32 = 0x01_1d_00;
const FETCH_ENTRIES: i32 = 0x01_38_00;

/// Sets and deletes the keys below 500 from several writers, and goes on until `is_over`.
async fn churn(source: &Map<i32, i64>, is_over: impl Fn() -> bool) {
    let writer = async || {
        for step in (0..).take_while(|&step| step < 300 || !is_over()) {
            let key = fastrand::i32(0..500);
            match fastrand::u8(0..3) {
                0 => source.delete(&key).await.map(drop).unwrap(),
                _ => source.set(&key, &step).await.unwrap(),
            }
        }
    };
    tokio::time::timeout(TEST_TIMEOUT, join_all((0..16).map(|_| writer()))).await.unwrap();
}

/// Watches from a thread, as a program would, that `key` is never missing. Call the result to end.
fn watch_over(kernel: &ConvMap<i32, i64>, key: i32) -> impl FnOnce() + use<> {
    let (kernel, alive) = (kernel.clone(), Arc::new(()));
    let wanted = Arc::downgrade(&alive);
    let watcher = thread::spawn(move || {
        while wanted.strong_count() > 0 {
            assert!(kernel.contains_key(&key).unwrap(), "the key was missing for a moment");
            thread::yield_now();
        }
    });
    move || {
        drop(alive);
        watcher.join().unwrap();
    }
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn it_converges_under_writes_that_race_with_the_load() {
    let pair = Pair::new(MapType::Hash, 5000).await;
    pair.source.set_all(entries(0..5000, -1)).await.unwrap();
    for _ in 0..3 {
        let mirror = pair.builder().start().unwrap();
        churn(&pair.source, || mirror.status().loads > 0).await;
        pair.converges(&mirror).await;
        assert_eq!(mirror.status().loads, 1);
    }
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn a_late_batch_does_not_undo_an_event() {
    let pair = Pair::new(MapType::Hash, 5000).await;
    pair.source.set_all(entries(0..2000, 1)).await.unwrap();
    let held = pair.proxy.replies().of_type(FETCH_ENTRIES).hold();
    let mirror = pair.builder().start().unwrap();
    held.fired(4).await;

    pair.source.delete_all(0..1000).await.unwrap();
    pair.source.set_all(entries(1000..2000, 2)).await.unwrap();
    let reads = pair.proxy.replies().of_type(GET_ENTRY_VIEW);
    eventually("all changes are read", || reads.count() == 2000).await;
    reaches(&mirror, State::Syncing, 1000).await;
    drop(held);
    synced(&mirror).await;
    assert_eq!(contents(&pair.kernel), entries(1000..2000, 2));
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn a_late_event_does_not_undo_a_clear() {
    let pair = Pair::new(MapType::Hash, 10).await;
    pair.source.set(&0, &0).await.unwrap();
    let mirror = pair.mirror().await;
    let loading = pair.proxy.replies().of_type(FETCH_ENTRIES).hold();
    let late = pair.proxy.events().of_type(ADD_ENTRY_LISTENER + 2).first(1).hold();
    pair.source.set(&1, &1).await.unwrap();
    late.fired(1).await;
    pair.source.clear().await.unwrap();
    loading.fired(1).await;

    drop(late);
    let reads = pair.proxy.replies().of_type(GET_ENTRY_VIEW);
    eventually("the late event has come", || reads.count() == 1).await;
    drop(loading);
    synced(&mirror).await;
    assert!(contents(&pair.kernel).is_empty());
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn after_a_cut_link_it_catches_up_and_never_empties_the_map() {
    let pair = Pair::new(MapType::Hash, 3000).await;
    pair.source.set_all(entries(-1..1000, 1)).await.unwrap();
    let mirror = pair.mirror().await;
    let end_watch = watch_over(&pair.kernel, -1);

    pair.proxy.refuse();
    pair.proxy.cut_all();
    reaches(&mirror, State::Disconnected, 1001).await;
    pair.source.delete_all(0..400).await.unwrap();
    pair.source.set_all(entries(800..1500, 2)).await.unwrap();
    assert_eq!(contents(&pair.kernel), entries(-1..1000, 1));

    // The link breaks once more, in the middle of the load.
    let cut = pair.proxy.replies().of_type(FETCH_ENTRIES).first(1).cut();
    pair.proxy.accept().unwrap();
    cut.fired(1).await;
    synced(&mirror).await;
    let mut expected = entries((-1..0).chain(400..800), 1);
    expected.extend(entries(800..1500, 2));
    assert_eq!(contents(&pair.kernel), expected);

    let is_over = AtomicBool::new(false);
    let cuts = async {
        for _ in 0..3 {
            let loads = mirror.status().loads;
            pair.proxy.cut_all();
            eventually("it loads again", || mirror.status().loads > loads).await;
        }
        is_over.store(true, Ordering::Relaxed);
    };
    tokio::join!(cuts, churn(&pair.source, || is_over.load(Ordering::Relaxed)));
    pair.converges(&mirror).await;
    end_watch();
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn it_loads_again_after_it_fell_behind() {
    let pair = Pair::new(MapType::Hash, 1000).await;
    let mirror = pair.builder().buffer(8).start().unwrap();
    synced(&mirror).await;
    let slow = pair.proxy.replies().of_type(GET_ENTRY_VIEW).hold();
    pair.source.set_all(entries(0..1000, 1)).await.unwrap();
    let events = pair.proxy.events().of_type(ADD_ENTRY_LISTENER + 2);
    eventually("all events have come", || events.count() == 1000).await;
    drop(slow);
    pair.converges(&mirror).await;
    assert!(mirror.status().loads > 1);
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn a_failed_load_removes_nothing_and_is_tried_again() {
    const ILLEGAL_STATE: i32 = 27;
    let pair = Pair::new(MapType::Hash, 10).await;
    pair.kernel.set(&1, &1).unwrap();
    let failing = pair
        .proxy
        .replies()
        .of_type(FETCH_ENTRIES)
        .fail(ILLEGAL_STATE, "java.lang.IllegalStateException");
    let mirror = pair.builder().start().unwrap();
    eventually("the failure is reported", || mirror.status().error.is_some()).await;
    assert_eq!((mirror.status().state, contents(&pair.kernel)), (State::Syncing, entries([1], 1)));
    drop(failing);
    assert!(synced(&mirror).await.error.is_none() && contents(&pair.kernel).is_empty());
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn it_follows_a_cluster_that_grows_and_loses_data() {
    let cluster = Cluster::builder().config("map: {fragile: {backup-count: 0}}").start().unwrap();
    let (client, kernel) = (connect(&cluster).await, kernel(MapType::Hash, 2000));
    let source = client.map::<i32, i64>("fragile").await.unwrap();
    source.set_all(entries(0..2000, -1)).await.unwrap();
    let mirror = Mirror::builder(&client, "fragile", &kernel).start().unwrap();

    let growth = thread::spawn(move || cluster.add_member().map(|_| cluster));
    churn(&source, || growth.is_finished()).await;
    let cluster = growth.join().unwrap().unwrap();
    converges(&source, &kernel, &mirror).await;

    cluster.kill(1).unwrap();
    cluster.wait_until_safe().unwrap();
    converges(&source, &kernel, &mirror).await;
    assert!((1..1500).contains(&contents(&kernel).len()));
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn it_is_not_in_sync_while_one_of_two_links_is_down() {
    let cluster = Cluster::builder().members(2).proxied().start().unwrap();
    let (client, kernel) = (connect(&cluster).await, kernel(MapType::Hash, 100));
    let source = client.map::<i32, i64>("half-heard").await.unwrap();
    let mirror = Mirror::builder(&client, source.name(), &kernel).start().unwrap();
    synced(&mirror).await;

    // Without a new subscription, the mirror stays as the cut leaves it.
    let held = cluster.proxy().requests().of_type(ADD_ENTRY_LISTENER).hold();
    cluster.proxy().member(1).refuse();
    cluster.proxy().member(1).cut_all();
    reaches(&mirror, State::Syncing, 0).await;

    drop(held);
    source.set_all(entries(0..50, 1)).await.unwrap();
    converges(&source, &kernel, &mirror).await;
}
