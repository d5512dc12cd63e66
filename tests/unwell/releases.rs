//! Releases that the cluster refuses for a time.

use hazelcast::{ErrorKind, Result};
use hazelcast_testkit::Cluster;

use super::{QUEUE_POLL, key_on, set_state};
use crate::executors::{gate, reaches};
use crate::support::*;

const REMOVE_IF_SAME: i32 = 0x01_08_00;

const PROTECTED: &str = "
split-brain-protection:
  two: {enabled: true, minimum-cluster-size: 2}
map: {protected*: {split-brain-protection-ref: two}}
multimap: {protected*: {split-brain-protection-ref: two}}
queue: {protected*: {split-brain-protection-ref: two}}
executor-service: {protected*: {split-brain-protection-ref: two}}
";

#[time_limit::test]
async fn what_is_dropped_under_split_brain_protection_is_released_once_the_cluster_heals()
-> Result<()> {
    let cluster =
        Cluster::builder().members(2).config(PROTECTED).customize("Tasks").start().unwrap();
    let (key, (proxy, builder)) = (key_on(&cluster, &[0]), through_proxy(&cluster));
    let client = builder.connect().await?;
    let map = client.map::<i32, i32>("protected").await?;
    eventually("the protection is met", async || map.set(&0, &0).await.is_ok()).await;
    let multi = client.multi_map::<i32, i32>("protected").await?;
    let queue = client.queue::<i32>(&format!("protected@{key}")).await?;
    let executor = client.executor("protected").await?;
    let (guards, unlocked) = ((map.lock(&1).await?, multi.lock(&1).await?), map.lock(&2).await?);

    queue.put(&7).await?;
    let held = [QUEUE_POLL, REMOVE_IF_SAME].map(|kind| proxy.replies().of_type(kind).hold());
    let (task, progress) = gate(&client).await;
    let mut drain = map.drain();
    let calls = [
        tokio::spawn(queue.take()).abort_handle(),
        tokio::spawn(async move { drain.next().await }).abort_handle(),
        tokio::spawn(
            executor.submit_to_member::<String>(&client.members()[0], &task).interruptible(),
        )
        .abort_handle(),
    ];
    tokio::join!(fired(&held[0], 1), fired(&held[1], 1), reaches(&progress, "started"));

    cluster.stop(1).unwrap();
    eventually("calls are refused", async || map.is_locked(&1).await.is_err()).await;
    let log = Log::capture(tracing::Level::WARN);
    calls.iter().for_each(|call| call.abort());
    drop((guards, held));
    assert_eq!(unlocked.unlock().await.unwrap_err().kind(), ErrorKind::SplitBrain);
    eventually("every release was refused", async || {
        log.lines_with(&["trying again", "SplitBrain"]) == 6
    })
    .await;

    cluster.restart(1).unwrap();
    eventually("the keys are free", async || {
        let locked = tokio::try_join!(map.is_locked(&1), map.is_locked(&2), multi.is_locked(&1));
        locked.is_ok_and(|locked| locked == (false, false, false))
    })
    .await;
    eventually("the item is back", async || queue.get_all().await.unwrap() == [7]).await;
    eventually("the entry is back", async || map.get(&0).await.unwrap() == Some(0)).await;
    reaches(&progress, "interrupted").await;
    Ok(())
}

#[time_limit::test]
async fn what_is_dropped_in_a_passive_cluster_is_released_once_it_is_active() -> Result<()> {
    let sessionless = "cp-subsystem: {semaphores: {sessionless: {jdk-compatible: true}}}";
    let cluster = Cluster::builder().version("5.4.0").config(sessionless).start().unwrap();
    let client = connect(&cluster).await;
    let (map, lock) =
        (client.map::<i32, i32>("passive").await?, client.cp().lock("passive").await?);
    let (mut semaphores, mut permits) = (Vec::new(), Vec::new());
    for name in ["session-aware", "sessionless"] {
        let semaphore = client.cp().semaphore(name).await?;
        semaphore.init(1).await?;
        permits.push(semaphore.acquire(1).await?);
        semaphores.push(semaphore);
    }
    let guards = (map.lock(&1).await?, lock.lock().await?);
    // This keeps the CP session open, whose end would free the rest.
    let leader = client.cp().lock("leader").await?.lock().await?;

    let queue = client.queue::<i32>("passive").await?;
    queue.put(&7).await?;
    let transaction = client.transaction().await?;
    transaction.queue::<i32>("passive").take().await?;

    set_state(&cluster, "PASSIVE");
    let log = Log::capture(tracing::Level::WARN);
    drop((guards, permits, transaction));
    eventually("every release was refused", async || {
        log.lines_with(&["trying again", "PASSIVE"]) == 5
    })
    .await;
    set_state(&cluster, "ACTIVE");

    eventually("the key is free", async || !map.is_locked(&1).await.unwrap()).await;
    eventually("the lock is free", async || !lock.is_locked().await.unwrap()).await;
    eventually("the item is back", async || queue.get_all().await.unwrap() == [7]).await;
    for semaphore in semaphores {
        eventually("the permit is back", async || {
            semaphore.available_permits().await.unwrap() == 1
        })
        .await;
    }
    assert!(leader.is_held().await?);
    Ok(())
}
