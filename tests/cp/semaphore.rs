use std::time::Duration;

use hazelcast::{ErrorKind, Result};
use hazelcast_testkit::json;

use super::{KINDS, PEER, RAFT, cp, failure, semaphore_with, until_available, until_waiting};
use crate::support::{assert_mentions, connect};

#[time_limit::test]
async fn permits_are_taken_and_come_back() -> Result<()> {
    for kind in KINDS {
        let semaphore = semaphore_with(&cp().await, kind, 5).await?;
        assert!(!semaphore.init(9).await?);
        let (three, one) = (semaphore.acquire(3).await?, semaphore.try_acquire(1).await?.unwrap());
        assert_eq!((three.count(), semaphore.available_permits().await?), (3, 1));
        assert!(semaphore.try_acquire(2).await?.is_none());
        assert!(semaphore.try_acquire(2).wait(Duration::from_millis(30)).await?.is_none());
        assert_eq!(PEER.call("Cp.tryAcquire", json!([semaphore.name(), 2])).unwrap(), false);

        let waiter = tokio::spawn(semaphore.acquire(4));
        until_waiting(semaphore.service_name(), semaphore.name(), 1).await;
        three.release().await?;
        drop((waiter.await.unwrap()?, one));
        until_available(&semaphore, 5).await;

        assert_eq!(PEER.call("Cp.tryAcquire", json!([semaphore.name(), 2])).unwrap(), true);
        assert_eq!(semaphore.available_permits().await?, 3);
        semaphore.destroy().await?;
        assert_eq!(failure(semaphore.acquire(1).await), ErrorKind::Destroyed);
    }
    Ok(())
}

#[time_limit::test]
async fn the_number_of_permits_changes() -> Result<()> {
    for kind in KINDS {
        let semaphore = semaphore_with(&cp().await, kind, 2).await?;
        semaphore.increase_permits(3).await?;
        semaphore.increase_permits(0).await?;
        let all = semaphore.drain_permits().await?;
        semaphore.reduce_permits(2).await?;
        let none = semaphore.drain_permits().await?;
        assert_eq!((all.count(), none.count(), semaphore.available_permits().await?), (5, 0, -2));
        none.release().await?;
        all.release().await?;
        assert_eq!(semaphore.available_permits().await?, 3);
    }
    Ok(())
}

#[time_limit::test]
async fn forgotten_permits_outlive_their_client_only_without_a_session() -> Result<()> {
    for (kind, left) in KINDS.into_iter().zip([6, 4]) {
        let client = connect(&RAFT).await;
        let semaphore = semaphore_with(&client.cp(), kind, 6).await?;
        let other = cp().await.semaphore(semaphore.name()).await?;
        semaphore.acquire(2).await?.forget();
        semaphore.acquire(3).await?.forget();
        client.cp().semaphore(semaphore.name()).await?.release(3).await?;
        assert_eq!(other.available_permits().await?, 4);

        let waiter = tokio::spawn(semaphore.acquire(5));
        until_waiting(other.service_name(), other.name(), 1).await;
        client.shutdown().await;
        assert_eq!(failure(waiter.await.unwrap()), ErrorKind::Closed);
        until_waiting(other.service_name(), other.name(), 0).await;
        until_available(&other, left).await;
    }
    Ok(())
}

#[time_limit::test]
async fn a_bare_release_cannot_take_a_guards_permits() -> Result<()> {
    let semaphore = semaphore_with(&cp().await, KINDS[0], 3).await?;
    let guarded = semaphore.acquire(2).await?;
    semaphore.acquire(1).await?.forget();
    let error = semaphore.release(2).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidArgument);
    assert_mentions(&error, &["forgotten 1"]);
    semaphore.release(1).await?;
    guarded.release().await?;
    assert_eq!(semaphore.available_permits().await?, 3);
    Ok(())
}
