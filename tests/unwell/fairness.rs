//! Waiting beside Java clients, and what a dropped wait leaves behind.

use std::time::Duration;

use hazelcast::{Result, Routing};
use hazelcast_testkit::{Cluster, json};
use tokio::time::{sleep, timeout};

use super::{QUEUE_OFFER, QUEUE_POLL, key_on, until_waiters};
use crate::support::*;

/// With four rivals, a turn takes far longer than a short step of waiting.
const TURN: Duration = Duration::from_millis(500);

/// Awaits `call` while `serve` lets one waiter go in each turn. Fails if it is passed over too often.
async fn gets_a_turn<T>(
    call: impl Future<Output = Result<T>>,
    turns: usize,
    serve: impl AsyncFn(),
) -> T {
    let turns = async {
        for _ in 0..turns {
            sleep(TURN).await;
            serve().await;
        }
        sleep(10 * TURN).await;
    };
    tokio::select! {
        result = call => result.unwrap(),
        () = turns => panic!("the Java waiters took every turn"),
    }
}

#[time_limit::test(flavor = "multi_thread")]
async fn every_wait_gets_its_turn_beside_java() -> Result<()> {
    let cluster =
        Cluster::builder().members(2).config("queue: {full*: {max-size: 1}}").start().unwrap();
    let (peer, key) = (cluster.peer().unwrap(), key_on(&cluster, &[1]));
    // A short call timeout must not shorten a wait.
    let direct = builder(cluster.address()).call_timeout(Duration::from_secs(8)).connect().await?;
    let forwarded = builder(cluster.address()).routing(Routing::SingleMember).connect().await?;

    let put = async {
        let queue = forwarded.queue::<String>(&format!("full@{key}")).await.unwrap();
        peer.call("Rivals.put", json!([queue.name(), 4])).unwrap();
        gets_a_turn(queue.put("rust"), 10, async || drop(queue.take().await.unwrap())).await;
    };
    let take = async |client: &hazelcast::Client, name: &str, turns| {
        let queue = client.queue::<String>(&format!("{name}@{key}")).await.unwrap();
        peer.call("Rivals.take", json!([queue.name(), 4])).unwrap();
        gets_a_turn(queue.take(), turns, async || queue.put("item").await.unwrap()).await;
    };
    let in_transaction = async {
        let queue = forwarded.queue::<String>("transactional").await.unwrap();
        peer.call("Rivals.take", json!([queue.name(), 4])).unwrap();
        let transaction = forwarded.transaction().await.unwrap();
        let take = transaction.queue::<String>(queue.name()).take();
        gets_a_turn(take, 60, async || queue.put("item").await.unwrap()).await;
    };
    let lock = async {
        let map = direct.map::<i32, i32>("contended").await.unwrap();
        peer.call("Rivals.lock", json!([map.name(), 4, 1000])).unwrap();
        eventually("Java has the lock", async || map.is_locked(&1).await.unwrap()).await;
        drop(gets_a_turn(map.lock(&1), 60, async || ()).await);
    };
    tokio::join!(
        put,
        take(&direct, "direct", 20),
        take(&forwarded, "forwarded", 60),
        in_transaction,
        lock
    );
    Ok(())
}

#[time_limit::test]
async fn a_loop_of_dropped_takes_keeps_one_waiter_and_the_order_of_items() -> Result<()> {
    let (proxy, builder) = through_proxy(&ONE);
    let (client, name) = (builder.connect().await?, &unique("impatient"));
    let polls = proxy.requests().of_type(QUEUE_POLL);
    let mut drops = 0;
    while drops < 50 {
        let take = client.queue::<i32>(name).await?.take();
        assert!(timeout(Duration::from_millis(5), take).await.is_err());
        drops += polls.count().min(1);
    }
    assert_eq!(polls.count(), 1);

    let queue = client.queue::<i32>(name).await?;
    let (first, added) = tokio::join!(queue.take(), queue.add_all([1, 2, 3]));
    assert!(added?);
    assert_eq!((first?, queue.poll_all().await?), (1, vec![2, 3]));
    Ok(())
}

#[time_limit::test]
async fn a_put_that_timed_out_leaves_no_waiter() -> Result<()> {
    let (proxy, builder) = through_proxy(&ONE);
    let queue = builder.connect().await?.queue::<i32>(&unique("bounded")).await?;
    queue.add_all([1, 2]).await?;
    queue.put(&3).timeout(Duration::from_millis(500)).await.unwrap_err();
    // This is sent after whatever the put has sent, and waits longer.
    assert!(!queue.offer(&4).wait(Duration::from_secs(1)).await?);
    assert!(proxy.requests().of_type(QUEUE_OFFER).count() > 2);
    assert_eq!((queue.poll_all().await?, queue.poll().await?), (vec![1, 2], None));
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_take_at_shutdown_swallows_no_later_item() -> Result<()> {
    let cluster = Cluster::builder().members(2).proxied().start().unwrap();
    let name = format!("jobs@{}", key_on(&cluster, &[1]));
    let jobs = connect(&cluster).await.queue::<i32>(&name).await?;
    for (routing, is_dropped) in [Routing::AllMembers, Routing::SingleMember]
        .into_iter()
        .flat_map(|routing| [(routing, true), (routing, false)])
    {
        let worker = builder(cluster.address()).routing(routing).connect().await?;
        let take = tokio::spawn(worker.queue::<i32>(&name).await?.take());
        until_waiters(&cluster, 1, 1).await;
        if is_dropped {
            take.abort();
        }
        worker.shutdown().await;
        jobs.put(&1).await?;
        assert_eq!(jobs.poll().await?, Some(1), "{routing:?}, dropped: {is_dropped}");
        until_waiters(&cluster, 1, 0).await;
    }
    Ok(())
}
