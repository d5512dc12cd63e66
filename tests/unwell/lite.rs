//! Every structure beside a lite member, and through one.

use hazelcast::map::EventKind;
use hazelcast::{Client, Member, NearCache, Result, Routing};
use hazelcast_testkit::{Cluster, json};

use super::id_of;
use crate::executors::hello;
use crate::release::older_than;
use crate::support::*;

#[time_limit::test(flavor = "multi_thread")]
async fn every_structure_works_beside_a_lite_member_and_through_it() -> Result<()> {
    if older_than("5.4", "a member cannot be demoted") {
        return Ok(());
    }
    let cluster = Cluster::builder()
        .members(3)
        .sql()
        .customize("Tasks")
        .property("hazelcast.map.invalidation.batch.enabled", false)
        .start()
        .unwrap();
    let connect = async |routing| {
        builder(&cluster.addresses()[1])
            .routing(routing)
            .near_cache("cached-*", NearCache::default())
            .connect()
            .await
    };
    let clients = [connect(Routing::AllMembers).await?, connect(Routing::SingleMember).await?];
    let mut earlier = Vec::new();
    for client in &clients {
        earlier.push(client.replicated_map::<i32, i32>("earlier").await?.subscribe().await?);
    }
    cluster.call(1, "Health.demote", json!([])).unwrap();
    cluster.wait_until_safe().unwrap();

    let demoted = id_of(&cluster, 1);
    let is_demoted = |member: &Member| member.is_lite() && member.id().to_string() == demoted;
    for client in &clients {
        eventually("the member is lite", async || client.members().iter().any(is_demoted)).await;
        one_data_member_reports_for_all(client).await?;
    }

    // With one data member left, no replica lags, and it sees every `clear`.
    cluster.stop(2).unwrap();
    cluster.wait_until_safe().unwrap();
    for client in &clients {
        eventually("the member has left", async || client.members().len() == 2).await;
    }
    for (client, other) in clients.iter().zip(clients.iter().rev()) {
        maps(client, other).await?;
        collections_and_messages(client).await?;
        computing(client).await?;
    }
    // Subscriptions from before the demotion have moved to the data member.
    for (key, client) in (0..).zip(&clients) {
        client.replicated_map::<i32, i32>("earlier").await?.put(&key, &1).await?;
        for events in &mut earlier {
            assert_eq!(next(events).await.key(), Some(&key));
        }
    }
    Ok(())
}

async fn one_data_member_reports_for_all(client: &Client) -> Result<()> {
    let replicated = client.replicated_map::<i32, i32>(&unique("spread")).await?;
    let mut changes = replicated.subscribe().await?;
    for key in 0..20 {
        replicated.put(&key, &key).await?;
        assert_eq!(next(&mut changes).await.key(), Some(&key));
    }
    Ok(())
}

async fn maps(client: &Client, other: &Client) -> Result<()> {
    let name = &unique("cached");
    let replicated = client.replicated_map::<i32, i32>(name).await?;
    let mut changes = replicated.subscribe().await?;
    for (key, writer) in [(1, client), (2, other)] {
        writer.replicated_map::<i32, i32>(name).await?.put(&key, &key).await?;
        assert_eq!(next(&mut changes).await.key(), Some(&key));
    }
    replicated.put_all([(3, 3)]).await?;
    assert_eq!((replicated.remove(&3).await?, replicated.get(&1).await?), (Some(3), Some(1)));
    assert_eq!((replicated.size().await?, replicated.values().await?.len()), (2, 2));
    replicated.clear().await?;
    while next(&mut changes).await.kind() != EventKind::ClearAll {}

    let map = client.map::<i32, i32>(name).await?;
    let mut changes = map.subscribe().await?;
    map.lock(&1).await?.set(&1).await?;
    assert_eq!((next(&mut changes).await.key(), map.get(&1).await?), (Some(&1), Some(1)));
    other.map::<i32, i32>(name).await?.set(&1, &2).await?;
    eventually("the cache follows", async || map.get(&1).await.unwrap() == Some(2)).await;
    assert_eq!((map.size().await?, map.entries().await?), (1, vec![(1, 2)]));
    assert_eq!(next(&mut map.stream_keys()).await, 1);

    let multi = client.multi_map::<i32, i32>(name).await?;
    let mut changes = multi.subscribe().await?;
    multi.put(&1, &1).await?;
    assert_eq!((next(&mut changes).await.key(), multi.size().await?), (Some(&1), 1));
    tokio::try_join!(replicated.destroy(), map.destroy(), multi.destroy()).map(drop)
}

async fn collections_and_messages(client: &Client) -> Result<()> {
    let name = &unique("lite");
    let (queue, list, set) = tokio::try_join!(
        client.queue::<i32>(name),
        client.list::<i32>(name),
        client.set::<i32>(name)
    )?;
    let changes = tokio::try_join!(queue.subscribe(), list.subscribe(), set.subscribe())?;
    tokio::try_join!(queue.put(&1), list.add(&1), set.add(&1))?;
    for mut changes in <[_; 3]>::from(changes) {
        next(&mut changes).await;
    }
    assert_eq!((queue.take().await?, list.size().await?, set.size().await?), (1, 1, 1));

    let (topic, reliable) =
        (client.topic::<i32>(name).await?, client.reliable_topic::<i32>(name).await?);
    let messages = [topic.subscribe().await?, reliable.subscribe().await?];
    tokio::try_join!(topic.publish(&1), reliable.publish(&1))?;
    for mut messages in messages {
        assert_eq!(next(&mut messages).await.value(), &1);
    }
    let estimator = client.cardinality_estimator::<i32>(name).await?;
    estimator.add(&1).await?;
    assert_eq!(
        (estimator.estimate().await?, client.pn_counter(name).await?.add_and_get(2).await?),
        (1, 2)
    );
    assert!(client.flake_id_generator(name).await?.new_id().await? > 0);
    Ok(())
}

async fn computing(client: &Client) -> Result<()> {
    let name = &unique("lite");
    let executor = client.executor(name).await?;
    assert!(executor.submit::<String>(&hello()).await?.is_some());
    for (_, greeting) in executor.submit_to_all_members::<String>(&hello()).await? {
        assert!(greeting?.is_some());
    }
    let (durable, scheduled) =
        (client.durable_executor(name).await?, client.scheduled_executor(name).await?);
    assert!(durable.result::<String>(durable.submit(&hello()).await?).await?.is_some());
    assert!(scheduled.result::<String>(&scheduled.schedule(&hello()).await?).await?.is_some());

    let transaction = client.transaction().await?;
    transaction.map::<i32, i32>(name).set(&1, &1).await?;
    transaction.commit().await?;
    let mapping = format!(
        "CREATE MAPPING \"{name}\" TYPE IMap OPTIONS ('keyFormat' = 'int', 'valueFormat' = 'int')"
    );
    client.sql().execute(&mapping).await?;
    let mut rows = client.sql().query(&format!("SELECT SUM(this) FROM \"{name}\"")).await?;
    assert_eq!(next(&mut rows).await.get::<i64>(0)?, 1);
    Ok(())
}
