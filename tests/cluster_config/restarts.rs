//! Configs reach a cluster before its structures are created, and before any call.

use hazelcast::cluster_config::*;
use hazelcast::{Client, ErrorKind, Queue, Result};
use hazelcast_testkit::{Cluster, json};

use crate::MEMBER;
use crate::support::*;

const CREATE_PROXY: i32 = 0x00_04_00;
const ADD_QUEUE_CONFIG: i32 = 0x1B_0B_00;
const QUEUE_OFFER: i32 = 0x03_01_00;

async fn one_slot(client: &Client, name: &str) -> Result<Queue<i32>> {
    client.cluster_config().add(QueueConfig::new(name).max_size(1)).await?;
    client.queue(name).await
}

async fn has_one_slot(queue: &Queue<i32>) -> Result<bool> {
    Ok(queue.offer(&1).await? && !queue.offer(&2).await?)
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_restarted_cluster_gets_configs_first_even_if_an_attempt_fails() -> Result<()> {
    let cluster = Cluster::start().unwrap();
    let (proxy, builder) = through_proxy(&cluster);
    let client = builder.connect().await?;
    let (queue, taken) = (one_slot(&client, "kept").await?, one_slot(&client, "taken").await?);
    let refused = client.cluster_config().add(QueueConfig::new("kept").max_size(9)).await;
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::Config);

    proxy.refuse();
    cluster.restart(0).unwrap();
    connect(&cluster).await.cluster_config().add(QueueConfig::new("taken")).await?;
    let adds = || proxy.requests().of_type(ADD_QUEUE_CONFIG);
    let (before, cut) = (proxy.requests().types().len(), adds().first(1).cut());
    let waiting = tokio::spawn(async move { has_one_slot(&queue).await });
    proxy.accept().unwrap();
    assert!(waiting.await.unwrap()?);
    assert_eq!(cut.count(), 1);
    // Another client came first, which does not keep this one out.
    assert!(!has_one_slot(&taken).await?);

    let mut sent = proxy.requests().types().split_off(before);
    sent.retain(|sent| [ADD_QUEUE_CONFIG, CREATE_PROXY, QUEUE_OFFER].contains(sent));
    sent.dedup();
    assert_eq!(sent, [ADD_QUEUE_CONFIG, CREATE_PROXY, QUEUE_OFFER]);
    Ok(())
}

#[time_limit::test]
async fn a_lazy_client_adds_offline_and_sends_configs_before_its_handles() -> Result<()> {
    let log = Log::capture(tracing::Level::WARN);
    connect(&MEMBER).await.cluster_config().add(QueueConfig::new("lazy-taken")).await?;
    let (proxy, builder) = through_proxy(&MEMBER);
    proxy.refuse();
    let client = builder.lazy_start(true).connect().await?;
    one_slot(&client, "lazy-taken").await?;
    one_slot(&client, "lazy").await?;
    let queue = one_slot(&client, "lazy").await?;
    let different = client.cluster_config().add(QueueConfig::new("lazy")).await;
    assert_eq!(different.unwrap_err().kind(), ErrorKind::Config);

    // These come while the client is creating the first handles.
    let creating = proxy.requests().of_type(CREATE_PROXY).first(1).stall();
    proxy.accept().unwrap();
    fired(&creating, 1).await;
    let late = one_slot(&client, "lazy-late").await?;
    drop(creating);
    assert!(has_one_slot(&queue).await? && has_one_slot(&late).await?);
    let sent = proxy.requests().types();
    let last = |wanted| sent.iter().rposition(|&sent| sent == wanted);
    assert!(last(ADD_QUEUE_CONFIG) < last(CREATE_PROXY));
    assert_eq!(log.lines_with(&["refused the QueueConfig `lazy-taken`", "maxSize=1"]), 1);

    let connected = one_slot(&client, "lazy-taken").await;
    assert_eq!(connected.unwrap_err().kind(), ErrorKind::Config);
    client.shutdown().await;
    assert_eq!(one_slot(&client, "closed").await.unwrap_err().kind(), ErrorKind::Closed);
    Ok(())
}

#[time_limit::test]
async fn a_lost_reply_is_no_error_and_the_same_cluster_gets_nothing_twice() -> Result<()> {
    let (proxy, builder) = through_proxy(&MEMBER);
    let client = builder.connect().await?;
    let _cut = proxy.replies().of_type(ADD_QUEUE_CONFIG).first(1).cut();
    let queue = one_slot(&client, "lost-reply").await?;
    proxy.cut_all();
    eventually("it reconnects", async || queue.size().await.is_ok()).await;
    assert!(has_one_slot(&queue).await?);
    assert_eq!(proxy.requests().of_type(ADD_QUEUE_CONFIG).count(), 2);
    Ok(())
}

#[time_limit::test]
async fn a_passive_cluster_serves_reads_and_gets_configs_once_it_is_active() -> Result<()> {
    let cluster = Cluster::start().unwrap();
    connect(&cluster).await.map::<i32, i32>("old").await?.set(&1, &1).await?;
    let set_state = |state| cluster.call(0, "Health.setState", json!([state])).unwrap();
    set_state("PASSIVE");
    let (proxy, builder) = through_proxy(&cluster);
    proxy.refuse();
    let client = builder.lazy_start(true).connect().await?;
    let (queue, old) = (one_slot(&client, "new").await?, client.map::<i32, i32>("old").await?);
    proxy.accept().unwrap();
    assert_eq!(old.get(&1).await?, Some(1));
    set_state("ACTIVE");
    let is_created = async || {
        client.distributed_objects().await.unwrap().iter().any(|object| object.name() == "new")
    };
    eventually("the queue is created", is_created).await;
    assert!(has_one_slot(&queue).await?);
    Ok(())
}
