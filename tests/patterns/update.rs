//! `update` and `increment`: atomicity, lost replies and cancellation.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use anyhow::{Result, anyhow};
use futures_util::future::try_join_all;
use hazelcast::{Compact, ErrorKind, Json, Map, NearCache};
use hazelcast_testkit::{Scalar, json};

use crate::support::*;
use crate::*;

#[derive(Clone, Compact, Debug, PartialEq)]
struct Cart {
    items: i32,
}

fn add_item(cart: Cart) -> Cart {
    Cart { items: cart.items + 1 }
}

fn plus_one(old: Option<i64>) -> Option<i64> {
    Some(old.unwrap_or(0) + 1)
}

#[time_limit::test]
async fn it_creates_changes_and_removes() -> Result<()> {
    let (carts, id) = (new_map::<Cart>("carts").await, "ada".to_owned());
    let cart: Option<Cart> = carts.update(&id, |old: Option<Cart>| old.map(add_item)).await?;
    assert_eq!((cart, carts.size().await?), (None, 0));

    carts.update(&id, |_| Some(Cart { items: 1 })).await?;
    let cart = tokio::spawn(carts.update(&id, |old| old.map(add_item))).await??;
    assert_eq!((&cart, &carts.get(&id).await?), (&Some(Cart { items: 2 }), &cart));

    let mut seen = None;
    let remove = |old| {
        seen = old;
        None
    };
    assert_eq!(carts.update(&id, remove).await?, None);
    assert_eq!((seen, carts.size().await?), (cart, 0));
    Ok(())
}

#[time_limit::test]
async fn a_compact_key_can_be_locked_before_its_schema_is_known() -> Result<()> {
    #[derive(Compact)]
    struct Visitor {
        address: String,
    }
    let hits = new_map::<i64>("compact-keys").await.cast::<Visitor, i64>();
    let key = Visitor { address: "10.0.0.1".into() };
    assert_eq!(hits.increment(&key, 2).ttl(HOUR).await?, 2);
    assert_eq!(hits.increment(&key, 2).ttl(HOUR).await?, 4);
    Ok(())
}

#[time_limit::test]
async fn an_error_changes_nothing() -> Result<()> {
    let stock = new_map::<i64>("fallible").await;
    stock.set("apples", &i64::MAX).await?;
    for key in ["apples", "pears"] {
        let error = stock.try_update(key, |_| Err(anyhow!("sold out"))).ttl(HOUR).await;
        assert_eq!(error.unwrap_err().to_string(), "sold out");
        assert!(!stock.is_locked(key).await?);
    }
    let overflow = stock.increment("apples", 1).await.unwrap_err();
    assert_eq!(overflow.kind(), ErrorKind::InvalidArgument);
    let misread = stock.cast::<String, String>().update("apples", |_| None).await.unwrap_err();
    assert_eq!(misread.kind(), ErrorKind::Serialization);
    assert_eq!(stock.get_all(["apples", "pears"]).await?, [("apples".to_owned(), i64::MAX)]);
    Ok(())
}

