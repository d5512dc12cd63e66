use std::time::Duration;

use futures_util::FutureExt;
use hazelcast::{ErrorKind, Result};
use hazelcast_testkit::json;

use super::{PEER, RAFT, cp, failure, until_free, until_waiting};
use crate::support::{TEST_TIMEOUT, unique};

#[time_limit::test]
async fn tasks_of_one_client_take_turns_in_order() -> Result<()> {
    let lock = cp().await.lock(&unique("lock")).await?;
    let first = lock.lock().await?;
    assert!(lock.is_locked().await? && first.is_held().await?);
    assert!(lock.try_lock().await?.is_none());
    assert!(lock.try_lock().wait(Duration::from_millis(30)).await?.is_none());
    until_waiting(lock.service_name(), lock.name(), 0).await;
    // On another lock, as the request of a call that timed out may reach the queue late.
    let other = cp().await.lock(&unique("lock")).await?;
    let _held = other.lock().await?;
    assert_eq!(failure(other.lock().timeout(Duration::from_millis(30)).await), ErrorKind::Timeout);

    let second = tokio::spawn(lock.try_lock().wait(TEST_TIMEOUT));
    until_waiting(lock.service_name(), lock.name(), 1).await;
    let third = tokio::spawn(lock.lock());
    until_waiting(lock.service_name(), lock.name(), 2).await;

    let mut fences = vec![first.fence()];
    first.unlock().await?;
    let second = second.await.unwrap()?.unwrap();
    fences.push(second.fence());
    std::thread::spawn(|| drop(second));
    fences.push(third.await.unwrap()?.fence());
    assert!(fences.is_sorted_by(|earlier, later| earlier < later), "{fences:?}");
    until_free(&lock).await;
    assert!(lock.try_lock().wait(Duration::from_nanos(1)).await?.is_some());
    Ok(())
}

#[time_limit::test]
async fn a_guard_reenters_up_to_the_limit() -> Result<()> {
    let lock = cp().await.lock("twice").await?;
    let outer = lock.lock().await?;
    let inner = outer.reenter().await?;
    assert_eq!((inner.fence(), lock.lock_count().await?), (outer.fence(), 2));
    assert_eq!(failure(inner.reenter().await), ErrorKind::ReentryLimit);

    outer.unlock().await?;
    assert_eq!((inner.is_held().await?, lock.lock_count().await?), (true, 1));
    let (too_late, held) = (inner.reenter(), inner.is_held());
    inner.unlock().await?;
    assert_eq!((lock.lock_count().await?, held.await?), (0, false));
    assert_eq!(failure(too_late.await), ErrorKind::LockLost);
    until_free(&lock).await;
    Ok(())
}

#[time_limit::test]
async fn rust_and_java_exclude_each_other() -> Result<()> {
    let lock = cp().await.lock(&unique("lock")).await?;
    let java = |command| PEER.call(command, json!([lock.name()])).unwrap();
    let ours = lock.lock().await?;
    let before = ours.fence();
    assert_eq!(java("Cp.tryLock"), 0);
    ours.unlock().await?;

    let theirs = java("Cp.tryLock").as_i64().unwrap();
    assert!(lock.try_lock().await?.is_none());
    let waiter = tokio::spawn(lock.lock());
    java("Cp.unlock");
    assert!(before < theirs && theirs < waiter.await.unwrap()?.fence());
    Ok(())
}

#[time_limit::test]
async fn destroying_a_lock_tells_its_owner_and_its_waiters() -> Result<()> {
    let lock = cp().await.lock(&unique("lock")).await?;
    let guard = lock.lock().await?;
    let waiter = tokio::spawn(lock.lock());
    until_waiting(lock.service_name(), lock.name(), 1).await;
    assert!(guard.lost().now_or_never().is_none());

    lock.destroy().await?;
    guard.lost().timeout(TEST_TIMEOUT).await?;
    assert_eq!(failure(waiter.await.unwrap()), ErrorKind::Destroyed);
    assert_eq!(failure(guard.unlock().await), ErrorKind::Destroyed);
    Ok(())
}

#[time_limit::test]
async fn members_keep_no_more_for_many_acquisitions_than_for_one() -> Result<()> {
    let lock = cp().await.lock(&unique("lock")).await?;
    for _ in 0..100 {
        lock.lock().await?.unlock().await?;
    }
    let remembered = RAFT.call(0, "CpMembers.remembered", json!(["default", lock.name()]));
    assert!((1..=2).contains(&remembered.unwrap().as_u64().unwrap()));
    Ok(())
}
