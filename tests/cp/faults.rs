//! Several clients at work while links are cut, and leaders are frozen and killed.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicUsize};
use std::time::Duration;

use hazelcast::cp::Cp;
use hazelcast::{ErrorKind, Result};
use hazelcast_testkit::{Cluster, json};
use tokio::task::{JoinSet, block_in_place};
use tokio::time::sleep;

use super::history::History;
use super::{
    ACQUIRE, ADD_AND_GET, HEARTBEAT, LOCK, RELEASE, UNLOCK, failure, until_available, until_free,
};
use crate::support::{TEST_TIMEOUT, builder, eventually};

const PERMITS: usize = 3;

/// Members elect a new leader within seconds, and do not repeat a write that may have run.
const QUICK: &str = "
cp-subsystem:
  fail-on-indeterminate-operation-state: true
  session-heartbeat-interval-seconds: 1
  raft-algorithm: {leader-heartbeat-period-in-millis: 400, leader-election-timeout-in-millis: 1000}
";

struct Shared {
    history: History,
    last_fence: AtomicI64,
    lock_holders: AtomicUsize,
    permits_held: AtomicUsize,
    /// The rounds done on the counter, the lock and the semaphore.
    rounds: [AtomicUsize; 3],
    stop: AtomicBool,
}

impl Shared {
    async fn work(self: Arc<Self>, cp: Cp, job: usize, mut random: fastrand::Rng) -> Result<()> {
        let (long, mut seen) = (cp.atomic_long("it").await?, 0);
        let (lock, semaphore) = (cp.lock("it").await?, cp.semaphore("it").await?);
        while !self.stop.load(SeqCst) {
            let wait = Duration::from_millis(random.u64(1..400));
            let done = match job {
                0 => self.history.call(&long, &mut random, &mut seen).await,
                1 => match tokio::time::timeout(wait, lock.lock()).await {
                    Ok(guard) => {
                        let guard = guard?;
                        assert!(self.last_fence.swap(guard.fence(), SeqCst) < guard.fence());
                        occupy(&self.lock_holders, 1, 1).await;
                        guard.unlock().await.map(|()| true)?
                    }
                    Err(_) => false,
                },
                _ => match semaphore.try_acquire(random.usize(1..=2)).wait(wait).await? {
                    Some(permits) => {
                        occupy(&self.permits_held, permits.count(), PERMITS).await;
                        true
                    }
                    None => false,
                },
            };
            self.rounds[job].fetch_add(done.into(), SeqCst);
            sleep(Duration::from_millis(random.u64(..10))).await;
        }
        Ok(())
    }

    async fn until_all_advance(&self, workers: &mut JoinSet<Result<()>>) {
        for rounds in &self.rounds {
            let goal = rounds.load(SeqCst) + 20;
            tokio::select! {
                () = eventually("the work went on", async || rounds.load(SeqCst) >= goal) => {}
                ended = workers.join_next() => panic!("a worker ended: {ended:?}"),
            }
        }
    }
}

async fn occupy(taken: &AtomicUsize, count: usize, most: usize) {
    assert!(taken.fetch_add(count, SeqCst) + count <= most);
    sleep(Duration::from_millis(2)).await;
    taken.fetch_sub(count, SeqCst);
}

async fn leader_among(cluster: &Cluster, members: &[usize]) -> usize {
    let leads =
        |member| block_in_place(|| cluster.call(member, "CpMembers.leads", json!(["default"])));
    let mut leader = None;
    eventually("a leader was elected", async || {
        leader = members.iter().copied().find(|&member| leads(member).unwrap() == true);
        leader.is_some()
    })
    .await;
    leader.unwrap()
}

/// `CP_FAULT_SEED` picks other calls and cuts.
#[time_limit::test(flavor = "multi_thread", worker_threads = 2)]
async fn structures_stay_consistent_through_faults() -> Result<()> {
    let seed = std::env::var("CP_FAULT_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(seed);
    let cluster = Cluster::builder().cp().config(QUICK).proxied().start().unwrap();
    let connect = async || Result::<_>::Ok(builder(cluster.address()).connect().await?.cp());
    let cp = connect().await?;
    let (lock, semaphore) = (cp.lock("it").await?, cp.semaphore("it").await?);
    semaphore.init(PERMITS).await?;

    let shared = Arc::new(Shared {
        history: History::new(),
        last_fence: 0.into(),
        lock_holders: 0.into(),
        permits_held: 0.into(),
        rounds: Default::default(),
        stop: false.into(),
    });
    let (mut workers, mut clients) = (JoinSet::new(), Vec::new());
    for _ in 0..3 {
        let cp = connect().await?;
        for job in 0..3 {
            workers.spawn(Arc::clone(&shared).work(cp.clone(), job, random.fork()));
        }
        // They stay open, so that it is not their shutdown that frees what they leak.
        clients.push(cp);
    }
    shared.until_all_advance(&mut workers).await;

    let mut kinds = [ADD_AND_GET, LOCK, UNLOCK, ACQUIRE, RELEASE].repeat(2);
    random.shuffle(&mut kinds);
    for kind in kinds {
        let cut = match random.bool() {
            true => cluster.proxy().replies().of_type(kind).first(1).cut(),
            false => cluster.proxy().requests().of_type(kind).first(1).cut_after(),
        };
        cut.fired(1).await;
    }
    shared.until_all_advance(&mut workers).await;

    let frozen = leader_among(&cluster, &[0, 1, 2]).await;
    cluster.pause(frozen).unwrap();
    leader_among(&cluster, &[(frozen + 1) % 3, (frozen + 2) % 3]).await;
    // What the frozen member has yet to read is now repeated elsewhere, and runs twice.
    cluster.proxy().member(frozen).cut_all();
    sleep(Duration::from_millis(random.u64(200..600))).await;
    cluster.resume(frozen).unwrap();
    shared.until_all_advance(&mut workers).await;

    let killed = leader_among(&cluster, &[0, 1, 2]).await;
    cluster.kill(killed).unwrap();
    shared.until_all_advance(&mut workers).await;

    shared.stop.store(true, SeqCst);
    workers.join_all().await.into_iter().collect::<Result<()>>()?;
    until_free(&lock).await;
    until_available(&semaphore, PERMITS as i32).await;
    shared.history.assert_linearizable(cp.atomic_long("it").await?.get().await?);

    // After a full restart, old guards are lost, and old handles work again or say why not.
    let (guard, permits) = (lock.lock().await?, semaphore.acquire(1).await?);
    // The client has to notice by itself, as the new cluster may give its session's id to another.
    let unasked = cluster.proxy().requests().of_type(HEARTBEAT).discard();
    let releases = cluster.proxy().requests().of_type(RELEASE);
    let before = releases.count();
    block_in_place(|| {
        (0..3).filter(|&member| member != killed).try_for_each(|member| cluster.kill(member))?;
        (0..3).try_for_each(|member| cluster.restart(member))
    })
    .unwrap();
    assert_eq!(failure(permits.release().await), ErrorKind::LockLost);
    assert_eq!(releases.count(), before);
    guard.lost().timeout(TEST_TIMEOUT).await?;
    drop(unasked);
    cp.lock("new").await?.lock().await?.unlock().await?;
    match lock.lock().timeout(TEST_TIMEOUT).await {
        Ok(guard) => guard.unlock().await?,
        Err(error) => assert_eq!(error.kind(), ErrorKind::Destroyed, "{error:?}"),
    }
    Ok(())
}