#[time_limit::test]
async fn a_value_that_serializes_differently_each_time_needs_one_attempt() -> Result<()> {
    let map = new_map::<Json<HashMap<String, u32>>>("json").await;
    map.set("k", &Json((0..20).map(|n| (n.to_string(), 0)).collect())).await?;
    let mut attempts = 0;
    for _ in 0..100 {
        let bump = |old: Option<Json<HashMap<String, u32>>>| {
            attempts += 1;
            old.map(|Json(counts)| Json(counts.into_iter().map(|(k, n)| (k, n + 1)).collect()))
        };
        map.update("k", bump).await?;
    }
    assert_eq!((attempts, map.get("k").await?.unwrap()["7"]), (100, 100));
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn sixty_four_tasks_on_two_clients_and_java_lose_no_update() -> Result<()> {
    const ROUNDS: i64 = 20;
    const JAVA_ROUNDS: i64 = 100;
    let first = new_map::<i64>("contended").await;
    let maps = [elsewhere(&first).await, first];
    maps[0].set("n", &0).await?;
    let (peer, name) = (MEMBER.peer()?, maps[0].name().to_owned());
    let java = tokio::task::spawn_blocking(move || {
        peer.call("Counters.add", json!([name, "n", JAVA_ROUNDS]))
    });
    eventually("Java is counting", async || maps[0].get("n").await.unwrap() > Some(0)).await;

    let tasks = (0..64).map(|task| {
        let map = maps[task % 2].clone();
        tokio::spawn(async move {
            let mut counts = Vec::new();
            for _ in 0..ROUNDS {
                counts.push(match task / 2 % 4 {
                    0 => map.update("n", plus_one).await?.unwrap(),
                    1 => map.update("n", plus_one).ttl(HOUR).await?.unwrap(),
                    2 => map.increment("n", 1).await?,
                    _ => map.increment("n", 1).ttl(HOUR).await?,
                });
            }
            Ok::<_, hazelcast::Error>(counts)
        })
    });
    let counts = try_join_all(tasks).await?.into_iter().collect::<Result<Vec<_>, _>>()?;
    java.await??;
    let distinct = std::collections::HashSet::<i64>::from_iter(counts.concat());
    assert_eq!(distinct.len(), 64 * ROUNDS as usize);
    assert_eq!(maps[0].get("n").await?, Some(64 * ROUNDS + 3 * JAVA_ROUNDS));
    Ok(())
}

#[time_limit::test]
async fn a_stale_near_cache_does_not_mislead_it() -> Result<()> {
    let other = new_map::<i64>("near").await;
    let client = builder(MEMBER.address()).near_cache(other.name(), NearCache::default());
    let map = open::<i64>(&client.connect().await?, other.name()).await;
    for (ttl, stored) in [(Duration::ZERO, 10), (HOUR, 20)] {
        let cached = map.get("n").await?;
        other.set("n", &stored).ttl(ttl).await?;
        assert_eq!(map.get("n").await?, cached);
        assert_eq!(map.increment("n", 1).await?, stored + 1);
        assert_eq!(map.get("n").await?, Some(stored + 1));
    }
    Ok(())
}

#[time_limit::test]
async fn it_sees_what_only_the_map_store_has() -> Result<()> {
    let name = unique("stored");
    MEMBER.call(0, "Store.attach", json!([name, 0]))?;
    let map = open::<i64>(&connect(&MEMBER).await, &name).await;
    map.size().await?;
    for key in ["a", "b", "c"] {
        MEMBER.call(0, "Store.put", json!([name, Scalar::from(key), Scalar::from(5_i64)]))?;
    }
    assert_eq!(map.increment("a", 1).await?, 6);
    assert_eq!(map.update("b", |old| old.map(|n| n + 1)).await?, Some(6));
    let existing = |old: Option<i64>| old.map(|n| Some(n + 1)).ok_or(anyhow!("not found"));
    assert_eq!(map.try_update("c", existing).ttl(HOUR).await?, Some(6));
    Ok(())
}

#[time_limit::test]
async fn it_works_where_members_cannot_compare_the_values() -> Result<()> {
    let map = new_map::<Vec<u8>>("objects").await;
    map.set("k", &vec![1]).await?;
    assert!(!map.replace_if_same("k", &vec![1], &vec![2]).await?);
    map.update("k", |old| old.map(|bytes| [bytes, vec![2]].concat())).await?;
    assert_eq!(map.get("k").await?, Some(vec![1, 2]));
    map.update("k", |_| None).await?;
    assert_eq!(map.size().await?, 0);
    Ok(())
}

/// A count of 10, through a proxy with `redo` on, and directly.
async fn behind_proxy() -> Result<(hazelcast_testkit::Proxy, Map<String, i64>, Map<String, i64>)> {
    let ((proxy, builder), direct) = (through_proxy(&MEMBER), new_map::<i64>("faults").await);
    direct.set("n", &10).await?;
    Ok((proxy, open(&builder.redo(true).connect().await?, direct.name()).await, direct))
}

#[time_limit::test]
async fn a_lost_reply_is_never_applied_twice() -> Result<()> {
    let (proxy, map, direct) = behind_proxy().await?;
    for (key, request, count) in
        [("n", MAP_REPLACE_IF_SAME, 11), ("new", MAP_PUT_IF_ABSENT_WITH_MAX_IDLE, 1)]
    {
        let _cut = proxy.replies().of_type(request).first(1).cut();
        assert_eq!(map.increment(key, 1).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
        assert_eq!(direct.get(key).await?, Some(count));
    }
    Ok(())
}

#[time_limit::test]
async fn another_writers_equal_value_is_not_taken_for_its_own() -> Result<()> {
    let (proxy, map, direct) = behind_proxy().await?;
    let lost = proxy.requests().of_type(MAP_REPLACE_IF_SAME).first(1).discard();
    let increment = tokio::spawn(map.increment("n", 1));
    fired(&lost, 1).await;
    assert_eq!(direct.increment("n", 1).await?, 11);
    proxy.cut_all();
    assert_eq!(increment.await?.unwrap_err().kind(), ErrorKind::OutcomeUnknown);

    // The same under a lock that was lost meanwhile.
    let lost = proxy.requests().of_type(MAP_PUT_WITH_MAX_IDLE).first(1).discard();
    let increment = tokio::spawn(map.increment("n", 1).ttl(HOUR));
    fired(&lost, 1).await;
    direct.force_unlock("n").await?;
    assert_eq!(direct.increment("n", 1).await?, 12);
    proxy.cut_all();
    assert_eq!(increment.await?.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    assert_eq!(direct.get("n").await?, Some(12));
    Ok(())
}

#[time_limit::test]
async fn under_the_lock_it_finds_out_that_a_write_ran() -> Result<()> {
    let (proxy, map, direct) = behind_proxy().await?;
    // Members may free the lock in the moment without a connection, and then it cannot.
    for count in 11.. {
        let cut = proxy.replies().of_type(MAP_PUT_WITH_MAX_IDLE).first(1).cut();
        let result = map.increment("n", 1).ttl(HOUR).await.map_err(|error| error.kind());
        assert_eq!((cut.count(), direct.get("n").await?), (1, Some(count)));
        if result == Ok(count) {
            break;
        }
        assert_eq!((result, count < 20), (Err(ErrorKind::OutcomeUnknown), true));
    }
    Ok(())
}

#[time_limit::test]
async fn a_write_that_gets_past_the_lock_is_not_lost() -> Result<()> {
    let (proxy, map, direct) = behind_proxy().await?;
    for (case, count) in [("batch", 101), ("forced open", 201), ("removed", 1)] {
        let held = proxy.requests().of_type(MAP_PUT_WITH_MAX_IDLE).first(1).hold();
        let update = tokio::spawn(map.update("n", plus_one).ttl(HOUR));
        fired(&held, 1).await;
        if case == "batch" {
            direct.put_all([("n", 100)]).await?;
        } else {
            direct.force_unlock("n").await?;
            direct.update("n", |_| (case != "removed").then_some(200)).await?;
        }
        drop(held);
        assert_eq!((update.await??, direct.get("n").await?), (Some(count), Some(count)), "{case}");
    }
    Ok(())
}

#[time_limit::test]
async fn a_dropped_update_still_puts_back_what_got_past_the_lock() -> Result<()> {
    let (proxy, map, direct) = behind_proxy().await?;
    for value in [Some(100), None] {
        let request = proxy.requests().of_type(MAP_PUT_WITH_MAX_IDLE).first(1).hold();
        let reply = proxy.replies().of_type(MAP_PUT_WITH_MAX_IDLE).first(1).hold();
        let update = tokio::spawn(map.update("n", plus_one).ttl(HOUR));
        fired(&request, 1).await;
        if let Some(value) = value {
            direct.put_all([("n", value)]).await?;
        } else {
            direct.force_unlock("n").await?;
            direct.delete("n").await?;
        }
        drop(request);
        fired(&reply, 1).await;
        update.abort();
        assert!(update.await.unwrap_err().is_cancelled());
        assert_eq!(direct.is_locked("n").await?, value.is_some());
        drop(reply);
        eventually("it is back", async || direct.get("n").await.unwrap() == value).await;
        eventually("it unlocks", async || !direct.is_locked("n").await.unwrap()).await;
    }
    Ok(())
}

#[time_limit::test]
async fn keeping_a_ttl_does_not_take_a_new_entry_of_the_same_version_for_its_own() -> Result<()> {
    let (proxy, map, direct) = behind_proxy().await?;
    direct.delete("n").await?;
    direct.set("n", &10).ttl(HOUR).await?;
    let held = proxy.replies().of_type(MAP_PUT_WITH_MAX_IDLE).first(1).hold();
    let increment = tokio::spawn(map.increment("n", 1));
    fired(&held, 1).await;
    direct.force_unlock("n").await?;
    direct.delete("n").await?;
    for value in [99, 100] {
        direct.set("n", &value).ttl(2 * HOUR).await?;
    }
    drop(held);
    assert_eq!((increment.await??, direct.get("n").await?), (11, Some(100)));
    Ok(())
}

#[time_limit::test]
async fn keeping_a_ttl_does_not_undo_a_later_write() -> Result<()> {
    let (proxy, map, direct) = behind_proxy().await?;
    direct.set_ttl("n", HOUR).await?;
    let held = proxy.replies().of_type(MAP_PUT_WITH_MAX_IDLE).first(1).hold();
    let increment = tokio::spawn(map.increment("n", 1));
    fired(&held, 1).await;
    direct.force_unlock("n").await?;
    direct.set("n", &100).ttl(2 * HOUR).await?;
    drop(held);
    assert_eq!((increment.await??, direct.get("n").await?), (11, Some(100)));
    Ok(())
}

#[time_limit::test]
async fn a_drop_or_a_panic_leaves_no_lock() -> Result<()> {
    let (proxy, map, direct) = behind_proxy().await?;
    for (request, count) in [(MAP_TRY_LOCK, 10), (MAP_PUT_WITH_MAX_IDLE, 11)] {
        let (held, unlocks) =
            (proxy.replies().of_type(request).hold(), proxy.replies().of_type(MAP_UNLOCK));
        let before = unlocks.count();
        tokio::select! {
            result = map.increment("n", 1).ttl(HOUR) => panic!("it ended with {result:?}"),
            () = fired(&held, 1) => drop(held),
        }
        eventually("it unlocks", async || unlocks.count() > before).await;
        assert_eq!((direct.is_locked("n").await?, direct.get("n").await?), (false, Some(count)));
    }
    assert!(tokio::spawn(map.update("n", |_| panic!("a bug")).ttl(HOUR)).await.is_err());
    assert_eq!(direct.increment("n", 1).await?, 12);
    Ok(())
}

#[time_limit::test]
async fn a_timeout_tells_whether_it_may_have_run() -> Result<()> {
    let (proxy, map, direct) = behind_proxy().await?;
    let guard = direct.lock("n").await?;
    let error = map.increment("n", 1).ttl(HOUR).timeout(SECOND).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout);
    guard.unlock().await?;

    let _held = proxy.replies().of_type(MAP_REPLACE_IF_SAME).hold();
    let error = map.increment("n", 1).timeout(5 * SECOND).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutcomeUnknown);
    Ok(())
}

#[time_limit::test]
fn a_slow_update_is_not_starved_by_a_writer_that_always_comes_first() -> Result<()> {
    let client = hazelcast::blocking::Client::connect(MEMBER.address())?;
    let map = client.map::<String, i64>(&unique("starved"))?;
    map.set("n", &0)?;
    let attempts = AtomicU32::new(0);
    let slow = |old: Option<i64>| {
        attempts.fetch_add(1, Ordering::Relaxed);
        map.try_put("n", &(old.unwrap() + 100))?;
        Ok::<_, hazelcast::Error>(plus_one(old))
    };
    assert_eq!((map.try_update("n", slow)?, attempts.into_inner()), (Some(301), 4));
    assert_eq!(map.increment_with("n", -1, |call| call.ttl(HOUR))?, 300);
    assert_eq!(map.update_with("n", plus_one, |call| call.keep_ttl())?, Some(301));
    assert!(map.entry_view("n")?.unwrap().expiration_time.is_some());
    Ok(())
}
