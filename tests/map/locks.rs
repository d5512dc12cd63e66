//! Locks on keys, under contention, cancellation and cut links.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast::{ErrorKind, Map};
use hazelcast_testkit::{Proxy, Scalar, json};

use super::entries::new_map;
use crate::support::*;

const TRY_LOCK: i32 = 0x01_11_00;
const UNLOCK: i32 = 0x01_13_00;
const MOMENT: Duration = Duration::from_millis(50);

async fn becomes_free(map: &Map<i32, i32>, key: i32) {
    eventually("the key is free", async || !map.is_locked(&key).await.unwrap()).await;
}

/// A map through a proxy with short waits on the member, and the same map directly.
async fn proxied() -> (Proxy, Map<i32, i32>, Map<i32, i32>) {
    let ((proxy, builder), direct) = (through_proxy(&ONE), new_map().await);
    let client = builder.call_timeout(Duration::from_secs(8)).connect().await.unwrap();
    (proxy, client.map(direct.name()).await.unwrap(), direct)
}

#[time_limit::test(flavor = "multi_thread")]
async fn tasks_of_one_client_exclude_each_other() {
    let map = new_map::<i32, i32>().await;
    let count = |map: Map<i32, i32>| async move {
        for _ in 0..25 {
            let entry = map.lock(&1).await?;
            let seen = entry.get().await?.unwrap_or(0);
            tokio::task::yield_now().await;
            entry.set(&(seen + 1)).await?;
            entry.unlock().await?;
        }
        hazelcast::Result::<()>::Ok(())
    };
    let results = try_join_all((0..8).map(|_| tokio::spawn(count(map.clone())))).await.unwrap();
    results.into_iter().for_each(Result::unwrap);
    assert_eq!(map.get(&1).await.unwrap(), Some(200));
}

#[time_limit::test]
async fn only_the_guard_writes_its_entry() {
    let map = new_map::<i32, i32>().await;
    let entry = map.lock(&1).await.unwrap();
    assert!(map.is_locked(&1).await.unwrap() && !map.is_locked(&2).await.unwrap());
    assert!(map.try_lock(&1).await.unwrap().is_none());
    assert!(map.try_lock(&1).wait(MOMENT).await.unwrap().is_none());
    assert!(
        !map.try_put(&1, &0).await.unwrap() && !map.try_put(&1, &0).wait(MOMENT).await.unwrap()
    );

    assert_eq!(entry.put_if_absent(&1).await.unwrap(), None);
    assert!(!map.try_remove(&1).wait(MOMENT).await.unwrap());
    assert_eq!(entry.put(&2).ttl(TEST_TIMEOUT).await.unwrap(), Some(1));
    assert_eq!(entry.replace(&3).await.unwrap(), Some(2));
    assert!(
        entry.replace_if_same(&3, &4).await.unwrap() && entry.remove_if_same(&4).await.unwrap()
    );
    entry.put_transient(&5).await.unwrap();
    assert_eq!(entry.remove().await.unwrap(), Some(5));
    entry.set(&6).await.unwrap();
    assert!(entry.contains_key().await.unwrap() && entry.evict().await.unwrap());
    entry.set(&7).await.unwrap();
    entry.delete().await.unwrap();
    assert_eq!(entry.get().await.unwrap(), None);

    let waiting = tokio::spawn(map.try_put(&1, &8).wait(TEST_TIMEOUT));
    entry.unlock().await.unwrap();
    assert!(waiting.await.unwrap().unwrap());
    assert_eq!(map.get(&1).await.unwrap(), Some(8));
    assert!(map.try_remove(&1).await.unwrap() && map.is_empty().await.unwrap());
}

#[time_limit::test]
async fn java_waits_for_a_rust_guard() {
    let map = new_map::<i32, i32>().await;
    let entry = map.lock(&1).await.unwrap();
    let put = json!([map.name(), Scalar::from(1), Scalar::from(20)]);
    let java = tokio::task::spawn_blocking(move || ONE_PEER.call("Maps.put", put).unwrap());
    let waiters = || ONE.call(0, "Health.waitersFor", json!([map.name()])).unwrap();
    eventually("Java waits on the member", async || waiters() == 1).await;
    entry.set(&10).await.unwrap();
    entry.unlock().await.unwrap();
    assert_eq!(java.await.unwrap(), json!(Scalar::from(10)));
}

#[time_limit::test]
async fn a_reentered_lock_is_held_until_its_last_guard_lets_go() {
    let map = new_map::<i32, i32>().await;
    let outer = map.try_lock(&1).await.unwrap().unwrap();
    let inner = outer.reenter();
    outer.unlock().await.unwrap();
    inner.set(&1).await.unwrap();
    assert!(map.is_locked(&1).await.unwrap());
    drop(inner);
    becomes_free(&map, 1).await;
}

