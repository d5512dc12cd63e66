//! What a span tells of retries, errors and cancellation.

use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use futures_util::FutureExt;
use hazelcast::Error;
use opentelemetry::trace::Status;

use crate::traces::{Trace, text};
use crate::{MAP_ENTRY_VIEW, MAP_GET, MAP_PUT, through_proxy};

const FENCED_TRY_LOCK: i32 = 0x07_02_00;
const MIGRATING: &str = "com.hazelcast.spi.exception.PartitionMigratingException";

/// The attribute `key` of each retry, for each span.
fn retries(trace: &Trace, key: &str) -> Vec<Vec<String>> {
    let spans =
        trace.spans.iter().map(|span| span.events.iter().filter(|event| event.name == "retry"));
    spans.map(|events| events.map(|event| text(&event.attributes, key)).collect()).collect()
}

#[time_limit::test]
async fn retries_are_events_of_the_span() -> Result<()> {
    let (proxy, builder) = through_proxy("retries");
    let client = builder.connect().await?;
    let (map, lock) =
        (client.map::<i64, i64>("retried").await?, client.cp().lock("retried").await?);
    let trace = Trace::of(async {
        let _refused = proxy.requests().of_type(MAP_PUT).first(2).fail(39, MIGRATING);
        map.put(&1, &1).await?;
        let _cut = proxy.replies().of_type(MAP_GET).first(1).cut();
        map.get(&1).await?;
        let _cut = proxy.requests().of_type(FENCED_TRY_LOCK).first(1).cut();
        ensure!(lock.try_lock().await?.is_some());
        Ok(())
    });
    let trace = trace.await?;
    trace.assert_children(&["Map.put retried", "Map.get retried", "FencedLock.try_lock retried"]);
    assert_eq!(retries(&trace, "hazelcast.retry.count"), [&["1", "2"][..], &["1"], &["1"]]);
    assert_eq!(retries(&trace, "db.response.status_code")[0], [MIGRATING; 2]);
    assert_eq!(retries(&trace, "error.type")[1], ["Connection"]);
    assert_eq!(retries(&trace, "server.address")[1], ["127.0.0.1"]);
    assert!(trace.spans.iter().all(|span| span.status == Status::Unset));
    Ok(())
}

#[time_limit::test]
async fn an_update_that_loses_a_race_has_a_retry() -> Result<()> {
    let (proxy, builder) = through_proxy("conflict");
    let map = builder.connect().await?.map::<i64, i64>("raced").await?;
    let trace = Trace::of(async {
        let read = proxy.replies().of_type(MAP_ENTRY_VIEW).first(1).hold();
        let rival = async {
            read.fired(1).await;
            map.set(&1, &10).await.map(|()| drop(read))
        };
        ensure!(tokio::try_join!(map.increment(&1, 1), rival)?.0 == 11);
        Ok(())
    });
    let trace = trace.await?;
    trace.assert_children(&["Map.set raced", "Map.increment raced"]);
    assert_eq!(retries(&trace, "hazelcast.retry.count"), [&[][..], &["1"]]);
    Ok(())
}

#[time_limit::test]
async fn a_failure_has_its_kind_and_not_its_message() -> Result<()> {
    let (proxy, builder) = through_proxy("failures");
    let client = builder.connect().await?;
    let map = client.map::<i64, String>("failing").await?;
    map.set(&1, "private value").await?;
    let (numbers, soon) = (map.cast::<i64, i64>(), Duration::from_millis(20));
    let trace = Trace::of(async {
        ensure!(client.map::<i64, i64>("").await.is_err());
        ensure!(numbers.get(&1).await.is_err());
        ensure!(numbers.stream_values().next().await.unwrap().is_err());
        ensure!(numbers.try_update(&1, anyhow::Ok).await.is_err());
        ensure!(map.try_update(&1, |_| Err(anyhow!("private reason"))).await.is_err());
        ensure!(map.get_or_load(&2, || async { Err(anyhow!("private reason")) }).await.is_err());
        let _thrown = proxy.requests().of_type(MAP_GET).first(1).fail(9999, "com.example.Thrown");
        ensure!(map.get(&1).await.is_err());
        let stalled = proxy.requests().stall();
        ensure!(map.get_all([1, 2]).timeout(soon).await.is_err());
        ensure!(
            map.get_or_load(&2, std::future::pending::<Result<_, Error>>)
                .timeout(soon)
                .await
                .is_err()
        );
        drop(stalled);
        let _cut = proxy.replies().of_type(MAP_PUT).first(1).cut();
        ensure!(map.put(&1, "private value").await.is_err());
        Ok(())
    });
    let trace = trace.await?;
    assert_eq!(
        Vec::from_iter(trace.spans.iter().map(|span| text(&span.attributes, "error.type"))),
        [
            "InvalidArgument",
            "Serialization",
            "Serialization",
            "Serialization",
            "Application",
            "Application",
            "Server",
            "Timeout",
            "Timeout",
            "OutcomeUnknown",
        ]
    );
    assert!(trace.spans.iter().all(|span| span.status == Status::error("")));
    assert_eq!(text(&trace.spans[6].attributes, "db.response.status_code"), "com.example.Thrown");
    trace.assert_never_mentions("private");
    Ok(())
}

#[time_limit::test]
async fn the_span_of_a_dropped_call_ends_with_it() -> Result<()> {
    let (_proxy, builder) = through_proxy("dropped");
    let client = builder.connect().await?;
    let (queue, lock) = (client.queue::<i64>("empty").await?, client.cp().lock("held").await?);
    let (_held, wait) = (lock.lock().await?, Duration::from_millis(200));
    let trace = Trace::of(async {
        // Both go on in the background, to give back what they may yet get.
        let mut calls = (queue.take(), lock.lock());
        ensure!((&mut calls.0).now_or_never().is_none());
        ensure!((&mut calls.1).now_or_never().is_none());
        tokio::time::sleep(wait).await;
        Ok(())
    });
    let trace = trace.await?;
    trace.assert_children(&["Queue.take empty", "FencedLock.lock held"]);
    for span in &trace.spans {
        assert_eq!(text(&span.attributes, "hazelcast.cancelled"), "true");
        assert_eq!(span.status, Status::Unset);
        assert!(span.end_time.duration_since(span.start_time)? >= wait / 2);
    }
    Ok(())
}
