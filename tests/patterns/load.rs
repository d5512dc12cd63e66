//! `get_or_load`: one loader at a time, takeovers, absences and a cluster that is down.

use std::future::pending;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, bail};
use futures_util::future::try_join_all;
use hazelcast::map::LoadCall;
use hazelcast::{Compact, ErrorKind, NearCache};
use tokio::sync::{Notify, oneshot};
use tokio::time::sleep;

use crate::support::*;
use crate::*;

#[derive(Clone, Compact, Debug, PartialEq)]
struct User {
    name: String,
}

#[derive(Default)]
struct Database {
    queries: AtomicUsize,
}

impl Database {
    async fn user(&self, id: &str) -> Result<User> {
        self.queries.fetch_add(1, Ordering::Relaxed);
        tokio::task::yield_now().await;
        Ok(User { name: id.to_uppercase() })
    }

    fn queries(&self) -> usize {
        self.queries.load(Ordering::Relaxed)
    }
}

async fn must_not_load<T>() -> Result<T> {
    bail!("the loader ran")
}

/// Starts a call in a task, and returns once its loader runs. That ends with what it is sent.
async fn start_loader(
    map: &Map<String, i64>,
    options: fn(LoadCall<'static, i64, anyhow::Error>) -> LoadCall<'static, i64, anyhow::Error>,
) -> (oneshot::Sender<Result<i64>>, tokio::task::JoinHandle<Result<i64>>) {
    let ((started, running), (finish, result)) = (oneshot::channel(), oneshot::channel());
    let task = tokio::spawn(options(map.get_or_load("k", || async {
        started.send(()).unwrap();
        result.await.expect("the loader panics")
    })));
    running.await.unwrap();
    (finish, task)
}

#[time_limit::test(flavor = "multi_thread")]
async fn callers_on_two_clients_share_one_loader() -> Result<()> {
    let first = new_map::<User>("users").await;
    let (maps, db) = ([elsewhere(&first).await, first], Arc::new(Database::default()));
    let tasks = (0..64).map(|task| {
        let (users, db, hour) = (maps[task % 2].clone(), Arc::clone(&db), HOUR);
        tokio::spawn(async move {
            let key = format!("user{}", task / 32);
            let id = key.as_str();
            let user: User =
                users.get_or_load(id, || async { db.user(id).await }).ttl(hour).await?;
            assert_eq!(user.name, id.to_uppercase());
            anyhow::Ok(())
        })
    });
    try_join_all(tasks).await?.into_iter().collect::<Result<()>>()?;
    assert_eq!(db.queries(), 2);
    assert_eq!(maps[0].entry_view("user1").await?.unwrap().ttl, Some(HOUR));
    Ok(())
}

#[time_limit::test]
async fn another_caller_takes_over_from_a_loader_that_fails_panics_or_is_dropped() -> Result<()> {
    let map = new_map::<i64>("takeover").await;
    for cluster_wide in [false, true] {
        for ending in ["fails", "panics", "is dropped"] {
            let (finish, first) = match cluster_wide {
                true => start_loader(&map, LoadCall::cluster_wide).await,
                false => start_loader(&map, |call| call).await,
            };
            let loads = AtomicUsize::new(0);
            let load = || async { anyhow::Ok(7 + loads.fetch_add(1, Ordering::Relaxed) as i64) };
            let mut waiters = Box::pin(try_join_all((0..8).map(|_| map.get_or_load("k", load))));
            assert!(tokio::time::timeout(SECOND / 4, &mut waiters).await.is_err());
            match ending {
                "fails" => finish.send(Err(anyhow::anyhow!("no database"))).unwrap(),
                "panics" => drop(finish),
                _ => first.abort(),
            }
            assert_eq!(waiters.await?, [7; 8], "{ending}");
            assert_eq!(loads.into_inner(), 1);
            match first.await {
                Ok(result) => assert_eq!(result.unwrap_err().to_string(), "no database"),
                Err(error) => assert_eq!(error.is_panic(), ending == "panics"),
            }
            map.delete("k").await?;
        }
    }
    Ok(())
}

#[time_limit::test]
async fn a_value_that_was_stored_meanwhile_wins() -> Result<()> {
    let map = new_map::<i64>("meanwhile").await;
    let (finish, load) = start_loader(&map, |call| call).await;
    map.set("k", &2).await?;
    finish.send(Ok(1)).unwrap();
    assert_eq!((load.await??, map.get("k").await?), (2, Some(2)));
    Ok(())
}

#[time_limit::test]
async fn the_near_cache_serves_hits_and_its_stale_absence_runs_no_loader() -> Result<()> {
    let ((proxy, builder), other) = (through_proxy(&MEMBER), new_map::<i64>("near").await);
    let client = builder.near_cache(other.name(), NearCache::default()).connect().await?;
    let map = open::<i64>(&client, other.name()).await;
    assert_eq!(map.get("stale").await?, None);
    other.set("stale", &1).await?;
    assert_eq!(map.get_or_load("stale", must_not_load).await?, 1);

    assert_eq!(map.get_or_load("k", || async { anyhow::Ok(2) }).await?, 2);
    assert_eq!(map.get("k").await?, Some(2));
    let gets = proxy.requests().of_type(MAP_GET).count();
    assert_eq!(map.get_or_load("k", must_not_load).await?, 2);
    assert_eq!(proxy.requests().of_type(MAP_GET).count(), gets);
    Ok(())
}

#[time_limit::test]
async fn an_absence_is_remembered_only_if_asked_and_only_for_a_time() -> Result<()> {
    let (map, loads) = (new_map::<i64>("absent").await, AtomicUsize::new(0));
    let nothing = || async {
        loads.fetch_add(1, Ordering::Relaxed);
        anyhow::Ok(None)
    };
    for (ttl, total) in
        [(None, 1), (None, 2), (Some(HOUR), 3), (Some(HOUR), 3), (Some(SECOND / 100), 4)]
    {
        sleep(SECOND / 50).await;
        let call = map.get_or_load_optional("k", nothing);
        let found = if let Some(ttl) = ttl { call.absent_ttl(ttl).await? } else { call.await? };
        assert_eq!((found, loads.load(Ordering::Relaxed)), (None, total));
    }
    assert_eq!(map.size().await?, 0);
    elsewhere(&map).await.set("k", &5).await?;
    assert_eq!(map.get_or_load_optional("k", must_not_load).absent_ttl(HOUR).await?, Some(5));
    Ok(())
}

#[time_limit::test]
async fn a_caller_that_needs_a_value_does_not_take_anothers_absence() -> Result<()> {
    let (map, started) = (new_map::<i64>("mixed").await, Notify::new());
    let optional = map.get_or_load_optional("k", || async {
        started.notify_one();
        sleep(SECOND / 2).await;
        anyhow::Ok(None)
    });
    let required = async {
        started.notified().await;
        map.get_or_load("k", || async { anyhow::Ok(3) }).await
    };
    assert_eq!(tokio::try_join!(optional, required)?, (None, 3));
    Ok(())
}

/// Stands for another process: a copy of this test binary, which runs only this test.
#[time_limit::test]
fn processes_share_one_cluster_wide_loader_and_take_over_from_a_dead_one() -> Result<()> {
    const NAME: &str =
        "load::processes_share_one_cluster_wide_loader_and_take_over_from_a_dead_one";
    let connect = |address: &str| {
        hazelcast::blocking::Client::connect(address)?.map::<String, i64>("processes")
    };
    if let Ok(address) = std::env::var("LOADER_ADDRESS") {
        let (map, key) = (connect(&address)?, std::env::var("LOADER_KEY")?);
        let slow = || {
            map.increment("loads", 1)?;
            // Longer than the lock's lease, which must be extended.
            std::thread::sleep(if key == "slow" { 13 * SECOND } else { 2 * TEST_TIMEOUT });
            anyhow::Ok(1)
        };
        return map.get_or_load_with(&key, slow, LoadCall::cluster_wide).map(drop);
    }
    let map = connect(MEMBER.address())?;
    for (loads, key, expected) in [(1, "slow", 1), (2, "killed", 2)] {
        let mut other = std::process::Command::new(std::env::current_exe()?);
        other
            .args(["--exact", NAME])
            .env("LOADER_ADDRESS", MEMBER.address())
            .env("LOADER_KEY", key);
        let mut other = other.stdout(std::process::Stdio::null()).spawn()?;
        while map.get("loads")? != Some(loads) {
            assert_eq!(other.try_wait()?, None);
            std::thread::sleep(SECOND / 50);
        }
        if key == "killed" {
            other.kill()?;
        }
        let options = |call| LoadCall::cluster_wide(call).bypass_after(10 * SECOND);
        assert_eq!(map.get_or_load_with(key, || anyhow::Ok(2), options)?, expected);
        assert_eq!((map.get(key)?, other.wait()?.success()), (Some(expected), key == "slow"));
    }
    Ok(())
}

#[time_limit::test]
async fn a_delete_waits_for_a_cluster_wide_load() -> Result<()> {
    let map = new_map::<i64>("invalidated").await;
    let (finish, load) = start_loader(&map, LoadCall::cluster_wide).await;
    let mut delete = map.delete("k");
    assert!(tokio::time::timeout(SECOND / 4, &mut delete).await.is_err());
    finish.send(Ok(1)).unwrap();
    delete.await?;
    assert_eq!((load.await??, map.get("k").await?, map.is_locked("k").await?), (1, None, false));
    Ok(())
}

#[time_limit::test]
async fn a_cluster_wide_load_that_lost_its_lock_stores_nothing() -> Result<()> {
    let map = new_map::<i64>("lock-lost").await;
    let (finish, load) = start_loader(&map, LoadCall::cluster_wide).await;
    map.force_unlock("k").await?;
    map.delete("k").await?;
    finish.send(Ok(1)).unwrap();
    assert_eq!((load.await??, map.get("k").await?), (1, None));
    Ok(())
}

#[time_limit::test]
async fn a_lost_reply_does_not_load_again() -> Result<()> {
    let ((proxy, builder), db) = (through_proxy(&MEMBER), Database::default());
    let users = open::<User>(&builder.connect().await?, &unique("cut")).await;
    let cut = proxy.replies().of_type(MAP_PUT_IF_ABSENT_WITH_MAX_IDLE).first(1).cut();
    assert_eq!(users.get_or_load("ada", || db.user("ada")).await?.name, "ADA");
    assert_eq!((cut.count(), db.queries()), (1, 1));
    Ok(())
}

#[time_limit::test]
async fn a_cluster_that_is_down_is_an_error_unless_it_is_bypassed() -> Result<()> {
    /// No cluster has this schema, and the callers that wait must still read it.
    #[derive(Compact, Debug, PartialEq)]
    struct Unshared {
        number: i32,
    }
    let (proxy, builder) = through_proxy(&MEMBER);
    let client = builder.call_timeout(10 * SECOND).connect().await?;
    let (map, loads) = (open::<Unshared>(&client, &unique("down")).await, AtomicUsize::new(0));
    let load = || async {
        loads.fetch_add(1, Ordering::Relaxed);
        sleep(2 * SECOND).await;
        Ok::<_, hazelcast::Error>(Unshared { number: 1 })
    };
    let callers = |time| {
        try_join_all(
            (0..8)
                .map(|_| map.get_or_load("k", load).cluster_wide().bypass_after(time))
                .collect::<Vec<_>>(),
        )
    };

    let frozen = proxy.requests().stall();
    assert_eq!((callers(SECOND / 4).await?.len(), loads.load(Ordering::Relaxed)), (8, 1));
    proxy.refuse();
    proxy.cut_all();
    drop(frozen);
    eventually("the client is offline", async || !client.is_connected()).await;
    assert_eq!((callers(HOUR).await?.len(), loads.load(Ordering::Relaxed)), (8, 2));
    assert_eq!(map.get_or_load("k", load).await.unwrap_err().kind(), ErrorKind::Timeout);

    proxy.accept()?;
    eventually("the client is back", async || client.is_connected()).await;
    callers(TEST_TIMEOUT).await?;
    assert_eq!((map.get("k").await?, loads.into_inner()), (Some(Unshared { number: 1 }), 3));
    Ok(())
}

#[time_limit::test]
async fn a_timeout_covers_the_loader() -> Result<()> {
    let map = new_map::<i64>("hanging").await;
    let error = map.get_or_load("k", pending::<hazelcast::Result<i64>>).timeout(SECOND).await;
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Timeout);
    assert_eq!(map.get_or_load("k", || async { anyhow::Ok(1) }).await?, 1);
    Ok(())
}
