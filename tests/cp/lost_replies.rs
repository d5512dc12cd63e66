//! Requests and replies that are lost, or come late.

use std::sync::{Arc, Mutex};

use hazelcast::cp::Cp;
use hazelcast::{ErrorKind, Result};
use hazelcast_testkit::Proxy;

use super::{ACQUIRE, ADD_AND_GET, HEARTBEAT, KINDS, LOCK, RAFT, RELEASE, UNLOCK};
use super::{cp, failure, semaphore_with, until_available, until_free, until_seen, until_waiting};
use crate::support::{TEST_TIMEOUT, eventually, through_proxy, unique};

const CHANGE: i32 = 0x0C_05_00;

async fn proxied() -> Result<(Proxy, Cp)> {
    let (proxy, builder) = through_proxy(&RAFT);
    Ok((proxy, builder.connect().await?.cp()))
}

#[time_limit::test]
async fn repeated_requests_of_a_session_apply_once() -> Result<()> {
    let (proxy, cp) = proxied().await?;
    let lock = cp.lock(&unique("lock")).await?;
    let semaphore = semaphore_with(&cp, KINDS[0], 5).await?;
    let cuts = [LOCK, UNLOCK, ACQUIRE, RELEASE, CHANGE]
        .map(|kind| proxy.replies().of_type(kind).first(1).cut());

    let guard = lock.lock().await?;
    assert_eq!(lock.lock_count().await?, 1);
    guard.unlock().await?;
    assert!(!lock.is_locked().await?);

    let (two, _one) = (semaphore.acquire(2).await?, semaphore.acquire(1).await?);
    assert_eq!(semaphore.available_permits().await?, 2);
    two.release().await?;
    semaphore.increase_permits(10).await?;
    assert_eq!(semaphore.available_permits().await?, 14);
    assert_eq!(cuts.map(|cut| cut.count()), [1; 5]);
    Ok(())
}

#[time_limit::test]
async fn an_unanswered_unlock_is_sent_again() -> Result<()> {
    let (proxy, cp) = proxied().await?;
    let lock = cp.lock(&unique("lock")).await?;
    let swallowed = proxy.requests().of_type(UNLOCK).first(1).discard();
    lock.lock().await?.unlock().await?;
    assert_eq!((swallowed.count(), lock.is_locked().await?), (1, false));
    Ok(())
}

#[time_limit::test]
async fn requests_without_a_session_are_never_repeated() -> Result<()> {
    let (proxy, cp) = proxied().await?;
    let long = cp.atomic_long(&unique("long")).await?;
    let semaphore = semaphore_with(&cp, KINDS[1], 5).await?;
    let _cuts =
        [ADD_AND_GET, ACQUIRE, RELEASE].map(|kind| proxy.replies().of_type(kind).first(1).cut());

    assert_eq!(failure(long.add_and_get(7).await), ErrorKind::OutcomeUnknown);
    assert_eq!(failure(semaphore.acquire(2).await), ErrorKind::OutcomeUnknown);
    assert_eq!(failure(semaphore.release(1).await), ErrorKind::OutcomeUnknown);
    assert_eq!((long.get().await?, semaphore.available_permits().await?), (7, 4));
    Ok(())
}

#[time_limit::test]
async fn a_waiter_keeps_its_place_when_its_connection_breaks() -> Result<()> {
    let (proxy, proxied) = proxied().await?;
    let lock = cp().await.lock(&unique("lock")).await?;
    let guard = lock.lock().await?;
    let first = tokio::spawn(proxied.lock(lock.name()).await?.lock());
    until_waiting(lock.service_name(), lock.name(), 1).await;
    let second = tokio::spawn(lock.lock());
    until_waiting(lock.service_name(), lock.name(), 2).await;

    proxy.cut_all();
    guard.unlock().await?;
    let first = first.await.unwrap()?.fence();
    assert!(first < second.await.unwrap()?.fence());
    Ok(())
}

#[time_limit::test]
async fn a_grant_to_a_dropped_call_is_given_back_though_its_reply_is_lost() -> Result<()> {
    let (proxy, cp) = proxied().await?;
    let lock = cp.lock(&unique("lock")).await?;
    let semaphore = semaphore_with(&cp, KINDS[0], 3).await?;
    // This keeps the session open, so its end is not what frees the others.
    let _held = semaphore.acquire(1).await?;

    let lost = [LOCK, ACQUIRE].map(|kind| proxy.replies().of_type(kind).first(2).discard());
    let calls = (tokio::spawn(lock.lock()), tokio::spawn(semaphore.acquire(2)));
    for rule in &lost {
        rule.fired(1).await;
    }
    calls.0.abort();
    calls.1.abort();
    for rule in &lost {
        rule.fired(2).await;
    }
    proxy.cut_all();
    until_free(&lock).await;
    until_available(&semaphore, 2).await;
    Ok(())
}

