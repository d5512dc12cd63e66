//! The metrics, as the Prometheus recorder renders them.
//!
//! Each test has a recorder on its own thread, which also runs its client's tasks.

use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use anyhow::Result;
use futures_util::FutureExt;
use futures_util::future::try_join_all;
use hazelcast::{NearCache, Reconnect};
use metrics::{Counter, Gauge, Histogram, Key, KeyName, Metadata, SharedString, Unit};
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};
use tracing::subscriber::NoSubscriber;

use crate::{MAP_GET, MAP_PUT, eventually, through_proxy};

const OFTEN: Duration = Duration::from_millis(100);
const CALLS: &str = "hazelcast_operation_duration_seconds_count";

struct Recorded {
    handle: PrometheusHandle,
    _recording: metrics::LocalRecorderGuard<'static>,
}

impl Recorded {
    fn start() -> Self {
        let recorder = PrometheusBuilder::new().set_buckets(&[0.1]).unwrap().build_recorder();
        let handle = recorder.handle();
        Self {
            handle,
            _recording: metrics::set_default_local_recorder(Box::leak(Box::new(recorder))),
        }
    }

    /// The values of the series that have all of `words`.
    fn values(&self, words: &[&str]) -> Vec<f64> {
        let text = self.handle.render();
        let lines = text.lines().filter(|line| line.starts_with("hazelcast"));
        let lines = lines.filter(|line| words.iter().all(|word| line.contains(word)));
        lines.map(|line| line.rsplit(' ').next().unwrap().parse().unwrap()).collect()
    }

    async fn reaches(&self, words: &[&str], sum: f64) {
        let what = format!("{words:?} add up to {sum}");
        eventually(&what, async || self.values(words).iter().sum::<f64>() == sum).await;
    }
}

