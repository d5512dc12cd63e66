//! The recorder behind `/metrics`.

use std::time::Duration;

use metrics_exporter_prometheus::{Matcher, PrometheusBuilder, PrometheusHandle};

/// In seconds. Without buckets the exporter makes summaries, which cannot be added up over copies.
const BUCKETS: &[f64] =
    &[0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 5.0, 30.0];

/// Installs the process's one recorder.
pub fn install_recorder() -> anyhow::Result<PrometheusHandle> {
    let durations = Matcher::Prefix("hazelcast".to_owned());
    let handle =
        PrometheusBuilder::new().set_buckets_for_metric(durations, BUCKETS)?.install_recorder()?;
    // Samples pile up until this or a scrape sorts them into the buckets.
    let upkeep = handle.clone();
    std::thread::spawn(move || {
        loop {
            std::thread::sleep(Duration::from_secs(5));
            upkeep.run_upkeep();
        }
    });
    Ok(handle)
}
