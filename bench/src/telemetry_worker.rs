//! The worker of the contenders that have the client's `metrics` and `opentelemetry` features.

#![allow(dead_code, unused_imports, reason = "the modules also hold the harness's side")]

mod ours;
mod worker;
mod workload;

use std::time::Duration;

use anyhow::{Result, bail};
use metrics_exporter_prometheus::PrometheusBuilder;
use opentelemetry::trace::TracerProvider;
use opentelemetry_sdk::error::OTelSdkResult;
use opentelemetry_sdk::trace::{SdkTracerProvider, SpanData, SpanExporter};
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::prelude::*;

/// Leaves out the cost of encoding and sending, which depends on the collector.
#[derive(Debug)]
struct Discard;

impl SpanExporter for Discard {
    async fn export(&self, _: Vec<SpanData>) -> OTelSdkResult {
        Ok(())
    }
}

fn main() -> Result<()> {
    let [contender, address, workload] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        bail!("this takes a contender, an address and a workload; hazelcast-bench starts it");
    };
    match contender.as_str() {
        "rust-idle" => {}
        "rust-metrics" => record_metrics()?,
        "rust-telemetry" => record_metrics().and_then(|()| export_spans())?,
        _ => bail!("{contender} has no telemetry"),
    }
    let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build()?;
    ours::serve(
        &runtime,
        hazelcast::Client::builder().address(address),
        &serde_json::from_str(workload)?,
    )
}

fn record_metrics() -> Result<()> {
    let buckets = Vec::from_iter((0..14).map(|power| 0.00025 * f64::from(1 << power)));
    let recorder = PrometheusBuilder::new().set_buckets(&buckets)?.install_recorder()?;
    std::thread::spawn(move || {
        loop {
            // Often, so that this work falls into the worker's own round and not another's.
            std::thread::sleep(Duration::from_millis(50));
            recorder.run_upkeep();
        }
    });
    Ok(())
}

fn export_spans() -> Result<()> {
    let tracer = SdkTracerProvider::builder().with_batch_exporter(Discard).build().tracer("bench");
    let layer = tracing_opentelemetry::layer().with_tracer(tracer);
    Ok(tracing_subscriber::registry().with(layer).with(LevelFilter::INFO).try_init()?)
}