#[time_limit::test]
async fn calls_are_timed_and_errors_counted_by_operation_and_kind() -> Result<()> {
    let (proxy, builder) = through_proxy("timed");
    let map = builder.connect().await?.map::<i64, i64>("timed").await?;
    // After the client has started.
    let recorded = Recorded::start();

    map.set_all((0..100).map(|key| (key, key))).await?;
    map.update(&1, |_| Some(2)).ttl(Duration::from_secs(60)).await?;
    let _slow = proxy.replies().of_type(MAP_GET).first(1).delay(Duration::from_millis(150));
    map.get(&1).await?;
    assert_eq!(recorded.values(&[CALLS]), [1.0; 3]);
    assert_eq!(recorded.values(&["_bucket", "\"Map.get\"", "le=\"0.1\""]), [0.0]);
    assert!((0.15..600.0).contains(&recorded.values(&["_sum", "\"Map.get\""])[0]));

    for _ in 0..2 {
        let _cut = proxy.replies().of_type(MAP_PUT).first(1).cut();
        map.put(&1, &1).await.unwrap_err();
    }
    map.cast::<i64, String>().get(&1).await.unwrap_err();
    assert!(map.size().now_or_never().is_none());
    let errors = r#"hazelcast_operation_errors{client="timed",operation="#;
    assert_eq!(recorded.values(&[errors, r#""Map.put",kind="OutcomeUnknown"}"#]), [2.0]);
    assert_eq!(recorded.values(&[errors, r#""Map.get",kind="Serialization"}"#]), [1.0]);
    assert_eq!(recorded.values(&[errors]).len(), 2);
    assert_eq!(recorded.values(&["hazelcast_operation_cancellations", "Map.size"]), [1.0]);
    assert_eq!(recorded.values(&[CALLS, "\"Map.get\""]), [2.0]);
    Ok(())
}

#[time_limit::test]
async fn bytes_are_counted_across_connections() -> Result<()> {
    let (recorded, (proxy, builder)) = (Recorded::start(), through_proxy("bytes"));
    let client = builder.statistics_interval(OFTEN).connect().await?;
    let map = client.map::<i64, String>("bytes").await?;
    map.set(&1, &"v".repeat(3_000_000)).await?;
    map.get(&1).await?;
    proxy.cut_all();
    map.get(&1).await?;
    let statistics = client.statistics();
    assert_eq!([statistics.bytes_sent, statistics.bytes_received].map(|n| n / 1_000_000), [3, 6]);

    // The last export has the totals, and no longer claims a connection.
    recorded.reaches(&["hazelcast_connections"], 1.0).await;
    recorded.reaches(&["hazelcast_shut_down"], 0.0).await;
    client.shutdown().await;
    recorded.reaches(&["hazelcast_connections"], 0.0).await;
    recorded.reaches(&["hazelcast_shut_down"], 1.0).await;
    let millions = |name| (recorded.values(&[name])[0] / 1e6).floor();
    assert_eq!(["hazelcast_bytes_sent", "hazelcast_bytes_received"].map(millions), [3.0, 6.0]);
    Ok(())
}

#[time_limit::test]
async fn a_client_that_gives_up_does_not_count_as_shut_down() -> Result<()> {
    let (recorded, (proxy, builder)) = (Recorded::start(), through_proxy("gives-up"));
    let _client = builder.statistics_interval(OFTEN).reconnect(Reconnect::Off).connect().await?;
    recorded.reaches(&["hazelcast_connections"], 1.0).await;
    proxy.cut_all();
    recorded.reaches(&["hazelcast_connections"], 0.0).await;
    assert_eq!(recorded.values(&["hazelcast_shut_down"]), [0.0]);
    Ok(())
}

#[time_limit::test]
async fn a_wait_for_room_counts_while_it_lasts_and_no_longer() -> Result<()> {
    let (recorded, (proxy, builder)) = (Recorded::start(), through_proxy("room"));
    let client = builder.max_calls_in_flight(8).statistics_interval(OFTEN).connect().await?;
    let map = client.map::<i64, i64>("room").await?;
    let waited = || client.statistics().backpressure_wait;
    try_join_all((0..8).map(|key| map.get(&key))).await?;
    assert_eq!(waited(), Duration::ZERO);

    let held = proxy.replies().of_type(MAP_GET).hold();
    let gets = tokio::spawn(try_join_all((0..9).map(|key| map.get(&key))));
    held.fired(8).await;
    let (timed_out, mut dropped) = (tokio::spawn(map.get(&9).timeout(OFTEN)), map.get(&10));
    assert!((&mut dropped).now_or_never().is_none());
    tokio::time::sleep(OFTEN).await;
    timed_out.await?.unwrap_err();
    let during = waited();
    assert!(during >= 2 * OFTEN);
    drop((dropped, held));
    gets.await??;

    let after = waited();
    assert!(after >= during);
    recorded.reaches(&["hazelcast_backpressure_wait_microseconds"], after.as_micros() as f64).await;
    assert_eq!(waited(), after);
    Ok(())
}

#[time_limit::test]
async fn dropped_events_count_though_the_subscriber_never_reads() -> Result<()> {
    let (recorded, (_proxy, builder)) = (Recorded::start(), through_proxy("events"));
    let client = builder.statistics_interval(OFTEN).connect().await?;
    let map = client.map::<i64, i64>("events").await?;
    let _stuck = map.subscribe().buffer(3).await?;
    map.set_all((0..10).map(|key| (key, key))).await?;
    recorded.reaches(&["hazelcast_events_dropped"], 7.0).await;
    assert_eq!(client.statistics().events_dropped, 7);
    Ok(())
}

#[time_limit::test]
async fn labels_stay_bounded_with_100_000_map_names() -> Result<()> {
    let (recorded, (proxy, builder)) = (Recorded::start(), through_proxy("names"));
    let _no_spans = tracing::subscriber::set_default(NoSubscriber::new());
    // Offline, as no member of the tests has room for so many maps.
    let _never_answers = proxy.requests().stall();
    let client = builder.lazy_start(true).reconnect(Reconnect::FailFast).connect().await?;
    for number in 0..100_000 {
        let map = client.map::<i64, i64>(&format!("tenant-{number}")).await?;
        map.get(&1).await.unwrap_err();
    }
    assert_eq!(recorded.values(&[CALLS, "\"Map.get\""]), [100_000.0]);
    assert_eq!(recorded.values(&["hazelcast_operation_errors"]), [100_000.0]);
    assert!(recorded.values(&[]).len() < 30 && recorded.values(&["tenant"]).is_empty());
    Ok(())
}

#[time_limit::test]
async fn near_caches_past_the_hundredth_share_a_label() -> Result<()> {
    let (recorded, (_proxy, builder)) = (Recorded::start(), through_proxy("caches"));
    let builder = builder.near_cache("*", NearCache::default()).statistics_interval(OFTEN);
    let client = builder.connect().await?;
    let mut maps = Vec::new();
    for number in 0..130 {
        let map = client.map::<i64, i64>(&format!("cached-{number:03}")).await?;
        map.get(&1).await?;
        maps.push(map);
    }
    let misses = "hazelcast_near_cache_misses";
    recorded.reaches(&[misses], 130.0).await;
    assert_eq!(recorded.values(&[misses, "map=\"cached-"]), [1.0; 100]);

    // The sum keeps the counts of caches that have gone, so that it still shows a rise.
    for map in maps.drain(101..) {
        map.destroy().await?;
    }
    eventually("the caches go", async || client.statistics().near_caches.len() == 101).await;
    maps[100].get(&2).await?;
    recorded.reaches(&[misses, "map=\"(other)\""], 31.0).await;
    Ok(())
}

#[time_limit::test]
async fn a_recorder_of_no_size_is_not_taken_for_none() -> Result<()> {
    static HISTOGRAMS: AtomicU32 = AtomicU32::new(0);
    struct Stateless;
    impl metrics::Recorder for Stateless {
        fn describe_counter(&self, _: KeyName, _: Option<Unit>, _: SharedString) {}
        fn describe_gauge(&self, _: KeyName, _: Option<Unit>, _: SharedString) {}
        fn describe_histogram(&self, _: KeyName, _: Option<Unit>, _: SharedString) {}
        fn register_counter(&self, _: &Key, _: &Metadata<'_>) -> Counter {
            Counter::noop()
        }
        fn register_gauge(&self, _: &Key, _: &Metadata<'_>) -> Gauge {
            Gauge::noop()
        }
        fn register_histogram(&self, _: &Key, _: &Metadata<'_>) -> Histogram {
            HISTOGRAMS.fetch_add(1, Ordering::Relaxed);
            Histogram::noop()
        }
    }
    let (_proxy, builder) = through_proxy("stateless");
    // Boxed, as a global one is.
    let _recording = metrics::set_default_local_recorder(Box::leak(Box::new(Stateless)));
    builder.connect().await?.ping().await?;
    assert_eq!(HISTOGRAMS.load(Ordering::Relaxed), 2);
    Ok(())
}
