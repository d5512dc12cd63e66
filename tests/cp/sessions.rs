use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast::{ErrorKind, Result};
use hazelcast_testkit::{Cluster, json};

use super::{CREATE_SESSION, HEARTBEAT, RAFT, cp, failure, until_seen};
use crate::support::{TEST_TIMEOUT, through_proxy, unique};

const CLOSE_SESSION: i32 = 0x1F_02_00;

#[time_limit::test]
async fn racing_tasks_share_one_session_which_shutdown_closes() -> Result<()> {
    let ((proxy, builder), group) = (through_proxy(&RAFT), unique("group"));
    let created = proxy.requests().of_type(CREATE_SESSION);
    let client = builder.connect().await?;
    let take = async |number| client.cp().lock(&format!("{number}@{group}")).await?.lock().await;
    let mut guards = try_join_all((0..32).map(take)).await?;
    let open = RAFT.call(0, "CpMembers.sessions", json!([group])).unwrap();
    assert_eq!((created.count(), open.as_array().unwrap().len()), (1, 1));

    let other = cp().await.lock(&format!("0@{group}")).await?;
    client.shutdown().await;
    // The session would have lived for five minutes.
    other.lock().timeout(TEST_TIMEOUT).await?.unlock().await?;
    let guard = guards.pop().unwrap();
    guard.lost().timeout(TEST_TIMEOUT).await?;
    assert_eq!(failure(guard.unlock().await), ErrorKind::Closed);
    Ok(())
}

#[time_limit::test]
async fn a_closed_session_loses_its_locks_and_gets_no_more_heartbeats() -> Result<()> {
    let ((proxy, builder), group) = (through_proxy(&RAFT), unique("group"));
    let (cp, name) = (builder.connect().await?.cp(), format!("it@{group}"));
    let (lock, semaphore) = (cp.lock(&name).await?, cp.semaphore(&name).await?);
    semaphore.init(2).await?;
    let (guard, permits) = (lock.lock().await?, semaphore.acquire(1).await?);
    semaphore.acquire(1).await?.forget();
    let heartbeats = proxy.requests().of_type(HEARTBEAT);
    until_seen(&heartbeats, 1).await;

    RAFT.call(0, "CpMembers.closeSessions", json!([group])).unwrap();
    guard.lost().timeout(TEST_TIMEOUT).await?;
    assert!(!guard.is_held().await?);
    // A call through the proxy is behind any heartbeat that was under way.
    assert_eq!(semaphore.available_permits().await?, 2);
    let sent = heartbeats.count();
    tokio::time::sleep(Duration::from_millis(2500)).await;
    assert_eq!(heartbeats.count(), sent);

    let next = lock.lock().await?;
    assert!(next.fence() > guard.fence());
    assert_eq!(failure(guard.reenter().await), ErrorKind::LockLost);
    assert_eq!(failure(guard.unlock().await), ErrorKind::LockLost);
    assert_eq!(failure(permits.release().await), ErrorKind::LockLost);
    assert_eq!(failure(semaphore.release(1).await), ErrorKind::LockLost);
    assert!(next.is_held().await?);

    // These sessions end before a heartbeat can tell.
    RAFT.call(0, "CpMembers.closeSessions", json!([group])).unwrap();
    assert_eq!(failure(next.unlock().await), ErrorKind::LockLost);
    lock.lock().await?.unlock().await?;
    RAFT.call(0, "CpMembers.closeSessions", json!([group])).unwrap();
    lock.lock().await?.unlock().await
}

/// One member has the same sessions as three, without Raft.
#[time_limit::test]
async fn a_session_lives_by_heartbeats_and_is_given_up_without_them() -> Result<()> {
    let brief =
        "cp-subsystem: {session-time-to-live-seconds: 6, session-heartbeat-interval-seconds: 1}";
    let cluster = Cluster::builder().version("5.4.0").config(brief).start().unwrap();
    let (proxy, builder) = through_proxy(&cluster);
    let lock = builder.connect().await?.cp().lock("it").await?;
    let (rivals_proxy, builder) = through_proxy(&cluster);
    let rival = builder.connect().await?.cp().lock("it").await?;
    rival.lock().await?.unlock().await?;

    let guard = lock.lock().await?;
    until_seen(&proxy.replies().of_type(HEARTBEAT), 8).await;
    assert!(guard.is_held().await?);
    // The rival's session was idle meanwhile.
    until_seen(&rivals_proxy.requests().of_type(CLOSE_SESSION), 1).await;
    assert!(rivals_proxy.requests().of_type(HEARTBEAT).count() < 3);

    let _cut_off = proxy.requests().stall();
    let mut waiter = rival.lock().timeout(TEST_TIMEOUT);
    tokio::select! {
        biased;
        lost = guard.lost() => lost?,
        _ = &mut waiter => panic!("the lock was passed on before its owner gave it up"),
    }
    assert!(waiter.await?.fence() > guard.fence());
    assert_eq!(failure(guard.unlock().await), ErrorKind::LockLost);
    Ok(())
}
