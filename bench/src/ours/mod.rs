//! This client with its default settings, and one task for each call in flight.

mod batch;
mod compact;
mod cp;
mod map;
mod query;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use hazelcast::{Client, NearCache};
use tokio::runtime::Runtime;

use crate::worker;
use crate::workload::{Operation, Workload};

pub(crate) fn serve(runtime: &Runtime, address: &str, workload: &Workload) -> Result<()> {
    let builder =
        Client::builder().address(address).near_cache("near-cache-*", NearCache::default());
    let client = runtime.block_on(builder.connect())?;
    match workload.operation {
        Operation::Get | Operation::NearCacheHit => map::get(runtime, &client, workload),
        Operation::CpIncrement => cp::increment(runtime, &client, workload),
        Operation::CpLock => cp::lock(runtime, &client, workload),
        Operation::Set => map::set(runtime, &client, workload),
        Operation::PutAll => batch::put_all(runtime, &client, workload),
        Operation::GetAll => batch::get_all(runtime, &client, workload),
        Operation::Query => query::query(runtime, &client, workload),
        Operation::Stream => query::stream(runtime, &client, workload),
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
            Ok(total * workload.batch.cast_unsigned())
        })
    })
}
