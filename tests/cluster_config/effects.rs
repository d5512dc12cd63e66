//! What a config does to the structures that it matches.

use std::time::Duration;

use hazelcast::cluster_config::*;
use hazelcast::map::Index;
use hazelcast::{ErrorKind, Result};
use hazelcast_testkit::json;

use crate::MEMBER;
use crate::support::*;

#[time_limit::test]
async fn a_pattern_gives_its_maps_a_time_to_live_that_is_rounded_up() -> Result<()> {
    let client = connect(&MEMBER).await;
    let brief = MapConfig::new("sessions-*").time_to_live(Duration::from_millis(1));
    client.cluster_config().add(brief.backup_count(2)).await?;
    let sessions = client.map::<i32, i32>("sessions-eu").await?;
    let other = client.map::<i32, i32>("sessions").await?;
    other.set(&1, &1).await?;
    sessions.set(&1, &1).await?;
    eventually("it expires", async || sessions.get(&1).await.unwrap().is_none()).await;
    assert_eq!(other.get(&1).await?, Some(1));
    Ok(())
}

#[time_limit::test]
async fn a_map_is_bounded_indexed_journaled_and_stored() -> Result<()> {
    let client = connect(&MEMBER).await;
    let config = MapConfig::new("full-*")
        .eviction(EvictionConfig::new(EvictionPolicy::Lru, MaxSizePolicy::PerPartition, 1))
        .index(Index::sorted(["this"]))
        .event_journal(EventJournalConfig::new())
        .map_store(MapStoreConfig::new("peer.Store"));
    client.cluster_config().add(config).await?;
    let map = client.map::<i32, i32>("full-1").await?;
    let mut journal = map.journal().await?;
    map.set(&0, &7).await?;
    assert_eq!(*next(&mut journal).await.key(), 0);
    for key in 1..600 {
        map.set(&key, &key).await?;
    }
    assert!(map.size().await? <= 271);
    map.evict_all().await?;
    assert_eq!(map.get(&0).await?, Some(7));
    let indexes = MEMBER.call(0, "Configs.indexes", json!(["full-1"])).unwrap();
    assert_eq!(indexes, json!(["full-1_sorted_this"]));
    Ok(())
}

#[time_limit::test]
async fn split_brain_protection_refuses_calls_without_a_quorum() -> Result<()> {
    let client = connect(&MEMBER).await;
    let config = client.cluster_config();
    config.add(MapConfig::new("guarded").split_brain_protection("two")).await?;
    config.add(QueueConfig::new("guarded").split_brain_protection("two")).await?;
    config.add(PnCounterConfig::new("guarded").split_brain_protection("two")).await?;
    let errors = [
        client.map::<i32, i32>("guarded").await?.set(&1, &1).await.unwrap_err(),
        client.queue::<i32>("guarded").await?.offer(&1).await.unwrap_err(),
        client.pn_counter("guarded").await?.get().await.unwrap_err(),
    ];
    assert_eq!(errors.map(|error| error.kind()), [ErrorKind::SplitBrain; 3]);
    Ok(())
}

#[time_limit::test]
async fn a_reliable_topic_takes_the_ringbuffer_config_of_its_name() -> Result<()> {
    let client = connect(&MEMBER).await;
    let one = RingbufferConfig::new("news").capacity(1).time_to_live(Duration::MAX);
    client.cluster_config().add(one).await?;
    let topic = client.reliable_topic::<i32>("news").await?;
    let topic = topic.with_overload(hazelcast::topic::Overload::Fail);
    topic.publish(&1).await?;
    assert_eq!(topic.publish(&2).await.unwrap_err().kind(), ErrorKind::Overloaded);
    Ok(())
}

#[time_limit::test]
fn the_blocking_client_adds_configs() -> Result<()> {
    let client = hazelcast::blocking::Client::connect(MEMBER.address())?;
    client.cluster_config().add(QueueConfig::new("one-slot").max_size(1))?;
    let queue = client.queue::<i32>("one-slot")?;
    assert_eq!((queue.offer(&1)?, queue.offer(&2)?), (true, false));
    Ok(())
}
