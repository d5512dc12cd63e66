//! `get_all`, `put_all`, `set_all` and `delete_all`.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use hazelcast::map::Conversion;
use hazelcast::{Compact, ErrorKind, Map};
use hazelcast_testkit::{Proxy, Scalar, json};

use super::entries::new_map;
use crate::support::*;

pub(super) const MAP_GET_ALL: i32 = 0x01_23_00;
const MAP_PUT_ALL: i32 = 0x01_2c_00;
const ILLEGAL_STATE: i32 = 27;
const PARTITION_MIGRATING: i32 = 39;

async fn proxied<V: Send + 'static>() -> (Proxy, Map<i32, V>) {
    let (proxy, builder) = through_proxy(&ONE);
    (proxy, builder.connect().await.unwrap().map(&unique("batch")).await.unwrap())
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items
}

#[time_limit::test]
async fn many_entries_reach_their_owners() {
    let map = connect(&THREE).await.map::<i32, i32>(&unique("batch")).await.unwrap();
    let entries: Vec<_> = (0..20_000).map(|key| (key, -key)).collect();
    map.put_all(&entries).await.unwrap();
    assert_eq!(sorted(map.get_all(-10..20_010).await.unwrap()), entries);
    for key in [1, 777, 19_999] {
        let read = THREE_PEER.call("Maps.get", json!([map.name(), Scalar::from(key)])).unwrap();
        assert_eq!(read, json!(Scalar::from(-key)));
    }
    map.delete_all(-10..1000).await.unwrap();
    assert_eq!(sorted(map.get_all(0..20_000).await.unwrap()), entries[1000..]);
    map.destroy().await.unwrap();
}

#[time_limit::test]
async fn items_may_be_owned_borrowed_repeated_or_none() {
    let map = new_map::<String, Vec<u8>>().await;
    let owned = HashMap::from([("a".to_owned(), vec![1])]);
    map.put_all(&owned).await.unwrap();
    map.set_all([("b", &[0][..]), ("c", &[3]), ("b", &[2])]).await.unwrap();
    let found = sorted(map.get_all(["b", "a", "b", "x"]).await.unwrap());
    assert_eq!(found, [("a".to_owned(), vec![1]), ("b".to_owned(), vec![2])]);
    map.delete_all(owned.keys()).await.unwrap();
    map.delete_all(["b", "b"].iter()).await.unwrap();
    assert_eq!(map.size().await.unwrap(), 1);

    map.put_all(BTreeMap::<String, Vec<u8>>::new()).await.unwrap();
    map.delete_all(Vec::<String>::new()).await.unwrap();
    assert_eq!(map.get_all(Vec::<&str>::new()).await.unwrap(), []);
}

#[time_limit::test]
async fn only_put_all_puts_old_values_in_events() {
    let map = new_map::<i32, i32>().await;
    map.set(&1, &0).await.unwrap();
    let mut events = map.subscribe().with_values().await.unwrap();
    map.put_all([(1, 1)]).await.unwrap();
    map.set_all([(1, 2)]).await.unwrap();
    assert_eq!(next(&mut events).await.old_value(), Some(&0));
    assert_eq!(next(&mut events).await.old_value(), None);
}

#[time_limit::test]
async fn the_last_value_of_a_key_stays_though_a_chunk_is_retried() {
    let (proxy, map) = proxied::<i32>().await;
    let class = "com.hazelcast.spi.exception.PartitionMigratingException";
    let _rule = proxy.requests().of_type(MAP_PUT_ALL).first(1).fail(PARTITION_MIGRATING, class);
    map.put_all((0..2500).map(|value| (1, value))).await.unwrap();
    assert_eq!(map.get(&1).await.unwrap(), Some(2499));
    assert_eq!(proxy.requests().of_type(MAP_PUT_ALL).count(), 4);
}

#[time_limit::test]
async fn large_values_make_small_chunks() {
    let (proxy, map) = proxied::<Vec<u8>>().await;
    map.put_all([100_000, 100_000, 100_000, 1_000_000].map(|size| (1, vec![0; size])))
        .await
        .unwrap();
    assert_eq!(proxy.requests().of_type(MAP_PUT_ALL).count(), 3);
    assert_eq!(map.remove(&1).await.unwrap().unwrap().len(), 1_000_000);
}

#[time_limit::test]
async fn chunks_in_flight_are_bounded_and_a_dropped_batch_sends_no_more() {
    let (proxy, map) = proxied::<i32>().await;
    let rule = proxy.replies().of_type(MAP_PUT_ALL).hold();
    tokio::select! {
        result = map.put_all((0..5000).map(|key| (key, key))) => panic!("it gave {result:?}"),
        () = fired(&rule, 64) => {}
    }
    drop(rule);
    assert!(map.size().await.unwrap() < 5000);
    assert_eq!(proxy.requests().of_type(MAP_PUT_ALL).count(), 64);
}

