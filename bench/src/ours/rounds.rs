//! Runs a step again and again: as fast as it goes, or at a fixed rate.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use tokio::runtime::Runtime;
use tokio::sync::oneshot;

use crate::worker;
use crate::workload::Workload;

/// Serves rounds of `step`, which gets another number each time.
pub(super) fn repeat<F>(
    runtime: &Runtime,
    workload: &Workload,
    step: impl Fn(i64) -> F + Send + Sync + 'static,
) -> Result<()>
where
    F: Future<Output = hazelcast::Result<()>> + Send + 'static,
{
    let step = Arc::new(step);
    worker::serve(|time, rate| match rate {
        None => runtime
            .block_on(unthrottled(&step, workload.in_flight as i64, time))
            .map(|done| vec![done]),
        Some(rate) => paced(runtime, &*step, rate, time),
    })
}

async fn unthrottled<F>(
    step: &Arc<impl Fn(i64) -> F + Send + Sync + 'static>,
    tasks: i64,
    time: Duration,
) -> Result<u64>
where
    F: Future<Output = hazelcast::Result<()>> + Send,
{
    let stop = Arc::new(AtomicBool::new(false));
    let spawn = |first: i64| {
        let (step, stop) = (Arc::clone(step), Arc::clone(&stop));
        tokio::spawn(async move {
            let mut done = 0;
            while !stop.load(Ordering::Relaxed) {
                step(first + done * tasks).await?;
                done += 1;
            }
            anyhow::Ok(done.cast_unsigned())
        })
    };
    let tasks: Vec<_> = (0..tasks).map(spawn).collect();
    tokio::time::sleep(time).await;
    stop.store(true, Ordering::Relaxed);
    let mut total = 0;
    for task in tasks {
        total += task.await??;
    }
    Ok(total)
}

/// A thread starts each call when it is due, however many are unanswered, and its latency counts
/// from then. So a stall shows in every call that it holds up.
fn paced<F>(
    runtime: &Runtime,
    step: &(impl Fn(i64) -> F + Sync),
    rate: f64,
    time: Duration,
) -> Result<Vec<u64>>
where
    F: Future<Output = hazelcast::Result<()>> + Send + 'static,
{
    let (hand_over, calls) = oneshot::channel();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let start = Instant::now();
            let send = |number: i64| {
                let due = start + Duration::from_secs_f64(number as f64 / rate);
                std::thread::sleep(due.saturating_duration_since(Instant::now()));
                let call = step(number);
                runtime.spawn(async move { call.await.map(|()| due.elapsed().as_micros() as u64) })
            };
            hand_over.send((0..(rate * time.as_secs_f64()) as i64).map(send).collect::<Vec<_>>())
        });
        runtime.block_on(async {
            let mut latencies = Vec::new();
            for call in calls.await? {
                latencies.push(call.await??);
            }
            Ok(latencies)
        })
    })
}
