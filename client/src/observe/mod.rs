//! A client's statistics: on request, for Management Center, and for the `metrics` facade.

#[cfg(feature = "metrics")]
mod facade;
mod management;
mod metrics_blob;
#[cfg(feature = "metrics")]
mod near_cache_series;
mod statistics;

use std::time::Duration;

pub(crate) use self::statistics::Source;
pub use self::statistics::Statistics;

/// Starts the periodic reports that the client is set up for.
pub(crate) fn start(source: &Source) {
    let interval = source.cluster.options().statistics_interval;
    if let Some(interval) = interval {
        repeat(source, interval, management::Reporter::new(), management::Reporter::report);
    }
    #[cfg(feature = "metrics")]
    repeat(
        source,
        interval.unwrap_or(facade::DEFAULT_INTERVAL),
        facade::Exporter::new(source),
        |exporter, _| exporter.export(),
    );
}

fn repeat<S: Send + 'static>(
    source: &Source,
    interval: Duration,
    mut state: S,
    report: fn(&mut S, &Source),
) {
    let source = source.clone();
    source.cluster.clone().in_background(async move {
        while !source.cluster.is_closing() {
            report(&mut state, &source);
            let _ = tokio::time::timeout(interval, source.cluster.closing()).await;
        }
    });
}
