//! `Client::ping`.

use std::time::Duration;

use hazelcast::ErrorKind;
use hazelcast_testkit::Cluster;

use crate::support::*;

#[time_limit::test]
async fn a_ping_succeeds_only_while_some_member_answers() {
    let cluster = Cluster::builder().members(2).start().unwrap();
    let builder = builder(cluster.address()).heartbeat_timeout(Duration::MAX);
    let client = builder.connect().await.unwrap();
    eventually("both are linked", async || client.statistics().connections == 2).await;
    let ping = || client.ping().timeout(TEST_TIMEOUT);

    cluster.pause(0).unwrap();
    ping().await.unwrap();
    cluster.pause(1).unwrap();
    for frozen in [client.ping(), client.ping().timeout(Duration::from_millis(50))] {
        let error = frozen.await.unwrap_err();
        assert!(error.kind() == ErrorKind::Timeout && error.is_retryable(), "{error:?}");
    }
    assert!(client.is_connected());
    cluster.resume(0).unwrap();
    ping().await.unwrap();

    (0..2).for_each(|member| cluster.kill(member).unwrap());
    eventually("it is offline", async || !client.is_connected()).await;
    assert_eq!(ping().await.unwrap_err().kind(), ErrorKind::Connection);
    client.shutdown().await;
    assert_eq!(ping().await.unwrap_err().kind(), ErrorKind::Closed);
}

#[time_limit::test]
async fn a_ping_does_not_queue_behind_other_calls() {
    let (proxy, builder) = through_proxy(&ONE);
    let client = builder.max_calls_in_flight(1).connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("busy")).await.unwrap();
    let held = proxy.replies().of_type(MAP_GET).hold();
    let _gets = [1, 2].map(|key| tokio::spawn(map.get(&key)));
    fired(&held, 1).await;
    client.ping().timeout(TEST_TIMEOUT).await.unwrap();
}
