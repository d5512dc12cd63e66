//! Backups that acknowledge to the client.

use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast::{Client, ErrorKind, Map, Routing};
use hazelcast_testkit::Cluster;

use super::{faulty, own_keys};
use crate::support::*;

const BACKUP_EVENT: i32 = 0x00_0F_02;
/// Well below the 5 s for which a reply waits for its backups.
const PROMPTLY: Duration = Duration::from_secs(4);

/// Writes until each member acknowledges the other's backups to the client.
async fn until_acknowledged(cluster: &Cluster, map: &Map<i32, i32>) {
    for (owner, key) in own_keys(cluster).iter().enumerate() {
        let acks = cluster.proxy().member(1 - owner).events().of_type(BACKUP_EVENT);
        let before = acks.count();
        eventually("a backup is acknowledged", async || {
            map.set(key, &0).await.is_ok() && acks.count() > before
        })
        .await;
    }
}

async fn acknowledged(cluster: &Cluster) -> (Client, Map<i32, i32>, Vec<i32>) {
    let client = builder(cluster.address()).backup_acks(true).connect().await.unwrap();
    let map = client.map(&unique("acks")).await.unwrap();
    until_acknowledged(cluster, &map).await;
    (client, map, own_keys(cluster))
}

#[time_limit::test]
async fn a_write_ends_when_its_reply_and_its_acknowledgement_have_come_in_either_order() {
    let cluster = faulty().await;
    let (_client, map, keys) = acknowledged(&cluster).await;
    let [owner, backup] = [0, 1].map(|member| cluster.proxy().member(member));

    let held = backup.events().of_type(BACKUP_EVENT).hold();
    let write = tokio::spawn(map.put(&keys[0], &1).timeout(PROMPTLY));
    fired(&held, 1).await;
    // The write's reply is ahead of this one.
    assert_eq!(map.get(&keys[0]).await.unwrap(), Some(1));
    tokio::task::yield_now().await;
    assert!(!write.is_finished());
    drop(held);
    assert_eq!(write.await.unwrap().unwrap(), Some(0));

    let (held, acks) =
        (owner.replies().of_type(MAP_PUT).hold(), backup.events().of_type(BACKUP_EVENT));
    let before = acks.count();
    let write = tokio::spawn(map.put(&keys[0], &2).timeout(PROMPTLY));
    eventually("the backup is acknowledged", async || acks.count() > before).await;
    map.get(&keys[1]).await.unwrap();
    drop(held);
    assert_eq!(write.await.unwrap().unwrap(), Some(1));

    try_join_all((0..2000).map(|key| map.set(&key, &key).timeout(PROMPTLY))).await.unwrap();
}

#[time_limit::test]
async fn a_write_whose_acknowledgement_is_lost_ends_after_the_backup_timeout() {
    let cluster = faulty().await;
    let (_client, map, keys) = acknowledged(&cluster).await;
    let _lost = cluster.proxy().events().of_type(BACKUP_EVENT).discard();
    let hasty = map.put(&keys[0], &1).timeout(Duration::from_millis(500)).await;
    assert_eq!(hasty.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    assert_eq!(map.put(&keys[0], &2).await.unwrap(), Some(1));
}

#[time_limit::test]
async fn a_write_whose_owner_goes_before_the_acknowledgement_has_an_unknown_outcome() {
    let cluster = faulty().await;
    let (_client, map, keys) = acknowledged(&cluster).await;
    let lost = cluster.proxy().events().of_type(BACKUP_EVENT).discard();
    let write = tokio::spawn(map.put(&keys[0], &1));
    fired(&lost, 1).await;
    assert_eq!(map.get(&keys[0]).await.unwrap(), Some(1));
    cluster.proxy().member(0).cut_all();
    assert_eq!(write.await.unwrap().unwrap_err().kind(), ErrorKind::OutcomeUnknown);

    drop(lost);
    until_acknowledged(&cluster, &map).await;
}

#[time_limit::test]
async fn members_wait_for_the_backups_while_the_client_lacks_a_link() {
    let cluster = faulty().await;
    let (client, map, keys) = acknowledged(&cluster).await;
    let single = builder(cluster.address()).backup_acks(true).routing(Routing::SingleMember);
    let through_one = single.connect().await.unwrap().map::<i32, i32>(map.name()).await.unwrap();
    try_join_all(keys.iter().map(|key| through_one.set(key, &1).timeout(PROMPTLY))).await.unwrap();

    cluster.proxy().member(1).refuse();
    cluster.proxy().member(1).cut_all();
    eventually("the link is gone", async || client.statistics().connections == 1).await;
    map.set(&keys[0], &2).timeout(PROMPTLY).await.unwrap();
}
