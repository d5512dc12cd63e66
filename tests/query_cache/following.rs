//! Reads, changes, and every kind of write.

use std::sync::Arc;

use hazelcast::map::QueryCacheChange::{Entered, Left, Updated};
use hazelcast::predicate::{always, attr, key};
use hazelcast::{Compact, ErrorKind, Identified, Json};
use hazelcast_testkit::json;

use crate::support::*;
use crate::*;

#[derive(Compact, Debug, PartialEq)]
struct Order {
    state: String,
}

fn order(state: &str) -> Order {
    Order { state: state.to_owned() }
}

#[time_limit::test]
async fn entries_enter_change_and_leave() {
    let orders = connect(&MEMBER).await.map::<i64, Order>(&unique("orders")).await.unwrap();
    orders.set_all([(7, order("open")), (8, order("paid"))]).await.unwrap();
    let open: QueryCache<i64, Order> = orders.query_cache(attr("state").eq("open")).await.unwrap();
    assert_eq!((open.len(), open.state()), (1, QueryCacheState::InSync));
    assert_eq!((open.get(&7), open.get(&8)), (Some(Arc::new(order("open"))), None));
    assert!(Arc::ptr_eq(&open.get(&7).unwrap(), &open.values().next().unwrap()));

    let mut changes = open.changes();
    let value = || Arc::new(order("open"));
    orders.set(&8, &order("open")).await.unwrap();
    assert_eq!(next(&mut changes).await, Entered { key: 8, value: value() });
    orders.set(&7, &order("paid")).await.unwrap();
    assert_eq!(next(&mut changes).await, Left { key: 7, old_value: value() });
    assert_eq!(open.keys().collect::<Vec<_>>(), [8]);
    orders.delete(&8).await.unwrap();
    assert_eq!(next(&mut changes).await, Left { key: 8, old_value: value() });
    assert!(open.is_empty());
    drop(open);
    assert!(changes.next().await.is_none());
}

#[time_limit::test]
async fn delete_shows_for_json_and_for_values_that_members_cannot_read() {
    #[derive(Identified)]
    #[identified(factory_id = 999, class_id = 1)]
    struct Unknown {
        id: i64,
    }

    let client = connect(&MEMBER).await;
    let documents = client.map::<String, Json<serde_json::Value>>(&unique("json")).await.unwrap();
    documents.set("a", &Json(json!({"on": true}))).await.unwrap();
    let on = documents.query_cache(attr("on").eq(true)).reload_interval(NEVER).await.unwrap();
    assert!(on.contains_key("a"));
    documents.delete("a").await.unwrap();
    eventually("it leaves", async || on.is_empty()).await;

    let opaque = client.map::<i64, Unknown>(&unique("opaque")).await.unwrap();
    opaque.set(&1, &Unknown { id: 1 }).await.unwrap();
    let all = opaque.query_cache(always()).reload_interval(NEVER).await.unwrap();
    let low = opaque.query_cache_keys(key().lt(5_i64)).reload_interval(NEVER).await.unwrap();
    opaque.set_all([(9, Unknown { id: 9 }), (2, Unknown { id: 2 })]).await.unwrap();
    opaque.delete(&1).await.unwrap();
    eventually("only 2 is left", async || low.keys().eq([2])).await;
    eventually("1 has left", async || all.values().map(|it| it.id).sum::<i64>() == 11).await;
}

#[time_limit::test]
async fn set_all_takes_entries_out() {
    let map = filled(&connect(&MEMBER).await, "overwritten", 100).await;
    let cache = unchecked(&map).await;
    map.set_all((1..=2000).map(|key| (key, 1))).await.unwrap();
    map.set_all((1..=2000).map(|key| (key, key % 2))).await.unwrap();
    converges(&cache, &map, "set_all").await;
    assert_eq!(cache.len(), 1000);
}

#[time_limit::test]
async fn a_processor_takes_an_object_out() {
    #[derive(Identified)]
    #[identified(factory_id = 700, class_id = 1)]
    struct Add {
        amount: i64,
    }

    let map = filled(&connect(&MEMBER).await, "objects", 3).await;
    let cache = unchecked(&map).await;
    let _: Vec<(i64, i64)> = map.execute_on_entries(&Add { amount: -2 }).await.unwrap();
    converges(&cache, &map, "a processor").await;
    assert_eq!(contents(&cache), [(3, 1)].into());
}

#[time_limit::test]
async fn it_follows_eviction_expiry_and_a_clear_that_spares_a_locked_key() {
    let map = filled(&connect(&MEMBER).await, "emptied", 500).await;
    let cache = unchecked(&map).await;
    map.evict(&1).await.unwrap();
    map.set(&2, &22).ttl(Duration::from_secs(1)).await.unwrap();
    eventually("both are gone", async || cache.len() == 498).await;

    let _locked = map.lock(&3).await.unwrap();
    map.clear().await.unwrap();
    converges(&cache, &map, "clear").await;
    assert_eq!(contents(&cache), [(3, 3)].into());

    map.set(&4, &4).await.unwrap();
    converges(&cache, &map, "a write").await;
    map.evict_all().await.unwrap();
    converges(&cache, &map, "evict_all").await;
    assert_eq!(contents(&cache), [(3, 3)].into());
}

