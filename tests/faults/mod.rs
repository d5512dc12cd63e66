//! What the client does when links, members and clusters fail.

mod addresses;
mod backup_acks;
mod lazy;
mod outage;
mod restarts;
mod retry;
mod shutdown;
mod sizes;
mod stalls;

use std::sync::LazyLock;

use futures_util::future::try_join_all;
use hazelcast::map::EntryEvent;
use hazelcast::{Map, Subscription};
use hazelcast_testkit::{Cluster, Scalar, json};
use tokio::sync::{Mutex, MutexGuard};

use crate::support::*;

const AUTHENTICATE: i32 = 0x00_01_00;

/// Two members behind proxies, for one test at a time to cut and stall.
async fn faulty() -> MutexGuard<'static, Cluster> {
    static FAULTY: LazyLock<Mutex<Cluster>> =
        LazyLock::new(|| Mutex::new(Cluster::builder().members(2).proxied().start().unwrap()));
    let cluster = FAULTY.lock().await;
    cluster.proxy().accept().unwrap();
    eventually("earlier clients are gone", async || cluster.proxy().open_connections() == 0).await;
    cluster
}

/// A key for each member of `cluster`.
fn own_keys(cluster: &Cluster) -> Vec<i32> {
    let keys: Vec<_> = (0..100).map(Scalar::from).collect();
    let owners = cluster.call(0, "Partitions.owners", json!([keys])).unwrap();
    let owned_by = |member| {
        let id = cluster.call(member, "Addresses.id", json!([])).unwrap();
        (0..100u8).find(|&key| owners[usize::from(key)]["uuid"] == id).unwrap().into()
    };
    (0..cluster.addresses().len()).map(owned_by).collect()
}

/// Waits until writes to all members give events again, then checks that each gives just one.
async fn assert_each_event_comes_once(
    map: &Map<i32, i32>,
    events: &mut Subscription<EntryEvent<i32, i32>>,
) {
    const KEYS: i32 = 30;
    let write_all = async |value| try_join_all((0..KEYS).map(|key| map.set(&key, &value))).await;
    let mut heard = std::collections::HashSet::new();
    eventually("every key's events arrive", async || {
        // A write may meet a link that is not yet known to be cut.
        let _ = write_all(0).await;
        while let Some(event) = futures_util::FutureExt::now_or_never(next(events)) {
            heard.extend(event.key().copied());
        }
        heard.len() == KEYS as usize
    })
    .await;

    write_all(1).await.unwrap();
    write_all(2).await.unwrap();
    let (mut ones, mut twos) = (Vec::new(), 0);
    while twos < KEYS {
        match next(events).await.into_parts() {
            (Some(key), Some(1), _) => ones.push(key),
            (_, Some(2), _) => twos += 1,
            _ => {}
        }
    }
    ones.sort_unstable();
    assert!(ones.iter().copied().eq(0..KEYS), "{ones:?}");
}
