//! An `AtomicLong`, a fenced lock and a semaphore. Only a full restart excuses anything here.

use std::cell::Cell;

use anyhow::{Result, ensure};
use futures_util::future::join_all;
use hazelcast::Call;
use hazelcast::cp::{AtomicLong, FencedLock, FencedLockGuard, Permits, Semaphore};

use super::holder::hold;
use super::{Clients, on_both};
use crate::check::errors::Access;
use crate::check::locks::{self, Attempt};
use crate::check::register::{self, RegisterCall};
use crate::history::Disruptions;
use crate::round::Round;
use crate::worker::Worker;

const PERMITS: usize = 2;

pub(super) async fn run(clients: &Clients, round: &Round) -> Result<()> {
    let name = format!("round-{}", round.number);
    let (long, lock, semaphore) = tokio::join!(
        run_long(clients, &name, round),
        run_lock(clients, &name, round),
        run_semaphore(clients, &name, round)
    );
    let results = [("AtomicLong", long), ("FencedLock", lock), ("Semaphore", semaphore)];
    let findings: Vec<_> = results
        .into_iter()
        .filter_map(|(name, result)| Some(format!("{name}: {:#}", result.err()?)))
        .collect();
    ensure!(findings.is_empty(), "{}", findings.join("; "));
    Ok(())
}

/// Free members keep no CP state on disk.
async fn cp_disruptions(round: &Round) -> Disruptions {
    Disruptions { full_restart: round.healed().await.full_restart, ..Disruptions::default() }
}

async fn run_long(clients: &Clients, name: &str, round: &Round) -> Result<()> {
    let open = async || on_both(clients, |client| client.cp().atomic_long(name)).await;
    let (longs, last_value) = (round.eventually(open).await?, Cell::new(0));
    let workers = longs.iter().chain(&longs).map(|long| swap(long, &last_value, round));
    let mut history = join_all(workers).await.concat();

    let last_read = async || {
        let (long, mut worker) = (clients[0].cp().atomic_long(name).await?, Worker::new(round));
        let call = worker.call("AtomicLong::get", Access::Read, long.get()).await;
        ensure!(call.is_ok(), "a read keeps failing");
        Ok(RegisterCall { write: None, call: call.map(unless_initial) })
    };
    history.push(round.eventually(last_read).await?);
    register::check(&history, &cp_disruptions(round).await)
}

async fn swap(long: &AtomicLong, last_value: &Cell<i64>, round: &Round) -> Vec<RegisterCall> {
    let (mut worker, mut history) = (Worker::new(round), Vec::new());
    while worker.pace(0..250).await {
        last_value.set(last_value.get() + 1);
        let write = worker.random.bool().then(|| last_value.get());
        let call = if let Some(value) = write {
            let swap = worker.maybe_deadline(long.get_and_set(value), Call::timeout);
            worker.cancellable("AtomicLong::get_and_set", Access::Write, swap).await
        } else {
            worker.cancellable("AtomicLong::get", Access::Read, long.get()).await
        };
        history.push(RegisterCall { write, call: call.map(unless_initial) });
    }
    history
}

fn unless_initial(value: i64) -> Option<i64> {
    (value != 0).then_some(value)
}

async fn run_lock(clients: &Clients, name: &str, round: &Round) -> Result<()> {
    let open = async || on_both(clients, |client| client.cp().lock(name)).await;
    let handles = round.eventually(open).await?;
    let attempts = join_all(handles.iter().map(|handle| lock(handle, round))).await.concat();
    locks::check_exclusion(&attempts, 1, &cp_disruptions(round).await)?;

    let is_free = async || {
        let is_locked = clients[0].cp().lock(name).await?.is_locked().await?;
        ensure!(!is_locked, "it is locked without a guard");
        Ok(())
    };
    round.eventually(is_free).await
}

async fn lock(lock: &FencedLock, round: &Round) -> Vec<Attempt> {
    let (mut worker, mut attempts) = (Worker::new(round), Vec::new());
    while worker.pace(0..150).await {
        let acquired = if worker.random.bool() {
            worker.waiting("FencedLock::lock", lock.lock()).await.map(Some)
        } else {
            let try_lock = lock.try_lock().wait(worker.millis(0..300));
            worker.cancellable("FencedLock::try_lock", Access::Write, try_lock).await
        };
        let fence = |guard: &FencedLockGuard| Some(guard.fence());
        attempts.push(hold(acquired, fence, FencedLockGuard::unlock, round, &mut worker).await);
    }
    attempts
}

async fn run_semaphore(clients: &Clients, name: &str, round: &Round) -> Result<()> {
    let open = async || {
        let handles = on_both(clients, |client| client.cp().semaphore(name)).await?;
        handles[0].init(PERMITS).await?;
        Ok(handles)
    };
    let handles = round.eventually(open).await?;
    let workers = handles.iter().chain(&handles).map(|handle| acquire(handle, round));
    let attempts = join_all(workers).await.concat();
    let seen = cp_disruptions(round).await;
    locks::check_exclusion(&attempts, PERMITS, &seen)?;

    let all_are_back = async || {
        let semaphore = clients[0].cp().semaphore(name).await?;
        if seen.full_restart.is_some() {
            semaphore.init(PERMITS).await?;
        }
        let available = semaphore.available_permits().await?;
        ensure!(available == PERMITS as i32, "{available} of {PERMITS} permits are available");
        Ok(())
    };
    round.eventually(all_are_back).await
}

async fn acquire(semaphore: &Semaphore, round: &Round) -> Vec<Attempt> {
    let (mut worker, mut attempts) = (Worker::new(round), Vec::new());
    while worker.pace(0..300).await {
        let acquired = if worker.random.bool() {
            worker.waiting("Semaphore::acquire", semaphore.acquire(1)).await.map(Some)
        } else {
            let try_acquire = semaphore.try_acquire(1).wait(worker.millis(0..300));
            worker.cancellable("Semaphore::try_acquire", Access::Write, try_acquire).await
        };
        attempts.push(hold(acquired, |_| None, Permits::release, round, &mut worker).await);
    }
    attempts
}