#[time_limit::test]
async fn it_follows_a_map_that_was_destroyed() {
    let map = filled(&connect(&MEMBER).await, "destroyed", 50).await;
    let cache = unchecked(&map).await;
    direct(&map).await.destroy().await.unwrap();
    eventually("it is empty", async || cache.is_empty()).await;
    cache.wait_until_in_sync().await.unwrap();
    map.set(&1, &1).await.unwrap();
    converges(&cache, &map, "a write to the new map").await;
}

#[time_limit::test]
async fn keys_only_tells_of_no_updates() {
    let map = filled(&connect(&MEMBER).await, "keys", 1).await;
    let (keys, values) = (map.query_cache_keys(positive()).await.unwrap(), unchecked(&map).await);
    let (mut key_changes, mut changes) = (keys.changes(), values.changes());
    assert!(keys.contains_key(&1));
    map.set(&1, &2).await.unwrap();
    map.set(&1, &-1).await.unwrap();
    map.set(&1, &3).await.unwrap();
    assert_eq!(next(&mut changes).await, Updated { key: 1, old_value: 1.into(), value: 2.into() });
    assert_eq!(next(&mut key_changes).await, Left { key: 1, old_value: ().into() });
    assert_eq!(next(&mut key_changes).await, Entered { key: 1, value: ().into() });
}

#[time_limit::test]
async fn it_has_what_javas_cache_has() {
    let (map, peer) = (filled(&connect(&MEMBER).await, "both", 200).await, MEMBER.peer().unwrap());
    let java = || {
        let pairs = peer.call("QueryCaches.entries", json!([map.name(), "this > 0"])).unwrap();
        BTreeMap::from_iter(serde_json::from_value::<Vec<(i64, i64)>>(pairs).unwrap())
    };
    let cache = unchecked(&map).await;
    assert_eq!(contents(&cache), java());
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..3 {
        for _ in 0..300 {
            let key = random.i64(1..=250);
            match random.u8(..6) {
                0 => drop(map.remove(&key).await.unwrap()),
                1 => drop(map.evict(&key).await.unwrap()),
                _ => map.set(&key, &random.i64(-50..100)).await.unwrap(),
            }
        }
        if round == 1 {
            map.clear().await.unwrap();
        }
        converges(&cache, &map, "random writes").await;
        eventually("Java has the same", async || java() == contents(&cache)).await;
    }

    // Members tell Java's cache nothing of these writes, as they lack the old value.
    let (deleted, later) = (cache.keys().next().unwrap(), 1000);
    let overwritten = cache.keys().find(|&key| key != deleted).unwrap();
    map.delete(&deleted).await.unwrap();
    map.set_all([(overwritten, -1)]).await.unwrap();
    map.set(&later, &1).await.unwrap();
    converges(&cache, &map, "delete").await;
    eventually("Java has the later write", async || java().contains_key(&later)).await;
    for key in [deleted, overwritten] {
        assert!(java().contains_key(&key) && !cache.contains_key(&key));
    }
}

#[time_limit::test]
async fn dropping_it_or_shutting_down_frees_the_members() {
    let client = connect(&MEMBER).await;
    let map = filled(&client, "freed", 5).await;
    let held = || MEMBER.call(0, "QueryCaches.held", json!([map.name()])).unwrap();
    let cache = unchecked(&map).await;
    let clone = cache.clone();
    drop(cache);
    map.set(&6, &6).await.unwrap();
    converges(&clone, &map, "a clone was dropped").await;
    assert_eq!(held(), json!([2, 2]));
    drop(clone);
    eventually("the member holds nothing", async || held() == json!([0, 0])).await;

    let cache = unchecked(&map).await;
    let mut changes = cache.changes();
    client.shutdown().await;
    eventually("the member holds nothing", async || held() == json!([0, 0])).await;
    assert_eq!(changes.next().await.unwrap().unwrap_err().kind(), ErrorKind::Closed);
    assert!(changes.next().await.is_none());
    assert_eq!((cache.state(), cache.len()), (QueryCacheState::Closed, 6));
    assert_eq!(cache.wait_until_in_sync().await.unwrap_err().kind(), ErrorKind::Closed);
    assert_eq!(map.query_cache(positive()).await.unwrap_err().kind(), ErrorKind::Closed);
}

#[time_limit::test]
fn it_has_a_blocking_form() {
    let client = hazelcast::blocking::Client::connect(MEMBER.address()).unwrap();
    let map = client.map::<String, i64>(&unique("blocking")).unwrap();
    map.set("a", &1).unwrap();
    let cache = map.query_cache_with(positive(), |call| call.max_entries(5)).unwrap();
    assert_eq!(cache.iter().collect::<Vec<_>>(), [("a".to_owned(), Arc::new(1))]);
    let mut changes = cache.changes();
    map.set("b", &2).unwrap();
    assert_eq!(changes.next_timeout(TEST_TIMEOUT).unwrap().unwrap().key(), "b");
    assert_eq!(cache.get("b"), Some(Arc::new(2)));
    cache.wait_until_in_sync().unwrap();
}
