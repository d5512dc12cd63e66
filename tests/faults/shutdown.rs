//! The ways in which a client ends.

use hazelcast::ErrorKind;
use tokio::runtime::Runtime;

use crate::support::*;

#[time_limit::test]
async fn shutdown_ends_pending_and_later_calls() {
    let (proxy, builder) = through_proxy(&ONE);
    let client = builder.connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("shutdown")).await.unwrap();
    let hold = proxy.replies().of_type(MAP_GET).hold();
    let pending = tokio::spawn(map.get(&1));
    fired(&hold, 1).await;

    client.shutdown().await;
    assert_eq!(pending.await.unwrap().unwrap_err().kind(), ErrorKind::Closed);
    assert_eq!(map.get(&1).await.unwrap_err().kind(), ErrorKind::Closed);
    client.shutdown().await;
    eventually("the socket closed", async || proxy.open_connections() == 0).await;
}

#[time_limit::test]
async fn a_call_keeps_the_client_open_until_it_ends() {
    let (proxy, builder) = through_proxy(&ONE);
    let client = builder.connect().await.unwrap();
    let call = client.map::<i32, i32>(&unique("last")).await.unwrap().put(&1, &2);
    drop(client);
    assert_eq!(call.await.unwrap(), None);
    eventually("the socket closed", async || proxy.open_connections() == 0).await;
}

#[time_limit::test]
fn dropping_the_last_handle_outside_a_runtime_ends_its_tasks() {
    let (runtime, (proxy, builder)) = (Runtime::new().unwrap(), through_proxy(&ONE));
    drop(runtime.block_on(builder.connect()).unwrap());
    runtime.block_on(eventually("all is closed", async || {
        proxy.open_connections() == 0 && runtime.metrics().num_alive_tasks() == 0
    }));
}

#[time_limit::test]
fn a_client_that_outlives_its_runtime_is_closed() {
    let (map, mut events) = Runtime::new().unwrap().block_on(async {
        let map = connect(&ONE).await.map::<i32, i32>(&unique("orphan")).await.unwrap();
        (map.clone(), map.subscribe().await.unwrap())
    });
    Runtime::new().unwrap().block_on(async {
        assert_eq!(map.get(&1).await.unwrap_err().kind(), ErrorKind::Closed);
        assert_eq!(events.next().await.unwrap().unwrap_err().kind(), ErrorKind::Closed);
    });
}

#[time_limit::test]
async fn shutdown_during_a_reconnect_takes_under_two_seconds() {
    let (proxy, client, map) = super::outage::cut_off(|builder| builder).await;
    let silence = proxy.replies().of_type(super::AUTHENTICATE).discard();
    proxy.accept().unwrap();
    fired(&silence, 1).await;
    let (get, lock) = (tokio::spawn(map.get(&1)), tokio::spawn(map.lock(&1)));
    let subscribe = tokio::spawn(map.subscribe());
    tokio::task::yield_now().await;

    // On a clock that only the client's own timers move, the machine's speed plays no part.
    tokio::time::pause();
    let started = tokio::time::Instant::now();
    client.shutdown().await;
    assert_eq!(get.await.unwrap().unwrap_err().kind(), ErrorKind::Closed);
    assert_eq!(lock.await.unwrap().unwrap_err().kind(), ErrorKind::Closed);
    assert_eq!(subscribe.await.unwrap().unwrap_err().kind(), ErrorKind::Closed);
    assert!(started.elapsed() < std::time::Duration::from_secs(2));
}
