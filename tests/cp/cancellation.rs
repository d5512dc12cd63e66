use std::time::{Duration, Instant};

use futures_util::future::try_join_all;
use hazelcast::{Call, Result};

use super::{KINDS, cp, semaphore_with, until_available, until_free, until_waiting};
use crate::support::unique;

/// Drops 1,000 contending calls, or what they were granted, at moments from before they are sent
/// until after they are answered.
async fn cancel_at_random<T: Send + 'static>(call: impl Fn() -> Call<T>) -> Result<()> {
    let call = &call;
    let contender = async |seed| {
        let (mut random, mut granted, mut scale) = (fastrand::Rng::with_seed(seed), 0, 0.002);
        for _ in 0..250 {
            let moment = Instant::now() + Duration::from_secs_f64(scale * random.f64().powi(2));
            let until_then = async {
                while Instant::now() < moment {
                    tokio::task::yield_now().await;
                }
            };
            // The scale follows the machine's speed, so that about one call in five wins.
            tokio::select! {
                biased;
                grant = call() => (granted, scale) = (granted + grant.map(|_| 1)?, scale / 1.2),
                () = until_then => scale *= 1.05,
            }
        }
        hazelcast::Result::Ok(granted)
    };
    let granted: u32 = try_join_all((0..4).map(contender)).await?.iter().sum();
    assert!((1..1000).contains(&granted), "{granted} calls won, so the moments did not vary");
    Ok(())
}

#[time_limit::test]
async fn cancelled_locks_leave_the_lock_free() -> Result<()> {
    let lock = cp().await.lock(&unique("lock")).await?;
    cancel_at_random(|| lock.lock()).await?;
    lock.lock().await?.unlock().await?;
    until_waiting(lock.service_name(), lock.name(), 0).await;
    until_free(&lock).await;
    Ok(())
}

#[time_limit::test]
async fn cancelled_acquisitions_leave_all_permits() -> Result<()> {
    for kind in KINDS {
        let semaphore = semaphore_with(&cp().await, kind, 3).await?;
        cancel_at_random(|| semaphore.acquire(2)).await?;
        semaphore.acquire(3).await?.release().await?;
        until_waiting(semaphore.service_name(), semaphore.name(), 0).await;
        until_available(&semaphore, 3).await;
    }
    Ok(())
}

#[time_limit::test]
async fn a_dropped_acquisition_leaves_the_queue() -> Result<()> {
    for kind in KINDS {
        let semaphore = semaphore_with(&cp().await, kind, 1).await?;
        let waiter = tokio::spawn(semaphore.try_acquire(2).wait(Duration::from_secs(3600)));
        until_waiting(semaphore.service_name(), semaphore.name(), 1).await;
        waiter.abort();
        until_waiting(semaphore.service_name(), semaphore.name(), 0).await;
        assert_eq!(semaphore.available_permits().await?, 1);
    }
    Ok(())
}