#[time_limit::test]
async fn a_lock_lost_to_its_lease_or_to_force_says_so() {
    let map = new_map::<i32, i32>().await;
    let leased = map.lock(&1).lease(Duration::from_nanos(1)).await.unwrap();
    let forced = map.try_lock(&1).wait(TEST_TIMEOUT).lease(TEST_TIMEOUT).await.unwrap().unwrap();
    assert_eq!(leased.unlock().await.unwrap_err().kind(), ErrorKind::LockLost);
    assert!(map.is_locked(&1).await.unwrap());
    map.force_unlock(&1).await.unwrap();
    assert_eq!(forced.unlock().await.unwrap_err().kind(), ErrorKind::LockLost);
    assert_eq!(
        map.lock(&1).lease(Duration::ZERO).await.unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
}

#[time_limit::test(flavor = "multi_thread")]
async fn calls_dropped_at_any_moment_leave_no_lock() {
    let map = new_map::<i32, i32>().await;
    let mut random = fastrand::Rng::with_seed(5);
    let holder = map.lock(&1).await.unwrap();
    assert_eq!(map.lock(&1).timeout(MOMENT).await.unwrap_err().kind(), ErrorKind::Timeout);
    drop(holder);
    for _ in 0..500 {
        let task = tokio::spawn(map.lock(&1));
        std::thread::sleep(Duration::from_micros(random.u64(..400)));
        task.abort();
    }
    map.lock(&1).timeout(TEST_TIMEOUT).await.unwrap().unlock().await.unwrap();
    becomes_free(&map, 1).await;
}

#[time_limit::test]
async fn a_grant_or_an_unlock_whose_reply_is_cut_counts_once() {
    let (proxy, map, direct) = proxied().await;
    let cuts = [TRY_LOCK, UNLOCK].map(|message| proxy.replies().of_type(message).first(1).cut());
    let entry = map.try_lock(&1).await.unwrap().unwrap();
    entry.unlock().await.unwrap();
    assert_eq!(cuts.map(|cut| cut.count()), [1, 1]);
    assert!(!direct.is_locked(&1).await.unwrap());
}

#[time_limit::test]
async fn a_waiter_whose_link_is_cut_gets_the_lock_or_leaves_none() {
    let (proxy, map, direct) = proxied().await;
    let holders = [direct.lock(&1).await.unwrap(), direct.lock(&2).await.unwrap()];
    let [waiting, dropped] = [1, 2].map(|key| tokio::spawn(map.lock(&key)));
    eventually("both wait", async || proxy.requests().of_type(TRY_LOCK).count() >= 2).await;
    // A later call on each key has been answered, so the member has both waiters.
    assert!(map.is_locked(&1).await.unwrap() && map.is_locked(&2).await.unwrap());

    proxy.refuse();
    proxy.cut_all();
    let rival = tokio::spawn(direct.lock(&1));
    dropped.abort();
    for holder in holders {
        holder.unlock().await.unwrap();
    }
    proxy.accept().unwrap();
    let finish = async |task: tokio::task::JoinHandle<
        hazelcast::Result<hazelcast::map::EntryGuard<i32, i32>>,
    >| {
        task.await.unwrap().unwrap().unlock().await.unwrap();
    };
    tokio::join!(finish(waiting), finish(rival));
    becomes_free(&direct, 2).await;
}

#[time_limit::test]
async fn waiting_for_a_lock_outlasts_the_call_timeout_and_blocks_no_other_call() {
    let direct = new_map::<i32, i32>().await;
    let timeout = Duration::from_secs(3);
    let client = builder(ONE.address())
        .call_timeout(timeout)
        .max_calls_in_flight(1)
        .connect()
        .await
        .unwrap();
    let map = client.map::<i32, i32>(direct.name()).await.unwrap();
    let holder = map.lock(&1).await.unwrap();
    let mut waiter = tokio::spawn(map.lock(&1));
    assert!(tokio::time::timeout(timeout + timeout / 2, &mut waiter).await.is_err());
    map.set(&2, &2).await.unwrap();
    holder.unlock().await.unwrap();
    waiter.await.unwrap().unwrap().unlock().await.unwrap();
}

#[time_limit::test]
async fn a_guard_dropped_just_before_shutdown_unlocks() {
    let ((proxy, builder), direct) = (through_proxy(&ONE), new_map::<i32, i32>().await);
    let client = builder.connect().await.unwrap();
    drop(client.map::<i32, i32>(direct.name()).await.unwrap().lock(&1).await.unwrap());
    client.shutdown().await;
    // In the end a member frees the locks of a closed client by itself.
    eventually("the unlock was sent", async || proxy.requests().of_type(UNLOCK).count() == 1).await;
    becomes_free(&direct, 1).await;
}

#[time_limit::test]
async fn a_request_that_is_granted_after_its_guard_has_unlocked_leaves_no_lock() {
    let (proxy, map, direct) = proxied().await;
    let lost = Arc::new(Mutex::new(Vec::new()));
    let keep = Arc::clone(&lost);
    // The first request is kept from the member, and the client is told that its outcome is unknown.
    let swallowed = proxy.requests().of_type(TRY_LOCK).first(1).rewrite(move |request| {
        *keep.lock().unwrap() = request.to_bytes();
        Vec::new()
    });
    let lock = tokio::spawn(map.lock(&1));
    fired(&swallowed, 1).await;
    proxy.cut_all();
    lock.await.unwrap().unwrap().unlock().await.unwrap();

    // It arrives after all, under a correlation id that no call has.
    let mut late = lost.lock().unwrap().clone();
    late[10..18].fill(0x7f);
    let _late = proxy
        .requests()
        .of_type(MAP_GET)
        .first(1)
        .rewrite(move |get| [late.clone(), get.to_bytes()].concat());
    let granted = proxy.replies().of_type(TRY_LOCK).count();
    map.get(&1).await.unwrap();
    eventually("it was granted", async || {
        proxy.replies().of_type(TRY_LOCK).count() > granted || direct.is_locked(&1).await.unwrap()
    })
    .await;
    becomes_free(&direct, 1).await;
}
