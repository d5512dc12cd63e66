//! The statistics that Management Center shows of a client, sent through a member.

use std::time::{Instant, SystemTime};

use futures_util::FutureExt;

use super::Source;
use super::metrics_blob::{MetricsBlob, Unit};
use crate::cluster::{CLIENT_TYPE, SingleCall, Target};
use crate::protocol::codec::client;

pub(super) struct Reporter {
    started: Instant,
    /// The last report. The next one takes its place, so a stalled member collects no backlog.
    sending: Option<SingleCall<()>>,
}

impl Reporter {
    pub(super) fn new() -> Self {
        Self { started: Instant::now(), sending: None }
    }

    pub(super) fn report(&mut self, source: &Source) {
        let (cluster, statistics, routes) =
            (&source.cluster, source.statistics(), source.cluster.routes());
        let Some((_, connection)) = routes.links.first() else { return };
        let now = epoch_millis(SystemTime::now());
        let mut attributes = vec![
            format!("lastStatisticsCollectionTime={now}"),
            "enterprise=false".to_owned(),
            format!("clientType={CLIENT_TYPE}"),
            format!("clientVersion={}", env!("CARGO_PKG_VERSION")),
            format!("clusterConnectionTimestamp={}", epoch_millis(connection.opened)),
            format!("clientAddress={}", connection.local_ip),
            format!("clientName={}", escape(&cluster.client_name(), "=,\\")),
        ];
        let mut metrics = MetricsBlob::default();
        let mut add = |attribute: String, prefix, cache, metric, unit, value: u64| {
            attributes.push(format!("{attribute}.{metric}={value}"));
            metrics.add(prefix, cache, metric, unit, value.try_into().unwrap_or(i64::MAX));
        };

        let processors = std::thread::available_parallelism().map_or(1, usize::from);
        for (prefix, metric, unit, value) in [
            ("runtime", "uptime", Unit::Millis, self.started.elapsed().as_millis() as u64),
            ("runtime", "availableProcessors", Unit::Count, processors as u64),
            ("invocations", "startedInvocations", Unit::Count, statistics.calls),
            ("invocations", "pendingCalls", Unit::Count, statistics.calls_in_flight as u64),
        ] {
            add(prefix.to_owned(), prefix, None, metric, unit, value);
        }
        for cache in &statistics.near_caches {
            let attribute = format!(
                "nc.{}",
                escape(cache.name.strip_prefix('/').unwrap_or(&cache.name), "=,\\.")
            );
            for (metric, value) in [
                ("ownedEntryCount", cache.entries as u64),
                ("hits", cache.hits),
                ("misses", cache.misses),
                ("evictions", cache.evictions),
                ("expirations", cache.expirations),
                ("invalidations", cache.invalidations),
            ] {
                add(attribute.clone(), "nearcache", Some(&cache.name), metric, Unit::Count, value);
            }
        }

        let report = client::Statistics {
            timestamp: now,
            client_attributes: &attributes.join(","),
            metrics_blob: &metrics.finish(),
        };
        let call = cluster.send(&report).to(Target::Connection(connection.clone())).urgent();
        // One poll queues it, and nothing depends on the reply.
        let _ = self.sending.insert(call).now_or_never();
    }
}

fn escape(text: &str, special: &str) -> String {
    text.chars().flat_map(|c| special.contains(c).then_some('\\').into_iter().chain([c])).collect()
}

fn epoch_millis(time: SystemTime) -> i64 {
    time.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64)
}
