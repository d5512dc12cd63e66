//! Replies past `max_message_size` whose items each fit, and items that do not.

use futures_util::{StreamExt, TryStreamExt};
use hazelcast::{Client, ErrorKind, Result};
use hazelcast_testkit::Cluster;

use super::{QUEUE_POLL, next_error};
use crate::support::*;

const LIMIT: usize = 1 << 20;
const COUNT: usize = 30;

fn items() -> Vec<String> {
    (0..COUNT).map(|number| format!("{number:02}").repeat(50_000)).collect()
}

fn too_large() -> String {
    "x".repeat(2 * LIMIT)
}

async fn limited(cluster: &Cluster) -> Client {
    builder(cluster.address()).max_message_size(LIMIT).connect().await.unwrap()
}

#[time_limit::test]
async fn a_queue_gives_all_its_items() -> Result<()> {
    let queue = limited(&ONE).await.queue::<String>(&unique("large")).await?;
    queue.add_all(items()).await?;
    assert!(queue.poll_all().await? == items());
    Ok(())
}

#[time_limit::test]
async fn what_a_call_has_removed_arrives_whatever_its_size() -> Result<()> {
    let (client, name, large) = (limited(&ONE).await, &unique("removed"), too_large());
    let queue = client.queue::<String>(name).await?;
    queue.add_all([&large, &large]).await?;
    assert!(queue.take().await? == large && queue.poll_up_to(1).await? == [&*large]);
    let list = client.list::<String>(name).await?;
    list.add(&large).await?;
    assert!(list.remove_at(0).await? == large);
    let map = client.map::<i32, String>(name).await?;
    map.set(&1, &large).await?;
    assert!(map.remove(&1).await?.unwrap() == large);
    let multi = client.multi_map::<i32, String>(name).await?;
    multi.put(&1, &large).await?;
    assert!(multi.remove_all(&1).await? == [&*large]);
    let replicated = client.replicated_map::<i32, String>(name).await?;
    replicated.put(&1, &large).await?;
    assert!(replicated.remove(&1).await?.unwrap() == large);
    Ok(())
}

#[time_limit::test]
async fn batches_and_streams_of_one_partition_give_every_item() -> Result<()> {
    let cluster = Cluster::builder()
        .property("hazelcast.partition.count", 1)
        .config("map: {large: {event-journal: {enabled: true}}}")
        .start()
        .unwrap();
    let client = limited(&cluster).await;
    let map = client.map::<i32, String>("large").await?;
    map.set_all((0..).zip(items())).await?;
    assert_eq!(map.get_all(0..COUNT as i32).await?.len(), COUNT);
    assert_eq!(map.stream_entries().try_collect::<Vec<_>>().await?.len(), COUNT);
    let journal = map.journal().start_at_oldest().await?;
    assert_eq!(journal.take(COUNT).try_collect::<Vec<_>>().await?.len(), COUNT);
    assert_eq!(map.drain().try_collect::<Vec<_>>().await?.len(), COUNT);

    let topic = client.reliable_topic::<String>("large").await?;
    topic.publish_all(items()).await?;
    let messages =
        topic.subscribe().start_at_oldest().await?.map_ok(|message| message.into_value());
    assert!(messages.take(COUNT).try_collect::<Vec<_>>().await? == items());
    Ok(())
}

#[time_limit::test]
async fn a_query_gives_every_row() -> Result<()> {
    let sql = limited(&COMPUTE).await.sql();
    let query = sql.query("SELECT CAST(? AS VARCHAR) FROM TABLE(generate_series(1, 300))");
    assert_eq!(query.bind(&items()[0]).await?.try_collect::<Vec<_>>().await?.len(), 300);
    Ok(())
}

#[time_limit::test]
async fn a_refused_reply_or_event_costs_no_other_call_its_connection() -> Result<()> {
    let (proxy, builder) = through_proxy(&ONE);
    let (client, name) = (builder.max_message_size(LIMIT).connect().await?, &unique("refused"));
    let (map, queue) = (client.map::<i32, String>(name).await?, client.queue::<i32>(name).await?);
    let mut events = map.subscribe().with_values().await?;
    queue.put(&7).await?;
    let held = proxy.replies().of_type(QUEUE_POLL).hold();
    let take = tokio::spawn(queue.take());
    fired(&held, 1).await;

    map.set(&1, &too_large()).await?;
    assert_eq!(next_error(&mut events).await, ErrorKind::EventsMissed);
    assert_eq!(map.get(&1).await.unwrap_err().kind(), ErrorKind::Protocol);
    drop(held);
    assert_eq!(take.await.unwrap()?, 7);
    map.set(&2, "small").await?;
    assert_eq!(next(&mut events).await.key(), Some(&2));
    Ok(())
}
