//! MultiMap and ReplicatedMap.

use std::time::Duration;

use hazelcast::ErrorKind;
use hazelcast::map::EventKind::{Added, ClearAll, Removed, Updated};
use hazelcast::predicate::attr;
use hazelcast_testkit::json;

use super::{java, open, sorted};
use crate::support::*;

#[time_limit::test]
async fn a_multimap_keeps_several_values_for_a_key() {
    let map = connect(&THREE).await.multi_map::<i32, i32>(&unique("multi")).await.unwrap();
    assert!(map.put(&1, &10).await.unwrap() && !map.put(&1, &10).await.unwrap());
    map.put_all([(&1, &11), (&2, &20), (&1, &12), (&3, &30), (&4, &40)]).await.unwrap();
    assert_eq!(sorted(map.get(&1).await.unwrap()), [10, 11, 12]);
    assert_eq!((map.value_count(&1).await.unwrap(), map.size().await.unwrap()), (3, 6));
    assert!(map.contains_key(&2).await.unwrap() && !map.contains_key(&9).await.unwrap());
    assert!(map.contains_value(&20).await.unwrap() && !map.contains_value(&9).await.unwrap());
    assert!(
        map.contains_entry(&2, &20).await.unwrap() && !map.contains_entry(&1, &20).await.unwrap()
    );
    assert!(map.remove(&1, &11).await.unwrap() && !map.remove(&1, &11).await.unwrap());
    assert_eq!(map.remove_all(&3).await.unwrap(), [30]);
    map.delete(&4).await.unwrap();
    assert_eq!(sorted(map.keys().await.unwrap()), [1, 2]);
    assert_eq!(sorted(map.values().await.unwrap()), [10, 12, 20]);
    assert_eq!(sorted(map.entries().await.unwrap()), [(1, 10), (1, 12), (2, 20)]);
    map.clear().await.unwrap();
    assert_eq!(map.size().await.unwrap(), 0);
}

#[time_limit::test]
async fn a_multimap_key_is_written_through_its_guard() {
    let map = open!(multi_map::<String, i32>, "locked");
    let guard = map.lock("k").await.unwrap();
    assert!(map.is_locked("k").await.unwrap() && map.try_lock("k").await.unwrap().is_none());
    assert_eq!(java!("multiMapTryLock", map.name(), "k"), false);
    let outsider = tokio::spawn(map.put("k", &9));
    assert!(guard.put(&1).await.unwrap() && guard.put(&2).await.unwrap());
    assert!(guard.remove(&1).await.unwrap() && guard.contains_entry(&2).await.unwrap());
    assert_eq!(guard.get().await.unwrap(), [2]);
    assert_eq!(guard.remove_all().await.unwrap(), [2]);
    map.put_all([("k", &3)]).await.unwrap();
    assert_eq!(guard.get().await.unwrap(), [3], "members let a batch pass the lock");
    guard.delete().await.unwrap();
    guard.reenter().unlock().await.unwrap();
    assert!(!guard.contains_key().await.unwrap());
    drop(guard);
    assert!(outsider.await.unwrap().unwrap());

    let guard = map.try_lock("k").wait(TEST_TIMEOUT).lease(TEST_TIMEOUT).await.unwrap().unwrap();
    map.force_unlock("k").await.unwrap();
    assert_eq!(guard.unlock().await.unwrap_err().kind(), ErrorKind::LockLost);
    map.lock("k").await.unwrap().unlock().await.unwrap();
    assert_eq!(java!("multiMapTryLock", map.name(), "k"), true);
    assert!(map.try_lock("k").await.unwrap().is_none());
}

