//! Events, in both directions.

use hazelcast::jcache::CacheEventKind::{Created, Expired, Removed, Updated};
use hazelcast::jcache::ExpiryPolicy;
use hazelcast::{ErrorKind, Result};

use super::*;

#[time_limit::test]
async fn each_change_comes_once_with_its_values() -> Result<()> {
    let client = connect(&TWO).await;
    let cache = new_cache(&client).await;
    let mut events = cache.subscribe().await?;
    java("put", json!([cache.name(), "k", "1"]));
    // Members report a write that changes nothing too, for Java's synchronous listeners.
    assert!(!cache.put_if_absent("k", "0").await?);
    cache.put("k", "2").await?;
    cache.remove("k").await?;
    cache.put("k", "3").expiry(ExpiryPolicy::Created(Duration::from_millis(1))).await?;
    for expected in [
        (Created, Some("1"), None),
        (Updated, Some("2"), Some("1")),
        (Removed, None, Some("2")),
        (Created, Some("3"), None),
        (Expired, None, Some("3")),
    ] {
        let event = next(&mut events).await;
        let [value, old] = [event.value(), event.old_value()].map(|it| it.map(String::as_str));
        assert_eq!((event.key().as_str(), (event.kind(), value, old)), ("k", expected));
    }
    Ok(())
}

#[time_limit::test]
async fn a_batch_has_an_event_for_each_entry() -> Result<()> {
    let client = connect(&TWO).await;
    let (cache, entries) = (new_cache(&client).await, pairs(600));
    let mut events = cache.subscribe().await?;
    let mut expect_all = async |kind| {
        let mut seen = Vec::new();
        while seen.len() < entries.len() {
            let event = next(&mut events).await;
            assert_eq!(event.kind(), kind);
            let (key, value, old_value) = event.into_parts();
            seen.push((key, value.or(old_value).unwrap()));
        }
        assert_eq!(sorted(seen), entries);
    };
    cache.put_all(&entries).await?;
    expect_all(Created).await;
    cache.remove_all(entries.iter().map(|(key, _)| key)).await?;
    expect_all(Removed).await;
    Ok(())
}

#[time_limit::test]
async fn javas_listener_hears_of_a_write() -> Result<()> {
    let cache = new_cache(&connect(&TWO).await).await;
    java("listen", json!([cache.name()]));
    cache.put("k", "v").await?;
    eventually("Java hears", async || java("created", json!([])) == json!(["k=v"])).await;
    Ok(())
}

#[time_limit::test]
async fn a_destroyed_cache_refuses_calls_until_it_is_opened_again() -> Result<()> {
    let client = connect(&TWO).await;
    let cache = new_cache(&client).await;
    cache.put("k", "old").await?;
    let mut events = cache.subscribe().await?;
    // Members announce a destruction only once they all have created the structure.
    let listed = async || {
        let objects = single_member().await.distributed_objects().await.unwrap();
        objects.iter().any(|object| object.name() == cache.prefixed_name())
    };
    eventually("it is listed", listed).await;
    java("destroy", json!([cache.name()]));
    let notice = tokio::time::timeout(TEST_TIMEOUT, events.next()).await.unwrap().unwrap();
    assert_eq!(notice.unwrap_err().kind(), ErrorKind::Destroyed);
    assert_eq!(cache.get("k").await.unwrap_err().kind(), ErrorKind::Destroyed);

    client.cache::<String, String>(cache.name()).await?;
    assert_eq!(cache.get_and_put("k", "new").await?, None);
    assert_eq!(next(&mut events).await.value().unwrap(), "new");

    cache.destroy().await?;
    cache.destroy().await?;
    assert_eq!(java("exists", json!([cache.name()])), false);
    Ok(())
}

#[time_limit::test]
async fn a_client_that_lacks_a_member_cannot_subscribe() {
    let error = new_cache(&single_member().await).await.subscribe().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert_mentions(&error, &["every member"]);
}