#[time_limit::test]
async fn a_failure_tells_how_many_entries_are_done() {
    let (proxy, map) = proxied::<i32>().await;
    let class = "java.lang.IllegalStateException";
    let _rule = proxy.requests().of_type(MAP_PUT_ALL).first(1).fail(ILLEGAL_STATE, class);
    let error = map.put_all((0..5000).map(|key| (key, key))).await.unwrap_err();
    let size = map.size().await.unwrap();
    assert!((1..5000).contains(&size));
    assert_eq!((error.class_name(), error.entries_done()), (Some(class), Some(size)));
    assert_mentions(&error, &[&format!("{size} of 5000 entries")]);
}

#[time_limit::test]
async fn a_timeout_tells_how_many_entries_are_done() {
    let map = new_map::<i32, i32>().await;
    map.put_all((0..10).map(|key| (key, key))).await.unwrap();
    let _guard = map.lock(&3).await.unwrap();
    let error = map.delete_all(0..10).timeout(Duration::from_secs(3)).await.unwrap_err();
    assert_eq!((error.kind(), error.entries_done()), (ErrorKind::OutcomeUnknown, Some(9)));
    map.put_all([(3, 30)]).await.unwrap();
    assert_eq!(map.get_all(0..10).await.unwrap(), [(3, 30)]);
}

#[time_limit::test]
async fn a_cut_repeats_a_read_but_not_a_write() {
    let (proxy, map) = proxied::<i32>().await;
    let _rules =
        [MAP_PUT_ALL, MAP_GET_ALL].map(|call| proxy.replies().of_type(call).first(1).cut());
    let error = map.put_all([(1, 1)]).await.unwrap_err();
    assert_eq!((error.kind(), error.entries_done()), (ErrorKind::OutcomeUnknown, Some(0)));
    assert_eq!(map.get_all([1]).await.unwrap(), [(1, 1)]);
    assert_eq!(proxy.requests().of_type(MAP_PUT_ALL).count(), 1);
}

#[time_limit::test]
async fn a_bad_item_stops_the_batch_before_it_starts() {
    let map = new_map::<i32, Option<i32>>().await;
    let error = map.put_all([(1, Some(1)), (2, None)]).await.unwrap_err();
    assert_eq!((error.kind(), error.entries_done()), (ErrorKind::InvalidArgument, Some(0)));
    assert_mentions(&error, &["item 1", "null"]);
    assert_eq!(map.size().await.unwrap(), 0);
}

#[time_limit::test]
async fn schemas_go_ahead_of_every_chunk() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(type_name = "batched")]
    struct Batched {
        number: i32,
    }

    let map = new_map::<i32, Batched>().await;
    map.set_all((0..500).map(|number| (number, Batched { number }))).await.unwrap();
    let last = map.values_where(hazelcast::predicate::attr("number").ge(499)).await.unwrap();
    assert_eq!(last, [Batched { number: 499 }]);
}

#[time_limit::test]
async fn a_view_converts_its_batches() {
    let map = new_map::<String, String>().await;
    let text = || Conversion::new(|text: String| Ok(text.parse()?), |n: &u8| Ok(n.to_string()));
    let view = map.converted(text(), text());
    view.put_all([(1, 10), (2, 20)]).await.unwrap();
    view.set_all(BTreeMap::from([(3, 30)])).await.unwrap();
    view.delete_all([2]).await.unwrap();
    assert_eq!(sorted(view.get_all(0..5).await.unwrap()), [(1, 10), (3, 30)]);
    assert_eq!(map.put("3", "many").await.unwrap().unwrap(), "30");
    assert_eq!(view.get_all([3]).await.unwrap_err().kind(), ErrorKind::Serialization);
}

#[time_limit::test]
fn batches_have_blocking_forms() {
    let builder = hazelcast::blocking::Client::builder().address(ONE.address());
    let client = builder.connect_timeout(TEST_TIMEOUT).connect().unwrap();
    let map = client.map::<i32, i32>(&unique("batch")).unwrap();
    map.put_all([(1, 1), (2, 2)]).unwrap();
    map.set_all_with([(3, 3)], |call| call.timeout(TEST_TIMEOUT)).unwrap();
    let view = map.converted(Conversion::identity(), Conversion::identity());
    view.delete_all([2]).unwrap();
    assert_eq!(sorted(map.get_all(1..=3).unwrap()), [(1, 1), (3, 3)]);
}