#[time_limit::test]
async fn a_multimap_has_entry_events() {
    let map = open!(multi_map::<i32, i32>, "events");
    let mut all = map.subscribe().with_values().await.unwrap();
    let mut removals = map.subscribe().key(&2).kinds([Removed]).await.unwrap();
    for key in [1, 2] {
        map.put(&key, &10).await.unwrap();
        map.remove(&key, &10).await.unwrap();
        for (kind, value, old) in [(Added, Some(10), None), (Removed, None, Some(10))] {
            let event = next(&mut all).await;
            assert_eq!((event.kind(), event.into_parts()), (kind, (Some(key), value, old)));
        }
    }
    let event = next(&mut removals).await;
    assert_eq!((event.kind(), event.into_parts()), (Removed, (Some(2), None, None)));
}

#[time_limit::test]
async fn a_replicated_map_reaches_every_copy() {
    let map = connect(&THREE).await.replicated_map::<i32, i32>(&unique("copies")).await.unwrap();
    assert!(map.is_empty().await.unwrap());
    assert_eq!((map.put(&1, &9).await.unwrap(), map.put(&1, &10).await.unwrap()), (None, Some(9)));
    map.put_all([(&2, &20), (&3, &30)]).await.unwrap();
    assert_eq!((map.remove(&3).await.unwrap(), map.get(&2).await.unwrap()), (Some(30), Some(20)));
    assert!(map.contains_key(&1).await.unwrap() && !map.contains_key(&3).await.unwrap());
    let whole = async || sorted(map.entries().await.unwrap()) == [(1, 10), (2, 20)];
    eventually("the copy was whole", whole).await;
    assert_eq!((map.size().await.unwrap(), map.is_empty().await.unwrap()), (2, false));
    assert_eq!(sorted(map.keys().await.unwrap()), [1, 2]);
    assert_eq!(sorted(map.values().await.unwrap()), [10, 20]);
    assert!(map.contains_value(&10).await.unwrap() && !map.contains_value(&9).await.unwrap());
    map.put(&1, &11).ttl(Duration::from_millis(100)).await.unwrap();
    eventually("it expired", async || map.get(&1).await.unwrap().is_none()).await;
    map.clear().await.unwrap();
    assert_eq!(map.get(&2).await.unwrap(), None);
}

#[time_limit::test]
async fn a_replicated_map_has_entry_events() {
    let map = open!(replicated_map::<i32, i32>, "events");
    let large = attr("this").gt(10);
    let mut updates = map.subscribe().with_values().kinds([Updated, ClearAll]).await.unwrap();
    let mut of_key = map.subscribe().key(&2).await.unwrap();
    let mut matching = map.subscribe().filter(&large).with_values().await.unwrap();
    let mut both = map.subscribe().key(&2).filter(&large).with_values().await.unwrap();
    for (key, value) in [(1, 1), (1, 11), (2, 2), (2, 22)] {
        map.put(&key, &value).await.unwrap();
    }
    let updated =
        vec![next(&mut updates).await.into_parts(), next(&mut updates).await.into_parts()];
    assert_eq!(sorted(updated), [(Some(1), Some(11), Some(1)), (Some(2), Some(22), Some(2))]);
    assert_eq!(next(&mut of_key).await.into_parts(), (Some(2), None, None));
    assert!(next(&mut matching).await.value() > Some(&10));
    assert_eq!(next(&mut both).await.value(), Some(&22));
    map.clear().await.unwrap();
    let cleared = next(&mut updates).await;
    assert_eq!((cleared.kind(), cleared.affected_entries()), (ClearAll, 2));
}

#[time_limit::test]
async fn java_shares_both() {
    let multi = open!(multi_map::<String, String>, "shared");
    multi.put("k", "rust").await.unwrap();
    java!("multiMapPut", multi.name(), "k", "java");
    assert_eq!(java!("multiMapGet", multi.name(), "k"), json!(["java", "rust"]));
    assert_eq!(sorted(multi.get("k").await.unwrap()), ["java", "rust"]);

    let replicated = open!(replicated_map::<String, String>, "shared");
    replicated.put("k", "rust").await.unwrap();
    assert_eq!(java!("replicatedPut", replicated.name(), "k", "java"), "rust");
    assert_eq!(replicated.get("k").await.unwrap().as_deref(), Some("java"));
}
