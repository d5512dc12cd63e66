//! The workloads on many entries of a map at once.

use anyhow::Result;
use hazelcast::Client;
use tokio::runtime::Runtime;

use super::repeat;
use crate::workload::Workload;

pub(super) fn put_all(runtime: &Runtime, client: &Client, workload: &Workload) -> Result<()> {
    let map = runtime.block_on(client.map::<i64, String>(&workload.name))?;
    let entries: Vec<_> = (0..workload.batch).map(|key| (key, workload.value())).collect();
    repeat(runtime, workload, move |_| map.put_all(&entries))
}

pub(super) fn get_all(runtime: &Runtime, client: &Client, workload: &Workload) -> Result<()> {
    let map = runtime.block_on(client.map::<i64, String>(&workload.name))?;
    let keys: Vec<_> = (0..workload.batch).collect();
    runtime.block_on(map.put_all(keys.iter().map(|key| (key, workload.value()))))?;
    repeat(runtime, workload, move |_| {
        let (call, count) = (map.get_all(&keys), keys.len());
        async move { call.await.map(|found| assert_eq!(found.len(), count)) }
    })
}
