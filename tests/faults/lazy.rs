//! Handles that are opened before the client has ever been connected.

use std::time::Duration;

use futures_util::TryStreamExt;
use hazelcast::{ErrorKind, NearCache, Reconnect, Result};

use crate::support::*;

#[time_limit::test]
async fn every_structure_opens_offline_and_is_created_before_its_first_call() -> Result<()> {
    let ((proxy, builder), name) = (through_proxy(&ONE), &unique("lazy"));
    proxy.refuse();
    let builder = builder.lazy_start(true).near_cache(name, NearCache::default());
    let client = builder.connect().await?;
    let map = client.map::<i32, i32>(name).await?;
    let (queue, list) = (client.queue::<i32>(name).await?, client.list::<i32>(name).await?);
    let (set, ring) = (client.set::<i32>(name).await?, client.ringbuffer::<i32>(name).await?);
    let multi = client.multi_map::<i32, i32>(name).await?;
    let replicated = client.replicated_map::<i32, i32>(name).await?;
    let topic = client.topic::<i32>(name).await?;
    let reliable = client.reliable_topic::<i32>(name).await?;
    let (ids, counter) = (client.flake_id_generator(name).await?, client.pn_counter(name).await?);
    let estimator = client.cardinality_estimator::<i32>(name).await?;
    client.executor(name).await?;
    client.durable_executor(name).await?;
    client.scheduled_executor(name).await?;

    let calls = async {
        tokio::try_join!(
            client.distributed_objects(),
            map.put_all((0..50).map(|key| (key, key))),
            multi.put_all([(1, 1), (2, 2)]),
            async { tokio::try_join!(queue.offer(&1), list.add(&1), set.add(&1), ring.add(&1)) },
            async { tokio::try_join!(topic.publish(&1), reliable.publish(&1), estimator.add(&1)) },
            async { tokio::try_join!(replicated.put(&1, &1), ids.new_id(), counter.get()) },
        )
    };
    let (done, ()) = tokio::join!(biased; calls, async { proxy.accept().unwrap() });
    assert_eq!(done?.0.iter().filter(|object| object.name() == name).count(), 15);
    assert_eq!((map.size().await?, multi.size().await?), (50, 2));
    eventually("the Near Cache serves", async || {
        assert_eq!(map.get(&7).await.unwrap(), Some(7));
        client.statistics().near_caches[0].hits > 0
    })
    .await;
    Ok(())
}

#[time_limit::test]
async fn a_stream_that_begins_offline_is_not_taken_for_empty() -> Result<()> {
    let ((proxy, builder), name) = (through_proxy(&ONE), &unique("lazy"));
    let filled = connect(&ONE).await.map::<i32, i32>(name).await?;
    filled.put_all((0..50).map(|key| (key, key))).await?;
    let mut begun = filled.stream_keys();
    next(&mut begun).await;

    proxy.refuse();
    let map = builder.lazy_start(true).connect().await?.map::<i32, i32>(name).await?;
    let unknown = map.stream_keys().cursor().to_string().parse()?;
    let count =
        async |keys: hazelcast::map::Scan<i32>| keys.try_collect::<Vec<_>>().await.unwrap().len();
    let counts = tokio::join!(
        biased;
        count(map.stream_keys()),
        count(map.stream_keys().resume(&begun.cursor())),
        async { map.get_all(0..50).await.unwrap().len() },
        async { proxy.accept().unwrap() },
    );
    assert_eq!(counts, (50, 49, 50, ()));
    assert_eq!(count(filled.stream_keys().resume(&unknown)).await, 50);
    Ok(())
}

#[time_limit::test]
async fn with_fail_fast_handles_open_and_calls_fail() -> Result<()> {
    let (proxy, builder) = through_proxy(&ONE);
    proxy.refuse();
    let builder = builder.lazy_start(true).reconnect(Reconnect::FailFast);
    let client = builder.call_timeout(Duration::MAX).connect().await?;
    let map = client.map::<i32, i32>(&unique("lazy")).await?;
    for error in [
        map.get(&1).await.unwrap_err(),
        map.get_all([1]).await.unwrap_err(),
        map.stream_keys().try_next().await.unwrap_err(),
        map.journal().await.unwrap_err(),
        client.ping().await.unwrap_err(),
    ] {
        assert!(error.kind() == ErrorKind::Connection && error.is_retryable(), "{error:?}");
    }
    client.shutdown().await;
    assert_eq!(client.map::<i32, i32>("late").await.unwrap_err().kind(), ErrorKind::Closed);
    Ok(())
}
