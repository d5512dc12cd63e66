//! The CP subsystem, on three members with Raft unless a test says otherwise.

mod atomics;
mod cancellation;
mod editions;
mod faults;
mod history;
mod latch;
mod lock;
mod lost_replies;
mod semaphore;
mod sessions;

use std::sync::LazyLock;

use hazelcast::cp::{Cp, FencedLock, Semaphore};
use hazelcast::{ErrorKind, Result};
use hazelcast_testkit::{Cluster, Peer, Traffic, json};

use crate::support::{connect, eventually, unique};

const LOCK: i32 = 0x07_02_00;
const UNLOCK: i32 = 0x07_03_00;
const ADD_AND_GET: i32 = 0x09_03_00;
const ACQUIRE: i32 = 0x0C_02_00;
const RELEASE: i32 = 0x0C_03_00;
const CREATE_SESSION: i32 = 0x1F_01_00;
const HEARTBEAT: i32 = 0x1F_03_00;

const CONFIG: &str = "
cp-subsystem:
  session-heartbeat-interval-seconds: 1
  locks:
    twice: {lock-acquire-limit: 2}
  semaphores:
    sessionless-*: {jdk-compatible: true}
";

/// The prefixes that give a semaphore each kind.
const KINDS: [&str; 2] = ["session-aware", "sessionless"];

static RAFT: LazyLock<Cluster> =
    LazyLock::new(|| Cluster::builder().cp().config(CONFIG).customize("Cp").start().unwrap());
static PEER: LazyLock<Peer> = LazyLock::new(|| RAFT.peer().unwrap());

async fn cp() -> Cp {
    connect(&RAFT).await.cp()
}

async fn semaphore_with(cp: &Cp, kind: &str, permits: usize) -> Result<Semaphore> {
    let semaphore = cp.semaphore(&unique(kind)).await?;
    assert_eq!(semaphore.is_session_aware(), kind == KINDS[0]);
    assert!(semaphore.init(permits).await?);
    Ok(semaphore)
}

/// Waits until a member has `count` waiters for a structure of the default group.
async fn until_waiting(service: &str, name: &str, count: usize) {
    let waiters = || RAFT.call(0, "CpMembers.waiters", json!([service, "default", name])).unwrap();
    eventually("the queue had its length", async || waiters() == count).await;
}

async fn until_free(lock: &FencedLock) {
    eventually("the lock came free", async || !lock.is_locked().await.unwrap()).await;
}

async fn until_available(semaphore: &Semaphore, permits: i32) {
    let available = async || semaphore.available_permits().await.unwrap() == permits;
    eventually("the permits came back", available).await;
}

async fn until_seen(traffic: &Traffic, count: usize) {
    eventually("the messages reached the proxy", async || traffic.count() >= count).await;
}

#[track_caller]
fn failure<T: std::fmt::Debug>(result: Result<T>) -> ErrorKind {
    result.unwrap_err().kind()
}
