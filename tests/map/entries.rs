//! Operations on single entries.

use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast::{ErrorKind, Map};
use hazelcast_testkit::{Scalar, json};

use crate::support::*;

pub(super) async fn new_map<K: Send + 'static, V: Send + 'static>() -> Map<K, V> {
    connect(&ONE).await.map(&unique("entries")).await.unwrap()
}

#[time_limit::test]
async fn basic_operations_have_their_effect() {
    let map = new_map::<String, i64>().await;
    assert_eq!(map.get("a").await.unwrap(), None);
    assert_eq!(map.put("a", &1).await.unwrap(), None);
    assert_eq!(map.put("a", &2).await.unwrap(), Some(1));
    map.set("b", &3).await.unwrap();
    map.set("c", &4).await.unwrap();
    assert_eq!((map.get("b").await.unwrap(), map.size().await.unwrap()), (Some(3), 3));

    assert_eq!(map.remove("a").await.unwrap(), Some(2));
    assert_eq!(map.remove("a").await.unwrap(), None);
    assert!(map.contains_key("b").await.unwrap());
    map.delete("b").await.unwrap();
    assert!(!map.contains_key("b").await.unwrap());
    assert_eq!(map.size().await.unwrap(), 1);
    map.clear().await.unwrap();
    assert_eq!(map.size().await.unwrap(), 0);
}

#[time_limit::test]
async fn java_and_rust_find_each_others_keys_and_values() {
    let client = connect(&ONE).await;
    macro_rules! check {
        ($($ours:expr, $theirs:expr;)*) => {$({
            let (ours, theirs, name) = ($ours, $theirs, unique("scalars"));
            let map = client.map(&name).await.unwrap();
            let _: &Map<_, _> = same_types(&map, &ours);
            map.set(&ours, &theirs).await.unwrap();
            let (java_ours, java_theirs) = (Scalar::from(ours.clone()), Scalar::from(theirs.clone()));
            assert_eq!(ONE_PEER.call("Maps.get", json!([name, java_ours])).unwrap(), json!(java_theirs));
            ONE_PEER.call("Maps.put", json!([name, java_theirs, java_ours])).unwrap();
            assert_eq!(map.get(&theirs).await.unwrap(), Some(ours));
        })*};
    }
    fn same_types<'a, T>(map: &'a Map<T, T>, _: &T) -> &'a Map<T, T> {
        map
    }
    check! {
        true, false;
        i8::MIN, i8::MAX;
        i16::MIN, i16::MAX;
        i32::MIN, i32::MAX;
        i64::MIN, i64::MAX;
        f32::MIN_POSITIVE, f32::NEG_INFINITY;
        -0.0f64, f64::MAX;
        "ключ \0 🦀".to_owned(), String::new();
        vec![0u8, 255, 128], Vec::<u8>::new();
    }
}

#[time_limit::test]
async fn a_value_of_another_type_is_an_error_and_the_client_goes_on() {
    let (client, name) = (connect(&ONE).await, unique("mistyped"));
    let texts = client.map::<i32, String>(&name).await.unwrap();
    texts.set(&1, "one").await.unwrap();
    let error = client.map::<i32, i64>(&name).await.unwrap().get(&1).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Serialization);
    assert_eq!(texts.get(&1).await.unwrap().as_deref(), Some("one"));
}

#[time_limit::test]
async fn a_call_sends_nothing_until_polled_and_can_be_spawned() {
    let map = new_map::<i32, i32>().await;
    drop(map.set(&-1, &1));
    let tasks = (0..10_000).map(|key| tokio::spawn(map.set(&key, &key)));
    assert!(try_join_all(tasks).await.unwrap().iter().all(Result::is_ok));
    assert_eq!((map.size().await.unwrap(), map.get(&-1).await.unwrap()), (10_000, None));
}

#[time_limit::test]
async fn entries_expire_by_the_options_of_the_call() {
    let map = new_map::<i32, i32>().await;
    map.set(&0, &0).ttl(Duration::MAX).max_idle(Duration::MAX).await.unwrap();
    map.set(&1, &1).ttl(Duration::from_nanos(1)).await.unwrap();
    map.set(&2, &2).max_idle(Duration::from_nanos(1)).await.unwrap();
    assert_eq!(
        map.put(&3, &3)
            .max_idle(Duration::from_secs(600))
            .ttl(Duration::from_secs(1))
            .await
            .unwrap(),
        None
    );
    eventually("all but one expired", async || map.size().await.unwrap() == 1).await;
    assert_eq!(map.get(&0).await.unwrap(), Some(0));
}

#[time_limit::test]
async fn conditional_writes_check_their_condition() {
    let map = new_map::<i32, String>().await;
    assert!(map.is_empty().await.unwrap());
    assert_eq!(map.replace(&1, "never").await.unwrap(), None);
    assert_eq!(map.put_if_absent(&1, "a").await.unwrap(), None);
    assert_eq!(map.put_if_absent(&1, "b").await.unwrap().as_deref(), Some("a"));
    assert_eq!(map.replace(&1, "c").await.unwrap().as_deref(), Some("a"));
    assert!(!map.replace_if_same(&1, "a", "d").await.unwrap());
    assert!(map.replace_if_same(&1, "c", "e").await.unwrap());
    assert!(map.contains_value("e").await.unwrap() && !map.contains_value("c").await.unwrap());
    assert!(!map.remove_if_same(&1, "c").await.unwrap());
    assert!(!map.is_empty().await.unwrap());
    assert!(map.remove_if_same(&1, "e").await.unwrap());
    assert!(map.is_empty().await.unwrap());
}

#[time_limit::test]
async fn every_write_passes_on_its_ttl_and_max_idle() {
    let map = new_map::<i32, i32>().await;
    let (ttl, idle) = (Duration::from_secs(700), Duration::from_secs(900));
    map.put(&1, &1).ttl(ttl).max_idle(idle).await.unwrap();
    map.set(&2, &2).max_idle(Duration::MAX).ttl(ttl).max_idle(idle).await.unwrap();
    map.put_if_absent(&3, &3).ttl(ttl).max_idle(idle).await.unwrap();
    map.put_transient(&4, &4).ttl(ttl).max_idle(idle).await.unwrap();
    for key in 1..=4 {
        let view = map.entry_view(&key).await.unwrap().unwrap();
        assert_eq!(
            (view.key, view.value, view.ttl, view.max_idle),
            (key, key, Some(ttl), Some(idle))
        );
        assert!(view.expiration_time.unwrap() > std::time::SystemTime::now());
    }

    map.set(&5, &5).await.unwrap();
    let view = map.entry_view(&5).await.unwrap().unwrap();
    assert_eq!(
        (view.ttl, view.max_idle, view.expiration_time, view.hits),
        (None, None, None, None)
    );
    assert!(map.set_ttl(&5, ttl).await.unwrap() && !map.set_ttl(&6, ttl).await.unwrap());
    assert_eq!(map.entry_view(&5).await.unwrap().unwrap().ttl, Some(ttl));
    assert_eq!(map.entry_view(&6).await.unwrap(), None);
}

#[time_limit::test]
async fn a_null_key_or_value_is_refused() {
    let map = new_map::<Option<i32>, Option<i32>>().await;
    assert_eq!(map.set(&None, &Some(1)).await.unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(map.set(&Some(1), &None).await.unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert!(map.is_empty().await.unwrap());
}
