//! Memory stays flat through faults.

use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::join_all;
use hazelcast::{Client, ClientBuilder, ErrorKind, Routing};
use hazelcast_testkit::Proxy;

use crate::MEMBER;

/// Room for buffers that happen to be in use; far below a few bytes per call.
const SLACK: i64 = 256 * 1024;
const MAP_GET: i32 = 0x01_02_00;

fn isolated() -> (Proxy, ClientBuilder) {
    let proxy = Proxy::start(MEMBER.address()).unwrap();
    let address = proxy.address();
    let builder = Client::builder().address(&address).routing(Routing::SingleMember);
    (
        proxy,
        builder
            .connect_timeout(Duration::from_secs(90))
            .map_address(move |_| Some(address.clone())),
    )
}

/// Runs `round` once to fill the buffers, and then `rounds` times more.
fn assert_flat<S>(set_up: impl Future<Output = S>, rounds: usize, round: impl AsyncFn(&S)) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let state = runtime.block_on(set_up);
    runtime.block_on(round(&state));
    let kept =
        allocation_counter::measure(|| (0..rounds).for_each(|_| runtime.block_on(round(&state))));
    assert!(kept.count_total > rounds as u64, "nothing was measured");
    assert!(kept.bytes_current < SLACK, "{} bytes were kept", kept.bytes_current);
}

#[time_limit::test]
fn through_100_000_cancelled_calls_whose_replies_never_come() {
    let (proxy, builder) = isolated();
    let lost = proxy.requests().of_type(MAP_GET).discard();
    let set_up =
        async { builder.connect().await.unwrap().map::<i32, i32>("cancelled").await.unwrap() };
    assert_flat(set_up, 100, async |map| {
        let mut calls: Vec<_> = (0..1000).map(|key| map.get(&key)).collect();
        let sent = lost.count() + calls.len();
        assert!(calls.iter_mut().all(|call| call.now_or_never().is_none()));
        lost.fired(sent).await;
    });
}

#[time_limit::test]
fn through_a_long_outage_under_load() {
    let (proxy, builder) = isolated();
    let set_up = async {
        let quick = hazelcast::Backoff::default()
            .initial(Duration::from_millis(1))
            .max(Duration::from_millis(1));
        let client = builder.backoff(quick).connect().await.unwrap();
        let map = client.map::<i32, Vec<u8>>("outage").await.unwrap();
        let events = map.subscribe().await.unwrap();
        proxy.refuse();
        proxy.cut_all();
        while client.is_connected() {
            tokio::task::yield_now().await;
        }
        (map, events)
    };
    assert_flat(set_up, 200, async |(map, _)| {
        let calls =
            (0..256).map(|key| map.set(&key, &[0; 1000][..]).timeout(Duration::from_millis(10)));
        assert!(
            join_all(calls)
                .await
                .into_iter()
                .all(|result| result.unwrap_err().kind() == ErrorKind::Timeout)
        );
    });
}

#[time_limit::test]
fn over_500_clients() {
    assert_flat(async { isolated() }, 500, async |(_, builder)| {
        let client = builder.clone().connect().await.unwrap();
        let map = client.map::<i32, i32>("cycles").await.unwrap();
        let _events = map.subscribe().await.unwrap();
        map.set(&1, &1).await.unwrap();
        client.shutdown().await;
    });
}

#[time_limit::test]
fn a_frame_that_claims_much_gets_little() {
    let (proxy, builder) = isolated();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let map = runtime
        .block_on(async { builder.connect().await?.map::<i32, i32>("claims").await })
        .unwrap();
    // Past the limit, and within it but never delivered.
    for length in [u32::MAX, 200 << 20] {
        let header = [&length.to_le_bytes()[..], &[0, 0xc0]].concat();
        let forged = proxy.replies().of_type(MAP_GET).first(1).replace(header);
        let used = allocation_counter::measure(|| {
            drop(runtime.block_on(map.get(&1).timeout(Duration::from_secs(2))))
        });
        assert_eq!(forged.count(), 1);
        assert!(used.bytes_max < 4 << 20, "{} bytes were in use", used.bytes_max);
    }
}
