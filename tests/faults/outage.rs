//! The choices for the time without a connection.

use std::time::Duration;

use hazelcast::{Client, ClientBuilder, ErrorKind, LifecycleEvent, Map, Reconnect};
use hazelcast_testkit::Proxy;

use crate::support::*;

/// Cuts a client off, once it has a map.
pub(super) async fn cut_off(
    configure: impl FnOnce(ClientBuilder) -> ClientBuilder,
) -> (Proxy, Client, Map<i32, i32>) {
    let (proxy, builder) = through_proxy(&ONE);
    let client = configure(builder).connect().await.unwrap();
    let (map, mut lifecycle) =
        (client.map(&unique("outage")).await.unwrap(), client.subscribe_lifecycle());
    proxy.refuse();
    proxy.cut_all();
    assert_eq!(next(&mut lifecycle).await, LifecycleEvent::Disconnected);
    assert!(!client.is_connected());
    (proxy, client, map)
}

#[time_limit::test]
async fn calls_wait_for_the_cluster_until_their_timeout() {
    let (proxy, _client, map) = cut_off(|builder| builder).await;
    let waiting = tokio::spawn(map.put(&1, &1));
    let error = map.put(&2, &2).timeout(Duration::from_secs(1)).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout);
    assert_mentions(&error, &[&proxy.address()]);

    proxy.accept().unwrap();
    assert_eq!(waiting.await.unwrap().unwrap(), None);
    assert_eq!(map.size().await.unwrap(), 1);
}

#[time_limit::test]
async fn with_fail_fast_calls_do_not_wait() {
    let (proxy, client, map) = cut_off(|builder| builder.reconnect(Reconnect::FailFast)).await;
    assert_eq!(map.put(&1, &1).await.unwrap_err().kind(), ErrorKind::Connection);
    assert_eq!(map.subscribe().await.unwrap_err().kind(), ErrorKind::Connection);
    proxy.accept().unwrap();
    eventually("it is back", async || client.is_connected()).await;
    assert_eq!(map.get(&1).await.unwrap(), None);
}

#[time_limit::test]
async fn a_client_that_gives_up_closes_and_says_why() {
    let off: fn(ClientBuilder) -> ClientBuilder = |builder| builder.reconnect(Reconnect::Off);
    for configure in [off, |builder| builder.reconnect_timeout(Duration::from_millis(300))] {
        let (proxy, _client, map) = cut_off(configure).await;
        let error = map.get(&1).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Closed);
        assert_mentions(&error, &["gave up", &proxy.address()]);
    }
}

#[time_limit::test]
async fn a_lazy_client_starts_before_its_cluster() {
    let (proxy, builder) = through_proxy(&ONE);
    proxy.refuse();
    let client = builder.lazy_start(true).connect().await.unwrap();
    let mut lifecycle = client.subscribe_lifecycle();
    let map = tokio::spawn(client.map::<i32, i32>(&unique("lazy")));
    assert!(!client.is_connected() && client.members().is_empty());

    proxy.accept().unwrap();
    assert_eq!(next(&mut lifecycle).await, LifecycleEvent::Connected);
    assert_eq!(map.await.unwrap().unwrap().put(&1, &1).await.unwrap(), None);

    drop(client);
    assert_eq!(next(&mut lifecycle).await, LifecycleEvent::Disconnected);
    assert_eq!(next(&mut lifecycle).await, LifecycleEvent::Closed);
    assert_eq!(lifecycle.next().await.unwrap().unwrap_err().kind(), ErrorKind::Closed);
    assert!(lifecycle.next().await.is_none());
}

#[time_limit::test]
async fn a_guard_dropped_while_offline_unlocks_later_even_with_fail_fast() {
    let (proxy, builder) = through_proxy(&ONE);
    let builder = builder.reconnect(Reconnect::FailFast).call_timeout(Duration::from_secs(2));
    let client = builder.connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("offline")).timeout(TEST_TIMEOUT).await.unwrap();
    let guard = map.lock(&1).timeout(TEST_TIMEOUT).await.unwrap();
    proxy.refuse();
    proxy.cut_all();
    eventually("it is offline", async || !client.is_connected()).await;

    drop(guard);
    tokio::task::yield_now().await;
    proxy.accept().unwrap();
    eventually("it unlocked", async || proxy.requests().of_type(0x01_13_00).count() > 0).await;
    eventually("it is free", async || matches!(map.is_locked(&1).await, Ok(false))).await;
}

#[time_limit::test]
async fn callers_that_share_a_fetch_share_its_timeout() {
    let (proxy, builder) = through_proxy(&ONE);
    let client = builder.call_timeout(Duration::from_secs(3)).connect().await.unwrap();
    let ids = client.flake_id_generator(&unique("ids")).timeout(TEST_TIMEOUT).await.unwrap();
    proxy.refuse();
    proxy.cut_all();
    // One after the other, they would take 300 s.
    let calls = futures_util::future::join_all((0..100).map(|_| ids.new_id()));
    let results = tokio::time::timeout(TEST_TIMEOUT, calls).await.expect("timeouts add up");
    assert!(results.iter().all(|result| result.as_ref().unwrap_err().kind() == ErrorKind::Timeout));
}
