//! The blocking API.

use std::time::Duration;

use hazelcast::ErrorKind;
use hazelcast::blocking::{Client, Map};

use crate::support::*;

fn new_map() -> Map<i32, i32> {
    let client =
        Client::builder().address(ONE.address()).connect_timeout(TEST_TIMEOUT).connect().unwrap();
    client.map(&unique("blocking")).unwrap()
}

#[time_limit::test]
fn calls_block_and_take_their_options_in_a_closure() {
    let client = Client::connect(ONE.address()).unwrap();
    let map = client.map::<String, i64>(&unique("blocking")).unwrap();
    map.set("a", &1).unwrap();
    assert_eq!(map.put_with("a", &2, |call| call.ttl(TEST_TIMEOUT)).unwrap(), Some(1));
    assert_eq!(map.entry_view("a").unwrap().unwrap().ttl, Some(TEST_TIMEOUT));
    client.shutdown();
    assert_eq!(map.get("a").unwrap_err().kind(), ErrorKind::Closed);
}

#[time_limit::test]
fn threads_share_a_handle_and_exclude_each_other() {
    let map = new_map();
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| {
                for _ in 0..25 {
                    let entry = map.lock(&1).unwrap();
                    entry.set(&(entry.get().unwrap().unwrap_or(0) + 1)).unwrap();
                }
            });
        }
    });
    assert_eq!(map.get(&1).unwrap(), Some(200));
    map.try_lock_with(&1, |call| call.wait(TEST_TIMEOUT)).unwrap().unwrap().unlock().unwrap();
}

#[time_limit::test]
fn a_subscription_is_an_iterator() {
    let map = new_map();
    let mut events = map.subscribe_with(|call| call.with_values()).unwrap();
    assert_eq!(
        events.next_timeout(Duration::from_millis(10)).unwrap().unwrap_err().kind(),
        ErrorKind::Timeout
    );
    (0..3).for_each(|value| map.set(&1, &value).unwrap());
    let values: Vec<_> = events.take(3).map(|event| *event.unwrap().value().unwrap()).collect();
    assert_eq!(values, [0, 1, 2]);
}

#[time_limit::test]
async fn an_async_task_gets_an_error_and_a_blocking_thread_does_not() {
    assert_eq!(Client::connect(ONE.address()).unwrap_err().kind(), ErrorKind::WouldBlock);
    let map = tokio::task::spawn_blocking(new_map).await.unwrap();
    let in_task = map.clone();
    let error = tokio::spawn(async move { in_task.set(&1, &1) }).await.unwrap().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WouldBlock);
    assert_mentions(&error, &["spawn_blocking"]);

    let subscriber = map.clone();
    let events =
        tokio::task::spawn_blocking(move || subscriber.subscribe()).await.unwrap().unwrap();
    let kinds: Vec<_> = events.take(3).map(|event| event.unwrap_err().kind()).collect();
    assert_eq!(kinds, [ErrorKind::WouldBlock]);

    let in_thread = map.clone();
    assert_eq!(
        tokio::task::spawn_blocking(move || in_thread.get(&1)).await.unwrap().unwrap(),
        None
    );
    // The last handle is dropped here, inside the runtime.
    drop(map);
}

#[time_limit::test]
fn dropping_the_last_handle_closes_the_socket() {
    let proxy = hazelcast_testkit::Proxy::start(ONE.address()).unwrap();
    let client = Client::builder()
        .address(proxy.address())
        .routing(hazelcast::Routing::SingleMember)
        .connect()
        .unwrap();
    assert_eq!(proxy.open_connections(), 1);
    drop(client);
    tokio::runtime::Runtime::new()
        .unwrap()
        .block_on(eventually("it closed", async || proxy.open_connections() == 0));
}

#[time_limit::test(flavor = "multi_thread")]
async fn an_async_handle_gives_its_blocking_form() {
    let client = connect(&ONE).await;
    let map = client.map::<i32, i32>(&unique("shared")).await.unwrap();
    let (same_map, same_client) = (map.blocking(), client.blocking());
    assert_eq!(same_map.get(&1).unwrap_err().kind(), ErrorKind::WouldBlock);
    let thread = std::thread::spawn(move || {
        same_map.lock(&1).unwrap().set(&2).unwrap();
        let queue = same_client.queue::<i32>(same_map.name()).unwrap();
        assert_eq!(queue.poll_with(|call| call.wait(Duration::from_millis(10))).unwrap(), None);
    });
    tokio::task::spawn_blocking(|| thread.join().unwrap()).await.unwrap();
    assert_eq!(map.get(&1).await.unwrap(), Some(2));
    assert_eq!(client.statistics().connections, 1);
}

#[time_limit::test]
fn a_blocking_form_tells_when_the_clients_runtime_does_not_run() {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let open = async { connect(&ONE).await.map::<i32, i32>(&unique("stalled")).await };
    let map = runtime.block_on(open).unwrap().blocking();
    let error = map.set(&1, &1).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WouldBlock);
    assert_mentions(&error, &["current-thread runtime"]);

    let clone = map.clone();
    let read = runtime.block_on(runtime.spawn_blocking(move || clone.get(&1)));
    assert_eq!(read.unwrap().unwrap(), None);
    drop(runtime);
    assert_eq!(map.get(&1).unwrap_err().kind(), ErrorKind::Closed);
}
