//! The workloads on single entries of a map.

use anyhow::Result;
use hazelcast::{Client, Map};
use tokio::runtime::Runtime;

use super::repeat;
use crate::workload::{KEYS, Workload};

pub(super) fn get(runtime: &Runtime, client: &Client, workload: &Workload) -> Result<()> {
    let (map, size) = (runtime.block_on(filled(client, workload))?, workload.value_size);
    repeat(runtime, workload, move |number| {
        let call = map.get(&(number % KEYS));
        async move { call.await.map(|value| assert_eq!(value.map(|value| value.len()), Some(size))) }
    })
}

pub(super) fn set(runtime: &Runtime, client: &Client, workload: &Workload) -> Result<()> {
    let (map, value) = (runtime.block_on(filled(client, workload))?, workload.value());
    repeat(runtime, workload, move |number| map.set(&(number % KEYS), &value))
}

async fn filled(client: &Client, workload: &Workload) -> Result<Map<i64, String>> {
    let (map, value) = (client.map(&workload.name).await?, workload.value());
    for key in 0..KEYS {
        map.set(&key, &value).await?;
    }
    Ok(map)
}
