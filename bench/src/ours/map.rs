//! The workloads on a map, which the harness has filled.

use std::sync::Arc;

use anyhow::{Result, bail};
use futures_util::{FutureExt, StreamExt, TryFutureExt, TryStreamExt};
use hazelcast::predicate::{always, attr};
use hazelcast::{Client, FromData, ToData};
use tokio::runtime::Runtime;

use super::repeat;
use crate::workload::{Operation, Workload};

pub(super) fn serve<V>(
    runtime: &Runtime,
    client: &Client,
    workload: &Workload,
    value: V,
) -> Result<()>
where
    V: ToData + FromData + Clone + Send + Sync + 'static,
{
    let map = runtime.block_on(client.map::<i64, V>(&workload.name))?;
    let &Workload { keys, batch, .. } = workload;
    let expect_batch = move |count: usize| assert_eq!(count as i64, batch);
    let writes_batches = matches!(workload.operation, Operation::PutAll | Operation::Events);
    let entries: Vec<_> =
        (0..if writes_batches { batch } else { 0 }).map(|key| (key, value.clone())).collect();
    match workload.operation {
        Operation::Get | Operation::FirstCall => {
            runtime.block_on(map.get(&0))?;
            repeat(runtime, workload, move |number| {
                map.get(&(number % keys)).map_ok(|found| assert!(found.is_some()))
            })
        }
        Operation::Set => {
            repeat(runtime, workload, move |number| map.set(&(number % keys), &value))
        }
        Operation::PutAll => repeat(runtime, workload, move |_| map.put_all(&entries)),
        Operation::GetAll => {
            let keys: Vec<_> = (0..batch).collect();
            repeat(runtime, workload, move |_| {
                map.get_all(&keys).map_ok(move |found| expect_batch(found.len()))
            })
        }
        Operation::Query => repeat(runtime, workload, move |number| {
            let first = number * batch % keys;
            map.values_where(attr("id").between(first, first + batch - 1))
                .map_ok(move |found| expect_batch(found.len()))
        }),
        Operation::Stream => repeat(runtime, workload, move |_| {
            map.stream_entries().try_fold(0, async |count, _| Ok(count + 1)).map_ok(expect_batch)
        }),
        Operation::Events => {
            let events =
                Arc::new(tokio::sync::Mutex::new(runtime.block_on(map.subscribe().with_values())?));
            repeat(runtime, workload, move |_| {
                let (put, events, count) =
                    (map.put_all(&entries), Arc::clone(&events), entries.len());
                let hear = async move {
                    events.lock().await.by_ref().take(count).try_for_each(async |_| Ok(())).await
                };
                futures_util::future::try_join(put, hear).map_ok(drop)
            })
        }
        Operation::NearCacheRead => {
            let map = Arc::new(map);
            repeat(runtime, workload, move |number| {
                let (map, first) = (Arc::clone(&map), number * batch % keys);
                async move {
                    for key in first..first + batch {
                        assert!(map.get_shared(&key).await?.is_some());
                    }
                    Ok(())
                }
            })
        }
        Operation::QueryCacheRead => {
            let cache = runtime.block_on(map.query_cache(always()))?;
            repeat(runtime, workload, move |_| {
                expect_batch((0..batch).filter_map(|key| cache.get(&key)).count());
                tokio::task::yield_now().map(Ok)
            })
        }
        Operation::QueryCacheLoad => repeat(runtime, workload, move |_| {
            map.query_cache(always()).map_ok(move |cache| expect_batch(cache.len()))
        }),
        other => bail!("{other:?} is not a workload on a map"),
    }
}
