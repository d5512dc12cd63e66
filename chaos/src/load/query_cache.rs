//! Both clients keep a query cache of one map, whose entries enter and leave it.

use anyhow::{Context, Result, ensure};
use futures_util::future::join_all;
use hazelcast::map::QueryCacheState;
use hazelcast::predicate::{Predicate, this};
use hazelcast::{Map, QueryCache};

use super::{Clients, ROUTINGS, on_both};
use crate::check::errors::Access;
use crate::round::Round;
use crate::worker::Worker;

const KEYS: usize = 16;

#[derive(Debug)]
pub(super) struct QueryCacheLoad {
    maps: [Map<i64, i64>; 2],
    caches: [QueryCache<i64, i64>; 2],
}

fn positive() -> Predicate {
    this().gt(0_i64)
}

impl QueryCacheLoad {
    pub(super) async fn start(clients: &Clients) -> Result<Self> {
        let maps: [Map<i64, i64>; 2] = on_both(clients, |client| client.map("queried")).await?;
        let [all, single] = maps.each_ref().map(|map| map.query_cache(positive()));
        Ok(Self { caches: [all.await?, single.await?], maps })
    }

    pub(super) async fn run(&self, round: &Round) -> Result<()> {
        join_all((0..KEYS).map(|index| write(&self.maps[index % 2], index as i64, round))).await;
        round.healed().await;
        for (cache, routing) in self.caches.iter().zip(ROUTINGS) {
            let converged = round.eventually(async || ensure_converged(cache, &self.maps[0]).await);
            converged.await.with_context(|| format!("the cache with {routing:?}"))?;
        }
        Ok(())
    }
}

/// Stops at a random time, so that no later event makes up for one that a fault took.
async fn write(map: &Map<i64, i64>, key: i64, round: &Round) {
    let mut worker = Worker::new(round);
    for _ in 0..worker.random.usize(2..40) {
        if !worker.pace(0..400).await {
            break;
        }
        let value = worker.random.i64(-500..1000);
        match worker.random.u8(..100) {
            0 => worker.call("Map::clear", Access::Write, map.clear()).await,
            1..20 => worker.call("Map::delete", Access::Write, map.delete(&key)).await,
            20..40 => worker.call("Map::set_all", Access::Write, map.set_all([(key, value)])).await,
            _ => worker.call("Map::set", Access::Write, map.set(&key, &value)).await,
        };
    }
}

async fn ensure_converged(cache: &QueryCache<i64, i64>, map: &Map<i64, i64>) -> Result<()> {
    let mut stored = map.entries_where(positive()).await?;
    let mut cached: Vec<_> = cache.iter().map(|(key, value)| (key, *value)).collect();
    stored.sort_unstable();
    cached.sort_unstable();
    let (state, error) = (cache.state(), cache.error());
    ensure!(state == QueryCacheState::InSync, "it is {state:?}: {error:?}");
    ensure!(cached == stored, "it has {cached:?}, and the cluster has {stored:?}");
    Ok(())
}
