//! Contended map locks, on a plain map and on one whose split-brain protection needs all members.

use anyhow::{Context, Result, ensure};
use futures_util::future::{join_all, try_join_all};
use hazelcast::Map;
use hazelcast::map::EntryGuard;

use super::holder::hold;
use super::{Clients, on_both};
use crate::check::errors::Access;
use crate::check::locks::{self, Attempt};
use crate::round::Round;
use crate::worker::Worker;

const KEYS_PER_MAP: usize = 3;

#[derive(Debug)]
pub(super) struct LockLoad {
    maps: [[Map<i64, i64>; 2]; 2],
}

impl LockLoad {
    pub(super) async fn start(clients: &Clients) -> Result<Self> {
        let plain = on_both(clients, |client| client.map("locks")).await?;
        let protected = on_both(clients, |client| client.map("protected-locks")).await?;
        Ok(Self { maps: [plain, protected] })
    }

    pub(super) async fn run(&self, round: &Round) -> Result<()> {
        let keys = self.maps.iter().flat_map(|maps| (0..KEYS_PER_MAP).map(move |key| (maps, key)));
        let runs = keys.map(async |(maps, index)| {
            let key = round.key(index);
            run_key(maps, key, round).await.with_context(|| format!("{} {key}", maps[0].name()))
        });
        try_join_all(runs).await.map(drop)
    }
}

async fn run_key(maps: &[Map<i64, i64>; 2], key: i64, round: &Round) -> Result<()> {
    let attempts = join_all(maps.iter().map(|map| work(map, key, round))).await.concat();
    let seen = round.healed().await;
    locks::check_exclusion(&attempts, 1, seen)?;

    let is_excused = locks::may_stay_locked(&attempts, seen);
    let last_holding = attempts.iter().filter_map(|attempt| attempt.ok()?).map(|held| held.span);
    let last_holding = last_holding.max_by_key(|span| span.start);
    let is_free = async || {
        if is_excused && maps[0].is_locked(&key).await? {
            round.note_excused("forced unlocks", 1);
            maps[0].force_unlock(&key).await?;
        }
        let is_locked = maps[0].is_locked(&key).await?;
        ensure!(!is_locked, "it is locked without a guard; the last was held {last_holding:?}");
        Ok(())
    };
    round.eventually(is_free).await
}

async fn work(map: &Map<i64, i64>, key: i64, round: &Round) -> Vec<Attempt> {
    let (mut worker, mut attempts) = (Worker::new(round), Vec::new());
    while worker.pace(0..150).await {
        let acquired = if worker.random.bool() {
            worker.waiting("Map::lock", map.lock(&key)).await.map(Some)
        } else {
            let try_lock = map.try_lock(&key).wait(worker.millis(0..300));
            worker.cancellable("Map::try_lock", Access::Write, try_lock).await
        };
        attempts.push(hold(acquired, |_| None, EntryGuard::unlock, round, &mut worker).await);
    }
    attempts
}
