//! Calls on one entry, batches and streams.

use futures_util::{StreamExt, TryStreamExt};
use hazelcast::cluster_config::CacheConfig;
use hazelcast::{Compact, ErrorKind, Identified, Result};

use super::*;

const PUT_ALL: i32 = 0x13_1b_00;
const ACCESS_CONTROL: i32 = 64;

#[time_limit::test]
async fn each_call_on_an_entry_does_as_in_java() -> Result<()> {
    let cache = new_cache(&connect(&TWO).await).await;
    let in_java = || java("get", json!([cache.name(), "k"]));
    assert_eq!(cache.get("k").await?, None);
    assert!(!cache.contains_key("k").await? && !cache.replace("k", "0").await?);
    assert_eq!(cache.get_and_replace("k", "0").await?, None);
    assert!(cache.put_if_absent("k", "1").await? && !cache.put_if_absent("k", "0").await?);
    assert_eq!(in_java(), "1");

    java("put", json!([cache.name(), "k", "2"]));
    assert_eq!(cache.get_and_put("k", "3").await?.unwrap(), "2");
    assert_eq!(cache.get_and_replace("k", "4").await?.unwrap(), "3");
    assert!(cache.replace("k", "5").await? && cache.contains_key("k").await?);
    assert!(!cache.replace_if_same("k", "4", "0").await?);
    assert!(cache.replace_if_same("k", "5", "6").await?);
    assert!(!cache.remove_if_same("k", "5").await?);
    assert_eq!((in_java(), cache.size().await?), ("6".into(), 1));

    assert!(cache.remove_if_same("k", "6").await? && !cache.remove("k").await?);
    cache.put("k", "7").await?;
    assert_eq!(cache.get_and_remove("k").await?.unwrap(), "7");
    cache.put("k", "8").await?;
    assert!(cache.remove("k").await?);
    assert_eq!(in_java(), Value::Null);
    Ok(())
}

#[time_limit::test]
async fn a_null_is_refused_and_is_never_taken_for_no_condition() -> Result<()> {
    let cache = connect(&TWO).await.cache::<i32, Option<i32>>(&unique("cache")).await?;
    cache.put(&1, &Some(1)).await?;
    for result in [
        cache.put(&1, &None).await,
        cache.put_all([(2, Some(2)), (1, None)]).await,
        cache.remove_if_same(&1, &None).await.map(drop),
        cache.replace_if_same(&1, &None, &Some(2)).await.map(drop),
    ] {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
    assert_eq!(cache.get_all([1, 2]).await?, [(1, Some(1))]);
    Ok(())
}

#[time_limit::test]
async fn batches_and_streams_cover_every_partition() -> Result<()> {
    let (cache, entries) = (new_cache(&connect(&TWO).await).await, pairs(2000));
    let keys: Vec<_> = entries.iter().map(|(key, _)| key.clone()).collect();
    let overwritten = [(keys[0].clone(), "first".to_owned())];
    cache.put_all(overwritten.iter().chain(&entries)).await?;
    let in_java = entries.iter().cloned().collect::<Value>();
    assert_eq!(java("entries", json!([cache.name()])), in_java);
    assert_eq!(sorted(cache.get_all(keys.iter().chain(&keys[..9])).await?), entries);
    assert_eq!(sorted(cache.stream_keys().batch_size(2).try_collect().await?), keys);
    assert_eq!(cache.stream_values().try_collect::<Vec<_>>().await?.len(), 2000);

    let mut first = cache.stream_entries().batch_size(3);
    let mut streamed: Vec<_> = first.by_ref().take(500).try_collect().await?;
    streamed.extend(cache.stream_entries().resume(&first.cursor()).try_collect::<Vec<_>>().await?);
    assert_eq!(sorted(streamed), entries);

    cache.remove_all(&keys[..0]).await?;
    cache.remove_all(&keys[5..]).await?;
    assert_eq!(sorted(cache.get_all(&keys).await?), entries[..5]);
    cache.remove_all_entries().await?;
    assert_eq!(cache.size().await?, 0);
    cache.put_all(&entries).await?;
    cache.clear().await?;
    assert!(cache.stream_entries().next().await.is_none());
    Ok(())
}

#[time_limit::test]
async fn a_batch_that_fails_tells_how_much_is_done() -> Result<()> {
    let (proxy, builder) = through_proxy(&TWO);
    let cache = new_cache(&builder.connect().await?).await;
    let refusal = "java.security.AccessControlException";
    let _rule = proxy.requests().of_type(PUT_ALL).first(1).fail(ACCESS_CONTROL, refusal);
    let error = cache.put_all(pairs(2000)).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::PermissionDenied);
    assert_eq!(error.entries_done(), Some(cache.size().await?));
    Ok(())
}

#[derive(Compact, Debug, PartialEq)]
struct Price {
    cents: i64,
}

#[time_limit::test]
async fn compact_schemas_go_ahead_of_a_batch() -> Result<()> {
    let writer = connect(&TWO).await.cache::<i32, Price>(&unique("cache")).await?;
    writer.put_all([(1, Price { cents: 5 })]).await?;
    let reader = connect(&TWO).await.cache::<i32, hazelcast::Value>(writer.name()).await?;
    assert!(format!("{:?}", reader.get(&1).await?).contains("cents"));
    Ok(())
}

#[derive(Identified)]
#[identified(factory_id = 740, class_id = 1)]
struct Append {}

#[time_limit::test]
async fn members_run_a_loader_and_a_processor() -> Result<()> {
    let (client, name) = (connect(&TWO).await, unique("loaded"));
    let config =
        CacheConfig::new(&name).cache_loader_factory("peer.Caches$Upper").read_through(true);
    client.cluster_config().add(config).await?;
    let cache = client.cache::<String, String>(&name).await?;
    assert_eq!(cache.get("a").await?.unwrap(), "A");
    let length = cache.invoke::<i32, _>("a", &Append {}, &["b".into(), 7.into()]).await?;
    assert_eq!(length, Some(3));

    cache.load_keys(["a", "c"]).await?;
    assert_eq!(java("entries", json!([name])), json!({"a": "Ab7", "c": "C"}));
    cache.reload_keys(["a"]).await?;
    assert_eq!(cache.get("a").await?.unwrap(), "A");
    Ok(())
}

#[time_limit::test]
fn the_blocking_forms_work() -> Result<()> {
    let client = hazelcast::blocking::Client::connect(TWO.address())?;
    let cache = client.cache_with::<i32, i64>(&unique("cache"), |call| call.uri("blocking"))?;
    let mut events = cache.subscribe()?;
    cache.put_with(&1, &2, |call| call.expiry(hazelcast::jcache::ExpiryPolicy::Created(HOUR)))?;
    assert_eq!(events.next_timeout(TEST_TIMEOUT).unwrap()?.into_parts(), (1, Some(2), None));
    cache.put_all([(3, 4)])?;
    assert_eq!(sorted(cache.stream_entries().collect::<Result<_>>()?), [(1, 2), (3, 4)]);
    cache.destroy()
}
