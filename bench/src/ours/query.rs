//! The workloads that read many entries. Java's twin is `QueryWorkloads`.

use anyhow::Result;
use futures_util::TryStreamExt;
use hazelcast::Client;
use hazelcast::map::Index;
use hazelcast::predicate::attr;
use tokio::runtime::Runtime;

use super::compact::{Employee, ada};
use super::repeat;
use crate::workload::{KEYS, Workload};

/// A step finds and deserializes a range of records, by a sorted index.
pub(super) fn query(runtime: &Runtime, client: &Client, workload: &Workload) -> Result<()> {
    let size = workload.batch;
    let map = runtime.block_on(client.map::<i64, Employee>(&workload.name))?;
    runtime.block_on(map.set_all((0..KEYS).map(|id| (id, ada(id)))))?;
    runtime.block_on(map.add_index(Index::sorted(["id"])))?;
    repeat(runtime, workload, move |number| {
        let first = number * size % KEYS;
        let call = map.values_where(attr("id").between(first, first + size - 1));
        async move { call.await.map(|found| assert_eq!(found.len() as i64, size)) }
    })
}

/// A step streams and deserializes the whole map.
pub(super) fn stream(runtime: &Runtime, client: &Client, workload: &Workload) -> Result<()> {
    let size = workload.batch;
    let map = runtime.block_on(client.map::<i64, String>(&workload.name))?;
    // In small parts, so that the peak of memory is the stream's.
    for first in (0..size).step_by(KEYS as usize) {
        runtime.block_on(map.set_all((first..first + KEYS).map(|key| (key, workload.value()))))?;
    }
    repeat(runtime, workload, move |_| {
        let count = map.stream_entries().try_fold(0, async |count, _| Ok(count + 1));
        async move { count.await.map(|count| assert_eq!(count, size)) }
    })
}
