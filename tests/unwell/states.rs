//! A cluster that is passive, frozen, or may not migrate.

use futures_util::TryStreamExt;
use hazelcast::{Client, Compact, LifecycleEvent, NearCache, Result};
use hazelcast_testkit::Cluster;

use super::{CREATE_PROXY, is_listed, set_state};
use crate::support::*;

#[derive(Compact, Debug, PartialEq)]
struct Stock {
    count: i32,
}

async fn fill(client: &Client, name: &str) -> Result<()> {
    client.map::<i32, Stock>(name).await?.set(&1, &Stock { count: 1 }).await?;
    client.multi_map::<i32, i32>(name).await?.put(&1, &1).await?;
    client.replicated_map::<i32, i32>(name).await?.put(&1, &1).await?;
    client.queue::<i32>(name).await?.put(&1).await?;
    client.list::<i32>(name).await?.add(&1).await?;
    client.set::<i32>(name).await?.add(&1).await?;
    client.ringbuffer::<i32>(name).await?.add(&1).await?;
    client.reliable_topic::<i32>(name).await?.publish(&1).await?;
    client.cardinality_estimator::<i32>(name).await?.add(&1).await
}

async fn read(client: &Client, name: &str) -> Result<()> {
    let map = client.map::<i32, Stock>(name).await?;
    drop(map.subscribe().await?);
    assert_eq!((map.get(&1).await?, map.size().await?), (Some(Stock { count: 1 }), 1));
    assert_eq!(map.stream_keys().try_collect::<Vec<_>>().await?, map.keys().await?);
    assert_eq!(client.multi_map::<i32, i32>(name).await?.get(&1).await?, [1]);
    assert_eq!(client.replicated_map::<i32, i32>(name).await?.get(&1).await?, Some(1));
    assert_eq!(client.queue::<i32>(name).await?.peek().await?, Some(1));
    assert_eq!(client.list::<i32>(name).await?.get_all().await?, [1]);
    assert!(client.set::<i32>(name).await?.contains(&1).await?);
    assert_eq!(client.ringbuffer::<i32>(name).await?.read_one(0).await?, 1);
    let topic = client.reliable_topic::<i32>(name).await?;
    assert_eq!(next(&mut topic.subscribe().start_at_oldest().await?).await.value(), &1);
    assert_eq!(client.cardinality_estimator::<i32>(name).await?.estimate().await?, 1);
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn reads_work_in_every_state_and_writes_in_all_but_passive() -> Result<()> {
    let cluster = Cluster::builder().members(2).proxied().start().unwrap();
    let connect = || builder(cluster.address()).near_cache("*", NearCache::default()).connect();
    let early = connect().await?;
    fill(&early, "filled").await?;
    for state in ["NO_MIGRATION", "FROZEN"] {
        set_state(&cluster, state);
        let client = connect().await?;
        fill(&client, state).await?;
        read(&client, state).await?;
    }

    set_state(&cluster, "PASSIVE");
    let late = connect().await?;
    read(&late, "filled").await?;
    let fresh = late.map::<i32, i32>("fresh").await?;
    assert_eq!(fresh.get(&1).await?, None);
    let refusal = fresh.set(&1, &1).await.unwrap_err();
    assert_mentions(&refusal, &["PASSIVE"]);
    assert!(refusal.is_retryable());
    let mut lifecycle = early.subscribe_lifecycle();
    cluster.proxy().refuse();
    cluster.proxy().cut_all();
    assert_eq!(next(&mut lifecycle).await, LifecycleEvent::Disconnected);
    cluster.proxy().accept().unwrap();
    read(&early, "filled").await?;

    set_state(&cluster, "ACTIVE");
    eventually("the map is created", async || is_listed(&late, "fresh").await).await;
    Ok(())
}

#[time_limit::test]
async fn a_name_is_asked_for_once_until_its_structure_is_destroyed() -> Result<()> {
    let ((proxy, builder), name) = (through_proxy(&ONE), &unique("reopened"));
    let (client, other) = (builder.connect().await?, connect(&ONE).await);
    let open = || client.map::<i32, i32>(name);
    drop(open().await?);
    let map = open().await?;
    assert_eq!(proxy.requests().of_type(CREATE_PROXY).count(), 1);

    map.destroy().await?;
    open().await?;
    assert!(is_listed(&client, name).await);
    other.map::<i32, i32>(name).await?.destroy().await?;
    eventually("opening creates it again", async || {
        open().await.is_ok() && is_listed(&client, name).await
    })
    .await;
    client.shutdown().await;
    assert_eq!(open().await.unwrap_err().kind(), hazelcast::ErrorKind::Closed);
    Ok(())
}
