//! A map seen raw, or through conversions.

use std::net::Ipv4Addr;
use std::time::Duration;

use futures_util::TryStreamExt;
use hazelcast::ErrorKind;
use hazelcast::map::{ConvMap, Conversion};
use hazelcast::predicate::attr;
use hazelcast::serialization::Serializer;

use super::entries::new_map;

const HOME: Ipv4Addr = Ipv4Addr::LOCALHOST;

async fn ports() -> ConvMap<Ipv4Addr, u32, String, i32> {
    let keys =
        Conversion::new(|text: String| Ok(text.parse()?), |ip: &Ipv4Addr| Ok(ip.to_string()));
    let values =
        Conversion::new(|stored: i32| Ok(stored.try_into()?), |&port: &u32| Ok(port.try_into()?));
    new_map().await.converted(keys, values)
}

#[time_limit::test]
async fn a_raw_map_moves_values_without_reading_them() {
    let (from, to) = (new_map::<String, Vec<i64>>().await, new_map::<String, Vec<i64>>().await);
    from.set("primes", &[2, 3, 5][..]).await.unwrap();
    let key = Serializer::new(Default::default()).unwrap().serialize("primes").unwrap();
    let value = from.raw().get(&key).await.unwrap().unwrap();
    to.raw().set(&key, &value).await.unwrap();
    assert_eq!(to.get("primes").await.unwrap(), Some(vec![2, 3, 5]));
}

#[time_limit::test]
async fn a_view_converts_every_entry_call() {
    let (view, ttl) = (ports().await, Duration::from_secs(600));
    assert_eq!(view.put_if_absent(&HOME, &1).await.unwrap(), None);
    assert_eq!(view.stored().get("127.0.0.1").await.unwrap(), Some(1));
    assert_eq!(view.put(&HOME, &2).ttl(ttl).max_idle(ttl).await.unwrap(), Some(1));
    let entry = view.entry_view(&HOME).await.unwrap().unwrap();
    assert_eq!(
        (entry.key, entry.value, entry.ttl, entry.max_idle),
        (HOME, 2, Some(ttl), Some(ttl))
    );

    assert_eq!(view.replace(&HOME, &3).await.unwrap(), Some(2));
    assert!(
        view.replace_if_same(&HOME, &3, &4).await.unwrap()
            && view.contains_value(&4).await.unwrap()
    );
    assert!(
        view.set_ttl(&HOME, ttl).await.unwrap() && view.remove_if_same(&HOME, &4).await.unwrap()
    );
    assert!(view.try_put(&HOME, &5).wait(ttl).await.unwrap());
    assert_eq!((view.get(&HOME).await.unwrap(), view.size().await.unwrap()), (Some(5), 1));
    assert_eq!(view.remove(&HOME).await.unwrap(), Some(5));

    for removal in 0..6 {
        view.put_transient(&HOME, &6).await.unwrap();
        assert!(view.contains_key(&HOME).await.unwrap());
        match removal {
            0 => view.delete(&HOME).await.unwrap(),
            1 => assert!(view.try_remove(&HOME).await.unwrap()),
            2 => assert!(view.evict(&HOME).await.unwrap()),
            3 => view.evict_all().await.unwrap(),
            4 => view.clear().await.unwrap(),
            _ => view.destroy().await.unwrap(),
        }
        assert!(view.is_empty().await.unwrap());
    }
}

#[time_limit::test]
async fn a_view_queries_by_what_is_stored() {
    let (view, high) = (ports().await, attr("this").gt(1024));
    view.set_all([(HOME, 8080), (Ipv4Addr::UNSPECIFIED, 22)]).await.unwrap();
    assert_eq!(view.keys_where(&high).await.unwrap(), [HOME]);
    assert_eq!(view.values_where(&high).await.unwrap(), [8080]);
    assert_eq!(view.entries_where(&high).await.unwrap(), [(HOME, 8080)]);
    assert_eq!(view.stream_keys_where(&high).try_collect::<Vec<_>>().await.unwrap(), [HOME]);
    assert_eq!(view.stream_values_where(&high).try_collect::<Vec<_>>().await.unwrap(), [8080]);
    let entries = view.stream_entries_where(&high).try_collect::<Vec<_>>();
    assert_eq!(entries.await.unwrap(), [(HOME, 8080)]);
    view.remove_where(&high).await.unwrap();
    assert_eq!(view.values().await.unwrap(), [22]);
}

#[time_limit::test]
async fn a_failed_conversion_names_its_type_and_changes_nothing() {
    let view = ports().await;
    let error = view.set(&HOME, &u32::MAX).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Serialization);
    crate::support::assert_mentions(&error, &["format", "u32", "out of range"]);
    assert!(view.is_empty().await.unwrap());

    view.stored().set("127.0.0.1", &-1).await.unwrap();
    crate::support::assert_mentions(&view.get(&HOME).await.unwrap_err(), &["parse", "u32"]);
    let keys_only = view.stored().converted(Conversion::identity(), Conversion::identity());
    assert_eq!(keys_only.get(&"127.0.0.1".to_owned()).await.unwrap(), Some(-1));
}