#[time_limit::test]
async fn a_request_that_comes_after_its_cancellation_takes_nothing() -> Result<()> {
    for kind in KINDS {
        let (proxy, cp) = proxied().await?;
        let semaphore = semaphore_with(&cp, kind, 1).await?;
        let answered = proxy.replies().of_type(ACQUIRE);
        let held = proxy.requests().of_type(ACQUIRE).first(1).hold();
        let waiter = tokio::spawn(semaphore.acquire(2));
        held.fired(1).await;
        waiter.abort();
        until_seen(&answered, 1).await;
        drop(held);

        until_seen(&answered, 2).await;
        semaphore.increase_permits(1).await?;
        until_waiting(semaphore.service_name(), semaphore.name(), 0).await;
        until_available(&semaphore, 2).await;
    }
    Ok(())
}

#[time_limit::test]
async fn a_copy_of_a_request_that_comes_after_the_unlock_is_undone() -> Result<()> {
    const OWNERSHIP: i32 = 0x07_04_00;
    let (proxy, cp) = proxied().await?;
    let lock = cp.lock(&unique("lock")).await?;
    let _keeps_the_session_open = cp.lock(&unique("lock")).await?.lock().await?;

    let copy = Arc::new(Mutex::new(Vec::new()));
    let noted = Arc::clone(&copy);
    let _copying = proxy.requests().of_type(LOCK).first(1).rewrite(move |request| {
        let mut late = request.clone();
        // A correlation id that the client will not take for one of its own.
        late.frames[0].content[4..12].copy_from_slice(&i64::MAX.to_le_bytes());
        *noted.lock().unwrap() = late.to_bytes();
        request.to_bytes()
    });
    let _cut = proxy.replies().of_type(LOCK).first(1).cut();
    lock.lock().await?.unlock().await?;

    let sweeps = proxy.requests().of_type(UNLOCK).hold();
    let _late = proxy
        .requests()
        .of_type(OWNERSHIP)
        .first(1)
        .rewrite(move |request| [copy.lock().unwrap().clone(), request.to_bytes()].concat());
    eventually("the copy took the lock", async || lock.is_locked().await.unwrap()).await;
    drop(sweeps);
    lock.lock().timeout(TEST_TIMEOUT).await?.unlock().await
}

#[time_limit::test]
async fn a_waiter_that_fails_fast_is_cancelled_after_the_outage() -> Result<()> {
    let (proxy, builder) = through_proxy(&RAFT);
    let cut_off = builder.reconnect(hazelcast::Reconnect::FailFast).connect().await?.cp();
    let direct = semaphore_with(&cp().await, KINDS[0], 3).await?;
    let (semaphore, ahead) = (cut_off.semaphore(direct.name()).await?, direct.acquire(2).await?);
    // This keeps the session open, so its end is not what frees the others.
    let _held = semaphore.acquire(1).await?;
    let waiter = tokio::spawn(semaphore.acquire(2));
    until_waiting(direct.service_name(), direct.name(), 1).await;

    proxy.refuse();
    proxy.cut_all();
    assert_eq!(failure(waiter.await.unwrap()), ErrorKind::Connection);
    ahead.release().await?;
    proxy.accept().unwrap();
    until_waiting(direct.service_name(), direct.name(), 0).await;
    until_available(&direct, 2).await;
    Ok(())
}

#[time_limit::test]
async fn a_timed_wait_ends_on_the_members_if_its_client_cannot_end_it() -> Result<()> {
    let ((proxy, builder), direct) = (through_proxy(&RAFT), cp().await);
    let client = builder.connect().await?;
    let (lock, semaphore) =
        (direct.lock(&unique("lock")).await?, semaphore_with(&direct, KINDS[0], 1).await?);
    let _held = (lock.lock().await?, semaphore.acquire(1).await?);
    let wait = std::time::Duration::from_secs(5);
    let _waits = (
        tokio::spawn(client.cp().lock(lock.name()).await?.try_lock().wait(wait)),
        tokio::spawn(client.cp().semaphore(semaphore.name()).await?.try_acquire(1).wait(wait)),
    );
    let queues =
        [("hz:raft:lockService", lock.name()), ("hz:raft:semaphoreService", semaphore.name())];
    for (service, name) in queues {
        until_waiting(service, name, 1).await;
    }
    let _crashed = proxy.requests().discard();
    for (service, name) in queues {
        until_waiting(service, name, 0).await;
    }
    Ok(())
}

#[time_limit::test]
async fn an_indeterminate_owner_repeats_its_unlock_with_backoff() -> Result<()> {
    let (proxy, cp) = proxied().await?;
    let _keeps_the_session = cp.lock(&unique("lock")).await?.lock().await?;
    let lock = cp.lock(&unique("lock")).await?;
    let _lost = proxy.requests().of_type(UNLOCK).first(1).discard();
    lock.lock().await?.unlock().await?;
    let (unlocks, beats) = (proxy.requests().of_type(UNLOCK), proxy.requests().of_type(HEARTBEAT));
    let before = unlocks.count();
    until_seen(&beats, beats.count() + 10).await;
    let sent = unlocks.count() - before;
    assert!((1..=5).contains(&sent), "{sent} unlocks in ten heartbeats");
    Ok(())
}
