//! Hands the statistics to whichever `metrics` recorder is installed.

use std::time::Duration;

use metrics::{counter, describe_counter, describe_gauge, describe_histogram, gauge};

use super::near_cache_series::NearCacheSeries;
use super::{Source, Statistics};
use crate::cluster::telemetry::measure::{self, has_recorder};

pub(super) const DEFAULT_INTERVAL: Duration = Duration::from_secs(5);

/// A metric's name and description, and its value in the statistics.
type Metric = (&'static str, &'static str, fn(&Statistics) -> u64);

const COUNTERS: [Metric; 6] = [
    ("hazelcast.calls", "Requests made, with retries", |all| all.calls),
    ("hazelcast.retries", "Requests sent again", |all| all.retries),
    ("hazelcast.bytes_sent", "Bytes written to members", |all| all.bytes_sent),
    ("hazelcast.bytes_received", "Bytes read from members", |all| all.bytes_received),
    ("hazelcast.events_dropped", "Events that subscribers missed", |all| all.events_dropped),
    // A counter holds only whole numbers, so seconds would be too coarse.
    ("hazelcast.backpressure_wait_microseconds", "Time that requests waited for room", |all| {
        all.backpressure_wait.as_micros() as u64
    }),
];

const GAUGES: [Metric; 2] = [
    ("hazelcast.calls_in_flight", "Requests without a reply yet", |all| all.calls_in_flight as u64),
    ("hazelcast.connections", "Members connected to", |all| all.connections as u64),
];

/// Tells an outage from a client that has no connection on purpose.
const SHUT_DOWN: &str = "hazelcast.shut_down";

pub(super) struct Exporter {
    source: Source,
    near_caches: NearCacheSeries,
}

impl Exporter {
    pub(super) fn new(source: &Source) -> Self {
        Self { source: source.clone(), near_caches: NearCacheSeries::default() }
    }

    pub(super) fn export(&mut self) {
        self.export_as(false);
    }

    fn export_as(&mut self, is_last: bool) {
        if !has_recorder() {
            return;
        }
        let mut statistics = self.source.statistics();
        if is_last {
            // A recorder goes on showing the last values.
            (statistics.connections, statistics.calls_in_flight) = (0, 0);
            statistics.near_caches.iter_mut().for_each(|cache| cache.entries = 0);
        }
        let client = self.source.cluster.client_name();
        let labels = [("client", client.clone())];
        // Each time, as the recorder may be installed after the client has started.
        describe_histogram!(measure::DURATION, "How long calls took, whatever their outcome");
        describe_counter!(measure::ERRORS, "Calls that failed");
        describe_counter!(measure::CANCELLATIONS, "Calls that were dropped before their end");
        for (name, description, value) in COUNTERS {
            describe_counter!(name, description);
            counter!(name, &labels).absolute(value(&statistics));
        }
        for (name, description, value) in GAUGES {
            describe_gauge!(name, description);
            gauge!(name, &labels).set(value(&statistics) as f64);
        }
        describe_gauge!(SHUT_DOWN, "1 once the application has closed the client");
        let is_shut_down = is_last && !self.source.cluster.has_given_up();
        gauge!(SHUT_DOWN, &labels).set(f64::from(is_shut_down));
        self.near_caches.export(&client, statistics.near_caches);
    }
}

impl Drop for Exporter {
    fn drop(&mut self) {
        self.export_as(true);
    }
}
