//! The workloads on CP structures.

use anyhow::Result;
use hazelcast::Client;
use tokio::runtime::Runtime;

use super::repeat;
use crate::workload::Workload;

pub(super) fn increment(runtime: &Runtime, client: &Client, workload: &Workload) -> Result<()> {
    let counter = runtime.block_on(client.cp().atomic_long(&workload.name))?;
    repeat(runtime, workload, move |_| {
        let call = counter.increment_and_get();
        async move { call.await.map(drop) }
    })
}

/// Each task takes and frees a lock of its own.
pub(super) fn lock(runtime: &Runtime, client: &Client, workload: &Workload) -> Result<()> {
    let open = |task| runtime.block_on(client.cp().lock(&format!("{}-{task}", workload.name)));
    let locks = (0..workload.in_flight).map(open).collect::<Result<Vec<_>, _>>()?;
    repeat(runtime, workload, move |number| {
        let call = locks[number as usize % locks.len()].lock();
        async move { call.await?.unlock().await }
    })
}
