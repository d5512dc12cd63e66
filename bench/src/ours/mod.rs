//! This client with its default settings, and one task for each call in flight.

mod compact;
mod map;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use hazelcast::Client;
use tokio::runtime::Runtime;

use crate::worker;
use crate::workload::{Operation, Workload};

pub(crate) fn serve(runtime: &Runtime, address: &str, workload: &Workload) -> Result<()> {
    let client = runtime.block_on(Client::connect(address))?;
    match workload.operation {
        Operation::Get => map::get(runtime, &client, workload),
        Operation::Set => map::set(runtime, &client, workload),
        Operation::CompactEncode => compact::encode(),
        Operation::CompactDecode => compact::decode(),
    }
}

/// Serves rounds in which each task awaits `step` again and again, each time with another number.
fn repeat<F>(
    runtime: &Runtime,
    workload: &Workload,
    step: impl Fn(i64) -> F + Send + Sync + 'static,
) -> Result<()>
where
    F: Future<Output = hazelcast::Result<()>> + Send,
{
    let (step, stride) = (Arc::new(step), workload.in_flight as i64);
    worker::serve(|time| {
        let stop = Arc::new(AtomicBool::new(false));
        let task = |first: i64| {
            let (step, stop) = (Arc::clone(&step), Arc::clone(&stop));
            runtime.spawn(async move {
                let mut done = 0;
                while !stop.load(Ordering::Relaxed) {
                    step(first + done * stride).await?;
                    done += 1;
                }
                anyhow::Ok(done.cast_unsigned())
            })
        };
        let tasks: Vec<_> = (0..stride).map(task).collect();
        runtime.block_on(async {
            tokio::time::sleep(time).await;
            stop.store(true, Ordering::Relaxed);
            let mut total = 0;
            for task in tasks {
                total += task.await??;
            }
            Ok(total)
        })
    })
}
