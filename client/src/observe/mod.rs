//! A client's statistics: on request, for Management Center, and for the `metrics` facade.

#[cfg(feature = "metrics")]
mod facade;
mod management;
mod metrics_blob;
mod statistics;

use std::time::Duration;

use self::statistics::Source;
pub use self::statistics::Statistics;
use crate::client::Client;

/// Starts the periodic reports that `client` is set up for.
pub(crate) fn start(client: &Client) {
    let interval = client.cluster.options().statistics_interval;
    if let Some(interval) = interval {
        repeat(client, interval, management::Reporter::new(), management::Reporter::report);
    }
    #[cfg(feature = "metrics")]
    repeat(client, interval.unwrap_or(facade::DEFAULT_INTERVAL), (), |(), source| {
        facade::export(source)
    });
}

fn repeat<S: Send + 'static>(
    client: &Client,
    interval: Duration,
    mut state: S,
    report: fn(&mut S, &Source),
) {
    let source = Source::new(client);
    client.cluster.in_background(async move {
        while !source.cluster.is_closing() {
            report(&mut state, &source);
            let _ = tokio::time::timeout(interval, source.cluster.closing()).await;
        }
    });
}
