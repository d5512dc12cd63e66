//! Calls that run code on the members: processors, interceptors and map stores.

use hazelcast::map::{Conversion, EventKind};
use hazelcast::{ErrorKind, Identified, Map};
use hazelcast_testkit::{Scalar, json};

use super::entries::new_map;
use crate::support::*;

#[derive(Identified)]
#[identified(factory_id = 700, class_id = 1)]
pub(super) struct Add {
    pub(super) amount: i64,
}

#[derive(Identified)]
#[identified(factory_id = 700, class_id = 2)]
pub(super) struct Scale {
    pub(super) factor: i64,
}

fn sorted(mut entries: Vec<(i32, i64)>) -> Vec<(i32, i64)> {
    entries.sort_unstable();
    entries
}

#[time_limit::test]
async fn processors_run_on_a_key_some_keys_or_all() {
    let map = new_map::<i32, i64>().await;
    for key in 1..=3 {
        map.set(&key, &0).await.unwrap();
    }
    assert_eq!(map.execute_on_key(&1, &Add { amount: 1 }).await.unwrap(), Some(1i64));
    assert_eq!(map.execute_on_key(&9, &Add { amount: 1 }).await.unwrap(), None::<i64>);
    assert_eq!(
        sorted(map.execute_on_keys([1, 2, 9], &Add { amount: 10 }).await.unwrap()),
        [(1, 11), (2, 10)]
    );
    assert_eq!(sorted(map.execute_on_keys([0; 0], &Add { amount: 10 }).await.unwrap()), []);
    assert_eq!(
        sorted(map.execute_on_entries(&Add { amount: 100 }).await.unwrap()),
        [(1, 111), (2, 110), (3, 100)]
    );

    let entry = map.lock(&3).await.unwrap();
    assert_eq!(entry.execute_on_key(&Add { amount: 1 }).await.unwrap(), Some(101i64));
    assert_eq!(map.get(&3).await.unwrap(), Some(101));

    let error = map.execute_on_key::<i64, _>(&1, &Add { amount: i64::MAX }).await.unwrap_err();
    assert_eq!(
        (error.kind(), error.class_name()),
        (ErrorKind::Server, Some("java.lang.ArithmeticException"))
    );
}

#[time_limit::test]
async fn an_interceptor_acts_until_it_is_removed() {
    let map = new_map::<i32, i64>().await;
    map.set(&1, &7).await.unwrap();
    let id = map.add_interceptor(&Scale { factor: 3 }).await.unwrap();
    assert_eq!(map.get(&1).await.unwrap(), Some(21));
    assert!(
        map.remove_interceptor(&id).await.unwrap() && !map.remove_interceptor(&id).await.unwrap()
    );
    assert_eq!(map.get(&1).await.unwrap(), Some(7));
}

async fn map_with_store(delay_seconds: i32) -> Map<i32, i32> {
    let name = unique("stored");
    ONE.call(0, "Store.attach", json!([name, delay_seconds])).unwrap();
    let map = connect(&ONE).await.map(&name).await.unwrap();
    assert_eq!(map.size().await.unwrap(), 0);
    map
}

fn is_stored(map: &Map<i32, i32>, key: i32) -> bool {
    !ONE.call(0, "Store.get", json!([map.name(), Scalar::from(key)])).unwrap().is_null()
}

#[time_limit::test]
async fn eviction_and_transient_puts_leave_the_store_alone() {
    let map = map_with_store(0).await;
    map.set(&1, &10).await.unwrap();
    map.set(&2, &20).await.unwrap();
    map.put_transient(&3, &30).await.unwrap();
    assert!(is_stored(&map, 1) && !is_stored(&map, 3));

    assert!(map.evict(&1).await.unwrap() && !map.evict(&1).await.unwrap());
    assert_eq!(map.size().await.unwrap(), 2);
    map.evict_all().await.unwrap();
    assert_eq!(map.size().await.unwrap(), 0);
    assert_eq!((map.get(&1).await.unwrap(), map.get(&3).await.unwrap()), (Some(10), None));

    let view = map.entry_view(&1).await.unwrap().unwrap();
    assert!(view.hits.is_some() && view.creation_time.is_some() && view.cost > 0, "{view:?}");
}

#[time_limit::test]
async fn loading_replaces_only_when_asked() {
    let map = map_with_store(0).await;
    let mut loaded = map.subscribe().kinds([EventKind::Loaded]).with_values().await.unwrap();
    for key in 1..=3 {
        ONE.call(0, "Store.put", json!([map.name(), Scalar::from(key), Scalar::from(-key)]))
            .unwrap();
    }
    map.put_transient(&1, &1).await.unwrap();
    map.put_transient(&2, &2).await.unwrap();
    let both = async || (map.get(&1).await.unwrap().unwrap(), map.get(&2).await.unwrap().unwrap());

    map.load_keys([1]).await.unwrap();
    map.load_all().await.unwrap();
    let event = next(&mut loaded).await;
    assert_eq!(
        (event.kind(), event.key(), event.value()),
        (EventKind::Loaded, Some(&3), Some(&-3))
    );
    assert_eq!(both().await, (1, 2));

    let by_name = Conversion::new(|key| Ok(format!("{key}")), |name: &String| Ok(name.parse()?));
    map.converted(by_name, Conversion::identity()).reload_keys(["1"]).await.unwrap();
    eventually("one is replaced", async || both().await == (-1, 2)).await;
    map.reload_all().await.unwrap();
    eventually("both are replaced", async || both().await == (-1, -2)).await;
}

#[time_limit::test]
async fn flush_writes_what_is_held_back() {
    let map = map_with_store(3600).await;
    map.set(&1, &1).await.unwrap();
    assert!(!is_stored(&map, 1));
    map.flush().await.unwrap();
    assert!(is_stored(&map, 1));
}

#[time_limit::test]
async fn a_view_flushes_and_loads_its_map() {
    let map = map_with_store(3600).await;
    let view = map.converted(Conversion::identity(), Conversion::identity());
    view.set(&1, &1).await.unwrap();
    view.flush().await.unwrap();
    assert!(is_stored(&map, 1));
    view.evict_all().await.unwrap();
    view.load_all().await.unwrap();
    eventually("it is loaded", async || view.size().await.unwrap() == 1).await;
}
