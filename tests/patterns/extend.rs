//! A new lease for a lock that is held.

use anyhow::Result;
use hazelcast::ErrorKind;
use tokio::time::sleep;

use crate::support::*;
use crate::*;

#[time_limit::test]
async fn a_lock_outlives_its_first_lease_and_one_unlock_frees_it() -> Result<()> {
    let client = connect(&MEMBER).await;
    let map = open::<i64>(&client, &unique("extended")).await;
    let multi_map = client.multi_map::<String, i64>(map.name()).await?;
    let guard = map.lock("k").lease(6 * SECOND).await?;
    let multi_guard = multi_map.lock("k").lease(6 * SECOND).await?;
    let again = guard.reenter();
    tokio::try_join!(guard.extend(HOUR), again.extend(HOUR), multi_guard.extend(HOUR))?;
    sleep(8 * SECOND).await;
    assert!(map.is_locked("k").await? && multi_map.is_locked("k").await?);

    let never_polled = guard.extend(HOUR);
    drop(again);
    tokio::try_join!(guard.unlock(), multi_guard.unlock())?;
    assert_eq!(never_polled.await.unwrap_err().kind(), ErrorKind::LockLost);
    assert!(!map.is_locked("k").await? && !multi_map.is_locked("k").await?);
    Ok(())
}

#[time_limit::test]
async fn a_lost_lock_is_not_taken_again() -> Result<()> {
    let map = new_map::<i64>("lost").await;
    let guard = map.lock("k").await?;
    assert_eq!(guard.extend(Duration::ZERO).await.unwrap_err().kind(), ErrorKind::InvalidArgument);
    // A lease that is this short may end before its own call does.
    let _ = guard.extend(SECOND).await;
    eventually("the new lease runs out", async || !map.is_locked("k").await.unwrap()).await;
    assert_eq!(guard.extend(HOUR).await.unwrap_err().kind(), ErrorKind::LockLost);

    let other = map.try_lock("k").await?.unwrap();
    assert_eq!(guard.extend(HOUR).await.unwrap_err().kind(), ErrorKind::LockLost);
    Ok(other.unlock().await?)
}

#[time_limit::test]
async fn a_loss_in_the_middle_of_an_extension_is_reported() -> Result<()> {
    let ((proxy, builder), direct) = (through_proxy(&MEMBER), new_map::<i64>("middle").await);
    let guard = open::<i64>(&builder.connect().await?, direct.name()).await.lock("k").await?;
    let held = proxy.requests().of_type(MAP_TRY_LOCK).hold();
    let extend = tokio::spawn(guard.extend(HOUR));
    fired(&held, 1).await;
    direct.force_unlock("k").await?;
    drop(held);
    assert_eq!(extend.await?.unwrap_err().kind(), ErrorKind::LockLost);
    assert!(!direct.is_locked("k").await?);
    Ok(())
}

#[time_limit::test]
async fn a_dropped_or_repeated_extension_leaves_the_lock_entered_once() -> Result<()> {
    // With a connection to each of two members, a cut one does not make them give the client up.
    let cluster = Cluster::builder().members(2).proxied().start()?;
    let client = connect(&cluster).await;
    eventually("both are connected", async || client.statistics().connections == 2).await;
    let (map, proxy) = (open::<i64>(&client, "interrupted").await, cluster.proxy());
    for request in [MAP_TRY_LOCK, MAP_UNLOCK] {
        let guard = map.lock("k").await?;
        let cut = proxy.replies().of_type(request).first(1).cut();
        guard.extend(HOUR).await?;
        assert_eq!((cut.count(), map.is_locked("k").await?), (1, true));
        guard.unlock().await?;
        assert!(!map.is_locked("k").await?);
        eventually("both are connected", async || client.statistics().connections == 2).await;
    }
    for unlocks in [true, false] {
        let guard = map.lock("k").await?;
        let held = proxy.replies().of_type(MAP_TRY_LOCK).hold();
        tokio::select! {
            result = guard.extend(HOUR) => panic!("it ended with {result:?}"),
            () = fired(&held, 1) => drop(held),
        }
        if unlocks {
            guard.unlock().await?;
            assert!(!map.is_locked("k").await?);
        }
    }
    eventually("the dropped guard unlocks", async || !map.is_locked("k").await.unwrap()).await;
    Ok(())
}
