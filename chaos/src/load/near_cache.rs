//! Both clients cache one map. Each writes half of its keys, and reads all.

use anyhow::{Context, Result, ensure};
use futures_util::future::{join, join_all};
use hazelcast::Map;

use super::{Clients, ROUTINGS, on_both};
use crate::check::errors::Access;
use crate::check::near_cache::{self, ReadAfterWrite};
use crate::round::Round;
use crate::worker::Worker;

pub(super) const MAP: &str = "cached";
const KEYS: usize = 8;

#[derive(Debug)]
pub(super) struct NearCacheLoad {
    maps: [Map<i64, i64>; 2],
}

impl NearCacheLoad {
    pub(super) async fn start(clients: &Clients) -> Result<Self> {
        Ok(Self { maps: on_both(clients, |client| client.map(MAP)).await? })
    }

    pub(super) async fn run(&self, round: &Round) -> Result<()> {
        let writers = (0..KEYS).map(|index| write(&self.maps[index % 2], round.key(index), round));
        let readers = self.maps.iter().map(|map| read(map, round));
        let (histories, _) = join(join_all(writers), join_all(readers)).await;

        let seen = round.healed().await;
        histories.iter().try_for_each(|history| near_cache::check_own_writes(history, seen))?;
        for (map, routing) in self.maps.iter().zip(ROUTINGS) {
            let converged = round.eventually(async || ensure_converged(map, round).await).await;
            converged.with_context(|| format!("the cache with {routing:?}"))?;
        }
        Ok(())
    }
}

/// Writes seldom, so that a later invalidation does not make up for one that was lost. It cancels
/// none, as the key would then not be cached for the rest of the round.
async fn write(map: &Map<i64, i64>, key: i64, round: &Round) -> Vec<ReadAfterWrite> {
    let (mut worker, mut history) = (Worker::new(round), Vec::new());
    // Some keys are last written during the fault.
    let writes = worker.random.i64(2..20);
    for value in 0..writes {
        if !worker.pace(0..600).await {
            break;
        }
        let write = worker.call("Map::set", Access::Write, map.set(&key, &value)).await;
        let read = worker.call("cached Map::get", Access::Read, map.get(&key)).await;
        history.push(ReadAfterWrite { value, write, read });
    }
    history
}

async fn read(map: &Map<i64, i64>, round: &Round) {
    let mut worker = Worker::new(round);
    while worker.pace(0..40).await {
        let get = map.get(&round.key(worker.random.usize(..KEYS)));
        worker.cancellable("cached Map::get", Access::Read, get).await;
    }
}

async fn ensure_converged(map: &Map<i64, i64>, round: &Round) -> Result<()> {
    for key in (0..KEYS).map(|index| round.key(index)) {
        let cached = map.get(&key).await?;
        // Only `get` and `get_all` use the cache.
        let stored = map.entry_view(&key).await?.map(|view| view.value);
        ensure!(cached == stored, "key {key} reads {cached:?}, and the cluster has {stored:?}");
    }
    // A cache that has stopped serving would pass the above.
    let hits = || map.near_cache_statistics().map(|statistics| statistics.hits);
    let before = hits();
    map.get(&round.key(KEYS)).await?;
    ensure!(hits() > before, "it serves no reads");
    Ok(())
}
