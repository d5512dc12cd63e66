//! Handing items over through a queue.

use std::time::{Duration, Instant};

use futures_util::future::try_join_all;
use hazelcast::{Client, Compact, ErrorKind, Queue};
use hazelcast_testkit::{Proxy, json};

use super::{open, sorted};
use crate::support::*;

const OFFER: i32 = 0x03_01_00;
const POLL: i32 = 0x03_05_00;
const DRAIN: i32 = 0x03_0A_00;

/// One queue through a proxy, and the same directly.
async fn proxied(prefix: &str) -> (Proxy, Client, Queue<i32>, Queue<i32>) {
    let ((proxy, builder), name) = (through_proxy(&ONE), unique(prefix));
    let client = builder.connect().await.unwrap();
    let queue = client.queue(&name).await.unwrap();
    (proxy, client, queue, connect(&ONE).await.queue(&name).await.unwrap())
}

async fn comes_to_hold(queue: &Queue<i32>, items: &[i32]) {
    eventually("the items were back", async || queue.get_all().await.unwrap() == items).await;
}

#[time_limit::test]
async fn items_leave_in_their_order() {
    let queue = open!(queue::<i32>, "fifo");
    assert_eq!((queue.poll().await.unwrap(), queue.peek().await.unwrap()), (None, None));
    assert!(queue.offer(&1).await.unwrap());
    queue.put(&2).await.unwrap();
    queue.add_all([3, 4, 5, 6]).await.unwrap();
    assert_eq!((queue.peek().await.unwrap(), queue.poll().await.unwrap()), (Some(1), Some(1)));
    assert_eq!(queue.take().await.unwrap(), 2);
    assert!(queue.poll_up_to(0).await.unwrap().is_empty());
    assert_eq!(queue.poll_up_to(2).await.unwrap(), [3, 4]);
    assert_eq!(queue.poll_all().await.unwrap(), [5, 6]);

    let (started, wait) = (Instant::now(), Duration::from_millis(900));
    assert_eq!(queue.poll().wait(wait).await.unwrap(), None);
    assert!(started.elapsed() >= wait);
}

#[time_limit::test]
async fn a_full_queue_refuses_or_waits() {
    let (proxy, _client, queue, direct) = proxied("bounded").await;
    assert_eq!(queue.remaining_capacity().await.unwrap(), 2);
    assert!(!queue.add_all([1, 2, 3]).await.unwrap() && queue.add_all([1, 2]).await.unwrap());
    assert_eq!(queue.remaining_capacity().await.unwrap(), 0);
    assert!(!queue.offer(&3).await.unwrap());
    assert!(!queue.offer(&3).wait(Duration::from_millis(20)).await.unwrap());
    let put = tokio::spawn(queue.put(&3));
    eventually("the put was refused", async || proxy.replies().of_type(OFFER).count() > 2).await;
    assert_eq!(direct.take().await.unwrap(), 1);
    put.await.unwrap().unwrap();
    assert_eq!(direct.get_all().await.unwrap(), [2, 3]);
}

#[time_limit::test]
async fn a_dropped_put_adds_its_item_at_most_once() {
    let (proxy, _client, queue, direct) = proxied("bounded").await;
    direct.add_all([1, 2]).await.unwrap();
    let waiters = || ONE.call(0, "Health.waitersFor", json!([queue.name()])).unwrap();
    let waits = async || proxy.requests().of_type(OFFER).count() == 2 && waiters() == 1;
    tokio::select! {
        _ = queue.put(&3) => panic!("the queue is full"),
        () = eventually("it waits", waits) => {}
    }
    assert_eq!(direct.poll_all().await.unwrap(), [1, 2]);
    comes_to_hold(&direct, &[3]).await;
    assert_eq!(proxy.requests().of_type(OFFER).count(), 2);
}

#[time_limit::test]
async fn each_item_goes_to_one_taker_with_its_schema() {
    #[derive(Compact, Debug)]
    struct Chore {
        number: i32,
    }
    let producer = open!(queue::<Chore>, "chores");
    let consumer = connect(&ONE).await.queue::<Chore>(producer.name()).await.unwrap();
    let takers = tokio::spawn(try_join_all((0..50).map(|_| consumer.take())));
    try_join_all((0..50).map(|number| producer.put(&Chore { number }))).await.unwrap();
    let taken = takers.await.unwrap().unwrap().iter().map(|chore| chore.number).collect();
    assert_eq!(sorted(taken), Vec::from_iter(0..50));
}

#[time_limit::test]
async fn what_comes_for_a_dropped_call_goes_back_to_the_tail() {
    let (proxy, _client, queue, direct) = proxied("dropped").await;
    direct.add_all([1, 2, 3]).await.unwrap();
    let held = proxy.replies().of_type(POLL).hold();
    tokio::select! {
        item = queue.take() => panic!("{item:?} passed the proxy"),
        () = fired(&held, 1) => drop(held),
    }
    comes_to_hold(&direct, &[2, 3, 1]).await;

    let held = proxy.replies().of_type(DRAIN).hold();
    queue.poll_up_to(2).timeout(Duration::from_millis(500)).await.unwrap_err();
    fired(&held, 1).await;
    drop(held);
    comes_to_hold(&direct, &[1, 2, 3]).await;
}

#[time_limit::test]
async fn an_item_waits_for_room_to_go_back() {
    let (proxy, _client, queue, direct) = proxied("bounded").await;
    direct.put(&1).await.unwrap();
    let (held, waiting) =
        (proxy.replies().of_type(POLL).hold(), proxy.requests().of_type(OFFER).hold());
    tokio::select! {
        item = queue.poll() => panic!("{item:?} passed the proxy"),
        () = fired(&held, 1) => {}
    }
    assert!(direct.add_all([2, 3]).await.unwrap());
    drop(held);
    fired(&waiting, 1).await;
    drop(waiting);
    assert_eq!(direct.take().await.unwrap(), 2);
    comes_to_hold(&direct, &[3, 1]).await;
}

#[time_limit::test]
async fn an_item_of_another_type_goes_back() {
    let numbers = open!(queue::<i32>, "mistyped");
    let words = connect(&ONE).await.queue::<String>(numbers.name()).await.unwrap();
    numbers.add_all([1, 2]).await.unwrap();
    assert_eq!(words.take().await.unwrap_err().kind(), ErrorKind::Serialization);
    comes_to_hold(&numbers, &[2, 1]).await;
    assert_eq!(words.poll_all().await.unwrap_err().kind(), ErrorKind::Serialization);
    comes_to_hold(&numbers, &[2, 1]).await;
}

#[time_limit::test]
async fn a_broken_take_leaves_no_waiter() {
    let (proxy, _client, queue, direct) = proxied("broken").await;
    let take = tokio::spawn(queue.take());
    eventually("the take was sent", async || proxy.requests().of_type(POLL).count() > 0).await;
    // The partition runs this after it has parked the take. A member misses one that it is just parking.
    assert_eq!(queue.size().await.unwrap(), 0);
    proxy.cut_all();
    assert_eq!(take.await.unwrap().unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    // Gives the member time to notice.
    assert_eq!(direct.poll().wait(Duration::from_secs(2)).await.unwrap(), None);
    direct.put(&1).await.unwrap();
    assert_eq!(queue.poll().wait(TEST_TIMEOUT).await.unwrap(), Some(1));
}
