//! Statistics, metrics and traces.

use std::time::Duration;

use hazelcast::NearCache;
use hazelcast_testkit::json;
use metrics_util::debugging::{DebugValue, DebuggingRecorder};

use crate::support::*;

const OFTEN: Duration = Duration::from_millis(50);

#[time_limit::test]
async fn the_snapshot_counts_calls_and_retries_across_connections() {
    let (proxy, builder) = through_proxy(&ONE);
    let client = builder.connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("counted")).await.unwrap();
    eventually("it is idle", async || client.statistics().calls_in_flight == 0).await;
    let before = client.statistics();
    assert_eq!((before.retries, before.connections), (0, 1));

    let hold = proxy.replies().of_type(MAP_GET).hold();
    let gets = [1, 2, 3].map(|key| tokio::spawn(map.get(&key)));
    fired(&hold, 3).await;
    let during = client.statistics();
    assert_eq!((during.calls - before.calls, during.calls_in_flight), (3, 3));

    proxy.cut_all();
    drop(hold);
    for get in gets {
        get.await.unwrap().unwrap();
    }
    // A new connection logs in, and listens for the cluster view and for destroyed structures.
    eventually("all requests are counted", async || {
        let after = client.statistics();
        (after.calls - during.calls, after.retries, after.calls_in_flight) == (3 + 3, 3, 0)
    })
    .await;
}

#[time_limit::test]
async fn a_member_decodes_the_report_for_management_center() {
    let (client_name, map_name) = (unique("app=1,ü"), unique("orders.eu,=🦀"));
    let builder =
        builder(ONE.address()).client_name(&client_name).label("blue").statistics_interval(OFTEN);
    let client = builder.near_cache("*", NearCache::default()).connect().await.unwrap();
    let (map, _too_long) = (
        client.map::<i32, i32>(&map_name).await.unwrap(),
        client.map::<i32, i32>(&"n".repeat(256)).await,
    );
    map.get(&1).await.unwrap();

    let report = || ONE.call(0, "ClientReports.of", json!([client_name])).unwrap();
    eventually("the miss is reported", async || {
        report()["attributes"][format!("nc.{map_name}.misses")] == "1"
    })
    .await;
    let report = report();
    assert_eq!((&report["type"], &report["labels"]), (&json!("RST"), &json!(["blue"])));
    assert_eq!(report["attributes"]["clientName"], client_name);
    assert_eq!(report["attributes"]["clientAddress"], "127.0.0.1");
    let metric = |words: &[&str]| {
        let metrics = report["metrics"].as_object().unwrap();
        let found = metrics.iter().find(|(name, _)| words.iter().all(|word| name.contains(word)));
        found.unwrap_or_else(|| panic!("no {words:?} in {metrics:?}")).1.as_i64().unwrap()
    };
    assert_eq!(metric(&["metric=nearcache.misses", "unit=count", "name=orders.eu", "🦀"]), 1);
    assert!(metric(&["metric=invocations.startedInvocations"]) >= 4);
    assert!(metric(&["metric=runtime.uptime", "unit=ms"]) > 0);
}

#[time_limit::test]
async fn the_metrics_facade_gets_the_statistics() {
    let recorder = DebuggingRecorder::new();
    let (snapshots, _recording) =
        (recorder.snapshotter(), metrics::set_default_local_recorder(&recorder));
    let builder = builder(ONE.address()).client_name("measured").statistics_interval(OFTEN);
    let client = builder.near_cache("*", NearCache::default()).connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("measured")).await.unwrap();
    map.get(&1).await.unwrap();

    let is = |name: &str, labels: &[&str], expected: DebugValue| {
        snapshots.snapshot().into_vec().into_iter().any(|(key, _, _, value)| {
            key.key().name() == name
                && key.key().labels().map(|label| label.value()).eq(labels.iter().copied())
                && value == expected
        })
    };
    eventually("the gauge is set", async || {
        is("hazelcast.connections", &["measured"], DebugValue::Gauge(1.0.into()))
    })
    .await;
    eventually("the miss is counted", async || {
        is("hazelcast.near_cache.misses", &["measured", map.name()], DebugValue::Counter(1))
    })
    .await;
}

#[time_limit::test]
async fn a_call_is_a_span_and_its_retry_an_event_in_it() {
    let log = Log::capture(tracing::Level::TRACE);
    let (proxy, builder) = through_proxy(&ONE);
    let map = builder.connect().await.unwrap().map::<i32, String>(&unique("traced")).await.unwrap();
    map.set(&1, "private words").await.unwrap();
    let _cut = proxy.replies().of_type(MAP_GET).first(1).cut();
    map.get(&1).await.unwrap();

    // The whole workspace is built with the feature, and this package alone without it.
    let span = match cfg!(feature = "opentelemetry") {
        true => "call{otel.name=Map.get",
        false => "call{operation=\"Map.get\"}",
    };
    assert_eq!(log.lines_with(&[span, "retry"]), 1);
    assert_eq!(log.lines_with(&[span, "time.busy"]), 1);
    assert_eq!(log.lines_with(&["WARN", "lost the last connection", &proxy.address()]), 1);
    assert_eq!(log.lines_with(&["private words"]), 0);
}
