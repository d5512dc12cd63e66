//! Loading, events, and the mirror's end.

use hazelcast::NearCache;
use hazelcast_bpf::{Conversion, ErrorKind};

use super::*;
use crate::support::{HASHES, fails, roomy};

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn it_loads_over_what_is_there_and_follows_each_kind_of_change() {
    for map_type in HASHES {
        let pair = Pair::new(map_type, roomy(map_type, 6000)).await;
        pair.source.set_all(entries(0..5000, 1)).await.unwrap();
        pair.kernel.set_batch([(0, 9), (-1, 9)]).unwrap();
        let mirror = pair.mirror().await;
        let Status { state, entries: count, left_out, loads, error, .. } = mirror.status();
        assert_eq!(
            (state, count, left_out, loads, error.is_none()),
            (State::InSync, 5000, 0, 1, true)
        );
        assert_eq!(contents(&pair.kernel), entries(0..5000, 1));

        pair.source.set_all([(5000, 2), (1, 2)]).await.unwrap();
        pair.source.delete(&2).await.unwrap();
        pair.source.evict(&3).await.unwrap();
        pair.converges(&mirror).await;
        assert_eq!(mirror.status().loads, 1);

        pair.source.evict_all().await.unwrap();
        pair.source.set(&7, &7).await.unwrap();
        pair.converges(&mirror).await;
    }
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn an_expired_entry_goes() {
    let pair = Pair::new(MapType::Hash, 10).await;
    let _mirror = pair.mirror().await;
    pair.source.set(&1, &1).await.unwrap();
    pair.shows(1, Some(1)).await;
    pair.source.set_ttl(&1, Duration::from_secs(1)).await.unwrap();
    pair.shows(1, None).await;
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn in_an_array_an_absent_entry_is_zero() {
    let pair = Pair::new(MapType::Array, 4).await;
    pair.kernel.set(&3, &9).unwrap();
    pair.source.set_all([(0, 5), (1, 6), (4, 7)]).await.unwrap();
    let mirror = pair.mirror().await;
    assert_eq!(Vec::from_iter(contents(&pair.kernel).into_values()), [5, 6, 0, 0]);
    assert_eq!(mirror.left_out()[0].error.kind(), ErrorKind::IndexOutOfRange);

    pair.source.delete_all([0, 4]).await.unwrap();
    reaches(&mirror, State::InSync, 1).await;
    assert_eq!(Vec::from_iter(contents(&pair.kernel).into_values()), [0, 6, 0, 0]);
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn it_follows_a_map_that_is_destroyed_again_and_again() {
    let pair = Pair::new(MapType::Hash, 10).await;
    let mirror = pair.mirror().await;
    for key in 0..3 {
        pair.source.set(&key, &1).await.unwrap();
        pair.converges(&mirror).await;
        pair.source.destroy().await.unwrap();
        reaches(&mirror, State::InSync, 0).await;
    }
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn its_reads_pass_by_a_near_cache() {
    let pair = Pair::new(MapType::Hash, 10).await;
    let (name, builder) = (pair.source.name(), Client::builder().address(ONE.address()));
    let client = builder.near_cache(name, NearCache::default()).connect().await.unwrap();
    let mirror = Mirror::builder(&client, name, &pair.kernel).start().unwrap();
    synced(&mirror).await;
    for value in 0..5 {
        pair.source.set(&1, &value).await.unwrap();
        pair.shows(1, Some(value)).await;
    }
    let cache = &client.statistics().near_caches[0];
    assert_eq!((cache.hits, cache.misses), (0, 0));
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn writes_of_others_are_undone_in_time() {
    let pair = Pair::new(MapType::Hash, 10).await;
    pair.source.set_all(entries(0..3, 1)).await.unwrap();
    let mirror = pair.builder().reconciliation_interval(Duration::from_millis(50)).start().unwrap();
    synced(&mirror).await;
    pair.kernel.set_batch([(0, 9), (7, 9)]).unwrap();
    pair.kernel.delete(&1).unwrap();
    pair.converges(&mirror).await;
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn a_dropped_mirror_unsubscribes_and_leaves_the_entries() {
    const REMOVE_ENTRY_LISTENER: i32 = 0x01_1a_00;
    let pair = Pair::new(MapType::Hash, 10).await;
    pair.source.set(&1, &1).await.unwrap();
    drop(pair.mirror().await);
    pair.source.set(&1, &2).await.unwrap();
    let removals = pair.proxy.replies().of_type(REMOVE_ENTRY_LISTENER);
    eventually("it unsubscribes", || removals.count() == 1).await;
    assert_eq!(contents(&pair.kernel), entries([1], 1));
}

async fn stop_reason(mirror: &mut Mirror) -> hazelcast_bpf::Result<Status> {
    tokio::time::timeout(TEST_TIMEOUT, async { while mirror.changed().await.is_ok() {} })
        .await
        .unwrap();
    assert_eq!(mirror.status().state, State::Stopped);
    mirror.synced().await
}

#[time_limit::test(flavor = "multi_thread")]
#[ignore = "needs the privilege to create eBPF maps"]
async fn it_stops_with_the_reason() {
    let pair = Pair::new(MapType::Hash, 10).await;
    pair.source.set(&1, &1).await.unwrap();
    let broken = Conversion::new(|_| Ok(0_i64), |_| panic!("a conversion with a bug"));
    let broken = pair.kernel.stored().converted(native_endian::<i32>(), broken);
    let mut mirror = Mirror::builder(&pair.client, pair.source.name(), &broken).start().unwrap();
    fails(stop_reason(&mut mirror).await, ErrorKind::Other, "panicked");

    let mut mirror = pair.mirror().await;
    pair.kernel.freeze().unwrap();
    pair.source.set(&1, &2).await.unwrap();
    fails(stop_reason(&mut mirror).await, ErrorKind::Frozen, "frozen");

    fails(pair.builder().buffer(0).start(), ErrorKind::InvalidArgument, "must not be 0");
    let outside =
        std::thread::scope(|scope| scope.spawn(|| pair.builder().start()).join().unwrap());
    fails(outside, ErrorKind::InvalidArgument, "tokio runtime");

    let pair = Pair::new(MapType::Hash, 10).await;
    let mut mirror = pair.mirror().await;
    pair.client.shutdown().await;
    fails(stop_reason(&mut mirror).await, ErrorKind::Cluster, "shut down");
}
