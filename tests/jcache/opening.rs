//! Names, who creates a cache, and a cluster that restarts.

use hazelcast::cluster_config::{CacheConfig, EvictionPolicy};
use hazelcast::jcache::ExpiryPolicy;
use hazelcast::{ErrorKind, Result};

use super::*;

const GET_CONFIG: i32 = 0x13_0c_00;
const CACHE_GET: i32 = 0x13_0d_00;

#[time_limit::test]
async fn either_side_may_create_a_cache_of_any_manager() -> Result<()> {
    let (client, name) = (connect(&TWO).await, unique("shared"));
    let managers = [("", ""), ("shop", ""), ("urn:café/a%20b", ""), ("", "app"), ("shop", "app")];
    for (index, (uri, loader)) in managers.into_iter().enumerate() {
        let open = |name: &str| {
            let call = client.cache::<String, String>(name);
            let call = if uri.is_empty() { call } else { call.uri(uri) };
            if loader.is_empty() { call } else { call.class_loader(loader) }
        };
        let [by_java, by_rust] = ["java", "rust"].map(|side| format!("{name}/{side}"));
        let path = |name| format!("{uri}|{loader}|{name}");
        let prefixed = java("create", json!([path(&by_java)]));
        let caches = [open(&by_java).must_exist().await?, open(&by_rust).await?];
        assert_eq!(caches[0].prefixed_name(), prefixed);
        for (cache, name) in caches.iter().zip([&by_java, &by_rust]) {
            assert_eq!((cache.name(), cache.size().await?), (&**name, 0));
            cache.put("from-rust", &index.to_string()).await?;
            java("put", json!([path(name), "from-java", "1"]));
            assert_eq!(java("get", json!([path(name), "from-rust"])), index.to_string());
            assert_eq!(cache.get("from-java").await?.unwrap(), "1");
        }
        assert_eq!(java("sameConfig", json!([path(&by_java), path(&by_rust)])), true);
    }
    let default = client.cache::<String, String>(&format!("{name}/java")).uri("hazelcast").await?;
    assert_eq!(default.get("from-rust").await?.unwrap(), "0");
    Ok(())
}

#[time_limit::test]
async fn java_may_call_create_on_a_cache_that_exists() -> Result<()> {
    let cache = new_cache(&connect(&TWO).await).await;
    cache.put("k", "v").await?;
    java("create", json!([cache.name()]));
    assert_eq!(java("get", json!([cache.name(), "k"])), "v");
    Ok(())
}

#[time_limit::test]
async fn bad_input_is_refused_by_name() -> Result<()> {
    let (client, name) = (connect(&TWO).await, unique("missing"));
    let open = |name| client.cache::<i32, i32>(name);
    let unbounded = CacheConfig::new(&name).eviction_policy(EvictionPolicy::None);
    for (result, kind, word) in [
        (open("").await.map(drop), ErrorKind::InvalidArgument, "name"),
        (open(&name).uri("a b").await.map(drop), ErrorKind::InvalidArgument, "URI"),
        (open(&name).must_exist().await.map(drop), ErrorKind::Destroyed, &*name),
        (client.cluster_config().add(unbounded).await, ErrorKind::InvalidArgument, "Lru or Lfu"),
    ] {
        let error = result.unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        assert_mentions(&error, &[word]);
    }
    assert_eq!(java("exists", json!([name])), false);
    Ok(())
}

#[time_limit::test]
async fn members_without_the_api_are_told_apart() {
    let cluster = Cluster::start().unwrap();
    let client = connect(&cluster).await;
    for call in [client.cache::<i32, i32>("any"), client.cache("any").must_exist()] {
        let error = call.await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{error:#}");
        assert_mentions(&error, &["javax.cache:cache-api:1.1.1"]);
    }
}

#[time_limit::test]
async fn only_the_first_opening_asks_the_cluster() -> Result<()> {
    let client = connect(&TWO).await;
    let cache = new_cache(&client).await;
    let calls = client.statistics().calls;
    client.cache::<i32, i32>(cache.name()).await?;
    assert_eq!(client.statistics().calls, calls);
    Ok(())
}

#[time_limit::test]
async fn a_call_waits_for_a_cache_that_a_lazy_client_has_yet_to_create() -> Result<()> {
    let (proxy, builder) = through_proxy(&TWO);
    proxy.refuse();
    let client = builder.lazy_start(true).attempt_timeout(Duration::from_secs(2)).connect().await?;
    let cache = new_cache(&client).await;
    // The client lets calls go once its time for creating structures is up.
    let creation = proxy.requests().of_type(GET_CONFIG).hold();
    let replies = proxy.replies().of_type(CACHE_GET).first(1).delay(Duration::ZERO);
    proxy.accept().unwrap();
    let call = tokio::spawn(cache.get("k").timeout(TEST_TIMEOUT));
    fired(&replies, 1).await;
    let is_answered = async || call.is_finished() || client.statistics().retries > 0;
    eventually("the refusal is read", is_answered).await;
    drop(creation);
    assert_eq!(call.await.unwrap()?, None);
    Ok(())
}

#[time_limit::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_restarted_cluster_gets_each_cache_with_its_config() -> Result<()> {
    let cluster = members().start().unwrap();
    let client = connect(&cluster).await;
    // A peer that has ended cannot be the one that creates its cache again.
    let peer = cluster.peer_with(&[]).unwrap();
    peer.call("Caches.createExpiring", json!(["shop||by-java", 0])).unwrap();
    drop(peer);
    let config = CacheConfig::new("configured").expiry(ExpiryPolicy::Created(Duration::ZERO));
    client.cluster_config().add(config).await?;
    let plain = client.cache::<String, String>("plain").await?;
    let expiring: [Cache<String, String>; 2] =
        [client.cache("by-java").uri("shop").await?, client.cache("configured").await?];
    client.cache::<String, String>("destroyed").await?.destroy().await?;
    plain.put("k", "old").await?;
    let mut events = plain.subscribe().report_gaps().await?;

    cluster.restart(0).unwrap();
    assert_eq!(plain.get("k").await?, None);
    for cache in expiring {
        cache.put("k", "v").await?;
        assert_eq!(cache.get("k").await?, None, "{cache:?} has lost its expiry");
    }
    let gap = tokio::time::timeout(TEST_TIMEOUT, events.next()).await.unwrap().unwrap();
    assert_eq!(gap.unwrap_err().kind(), ErrorKind::EventsMissed);
    plain.put("k", "new").await?;
    assert_eq!(next(&mut events).await.value().unwrap(), "new");
    assert!(client.cache::<i32, i32>("destroyed").must_exist().await.is_err());

    // A subscription over a single connection does not keep a member from joining.
    let single = builder(cluster.address()).routing(Routing::SingleMember).connect().await?;
    let cache = single.cache::<String, String>("plain").await?;
    let mut partial = cache.subscribe().report_interruptions().await?;
    cluster.add_member().unwrap();
    let notice = tokio::time::timeout(TEST_TIMEOUT, partial.next()).await.unwrap().unwrap();
    assert_eq!(notice.unwrap_err().kind(), ErrorKind::Connection);
    assert_eq!(cache.get("k").await?.unwrap(), "new");
    Ok(())
}
