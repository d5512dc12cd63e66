//! Calls reach the member that Java would send them to.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use futures_util::future::try_join_all;
use hazelcast::{Client, Map, Routing};
use hazelcast_testkit::{Cluster, Rule, Scalar, json};

use crate::support::*;

/// The member address and partition id with which each key, as its payload, was put.
type Seen = Arc<Mutex<HashMap<Vec<u8>, (String, i64)>>>;

fn watch_puts(cluster: &Cluster, map: &str) -> (Seen, Vec<Rule>) {
    let seen = Seen::default();
    let watch = |(member, address): (usize, String)| {
        let (seen, map) = (Arc::clone(&seen), map.to_owned());
        cluster.proxy().member(member).requests().of_type(MAP_PUT).rewrite(move |put| {
            if put.frames[1].content == map.as_bytes() {
                let partition =
                    i32::from_le_bytes(put.frames[0].content[12..16].try_into().unwrap());
                seen.lock().unwrap().insert(
                    put.frames[2].content[8..].to_vec(),
                    (address.clone(), partition.into()),
                );
            }
            put.to_bytes()
        })
    };
    let rules = cluster.addresses().into_iter().enumerate().map(watch).collect();
    (seen, rules)
}

/// Puts until the client has its links and the partition table, and so uses `members` members.
async fn settle(map: &Map<i64, i64>, seen: &Seen, members: usize) {
    eventually("puts reach every member", async || {
        try_join_all((0..300).map(|key| map.put(&key, &key))).await.unwrap();
        let mut by_partition: HashMap<i64, String> = HashMap::new();
        let seen = std::mem::take(&mut *seen.lock().unwrap());
        let steady = seen
            .into_values()
            .all(|(at, id)| *by_partition.entry(id).or_insert_with(|| at.clone()) == at);
        let used: std::collections::HashSet<_> = by_partition.into_values().collect();
        steady && used.len() == members
    })
    .await;
}

async fn long_map(client: &Client, name: &str) -> Map<i64, i64> {
    client.map(name).await.unwrap()
}

#[time_limit::test]
async fn ten_thousand_keys_go_to_the_owner_that_java_computes() {
    let (client, name) = (connect(&THREE).await, unique("owners"));
    let (seen, _rules) = watch_puts(&THREE, &name);
    let (longs, texts) =
        (long_map(&client, &name).await, client.map::<String, i64>(&name).await.unwrap());
    settle(&longs, &seen, 3).await;

    let mut random = fastrand::Rng::with_seed(3);
    let (mut keys, mut payloads, mut puts) = (Vec::new(), Vec::new(), Vec::new());
    for value in 0..10_000 {
        if value % 2 == 0 {
            let key = random.i64(..);
            puts.push(longs.put(&key, &value));
            payloads.push(key.to_be_bytes().to_vec());
            keys.push(Scalar::from(key));
        } else {
            let key: String = (0..random.usize(..12))
                .map(|_| random.char(..))
                .chain(value.to_string().chars())
                .collect();
            puts.push(texts.put(&key, &value));
            payloads
                .push([&u32::try_from(key.len()).unwrap().to_be_bytes(), key.as_bytes()].concat());
            keys.push(Scalar::from(key));
        }
    }
    try_join_all(puts).await.unwrap();

    let owners = THREE_PEER.call("Partitions.owners", json!([keys])).unwrap();
    let seen = seen.lock().unwrap().clone();
    assert_eq!(seen.len(), 10_000);
    for (index, payload) in payloads.iter().enumerate() {
        let java = (
            owners[index]["address"].as_str().unwrap().to_owned(),
            owners[index]["partition"].as_i64().unwrap(),
        );
        assert_eq!(seen[payload], java, "{:?}", keys[index]);
    }
    let values: Vec<_> = (0..10_000i64).map(Scalar::from).collect();
    assert_eq!(THREE_PEER.call("Maps.getAll", json!([name, keys])).unwrap(), json!(values));
}

#[time_limit::test]
async fn a_single_connection_serves_every_key() {
    let (proxy, builder) = through_proxy(&THREE);
    let name = unique("single");
    let map =
        long_map(&builder.routing(Routing::SingleMember).connect().await.unwrap(), &name).await;
    try_join_all((0..500).map(|key| map.put(&key, &-key))).await.unwrap();

    assert_eq!((proxy.requests().of_type(MAP_PUT).count(), proxy.open_connections()), (500, 1));
    let (keys, values): (Vec<_>, Vec<_>) =
        (0..500i64).map(|key| (Scalar::from(key), Scalar::from(-key))).unzip();
    assert_eq!(THREE_PEER.call("Maps.getAll", json!([name, keys])).unwrap(), json!(values));
}

#[time_limit::test(flavor = "multi_thread")]
async fn routes_follow_a_member_that_joins_and_one_that_dies() {
    let cluster = Cluster::builder().proxied().start().unwrap();
    let map = long_map(&connect(&cluster).await, "moving").await;
    map.set(&-1, &7).await.unwrap();

    cluster.add_member().unwrap();
    let (seen, _rules) = watch_puts(&cluster, "moving");
    settle(&map, &seen, 2).await;

    cluster.kill(0).unwrap();
    assert_eq!(map.get(&-1).await.unwrap(), Some(7));
    assert_eq!(map.size().await.unwrap(), 301);
    settle(&map, &seen, 1).await;
}
