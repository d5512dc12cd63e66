//! The Near Cache of a replicated map, against real members and the Java client.

mod faults;
#[allow(dead_code)]
#[path = "../support.rs"]
mod support;

use std::sync::LazyLock;
use std::time::Duration;

use hazelcast::{Client, ClientBuilder, NearCache, NearCacheStatistics, ReplicatedMap, Result};
use hazelcast_testkit::{Cluster, json};

use self::support::*;

type Flags = ReplicatedMap<String, String>;

static TWO: LazyLock<Cluster> = LazyLock::new(|| Cluster::builder().members(2).start().unwrap());

/// Without reconciliation, which would hide a missing invalidation.
fn unreconciled() -> NearCache {
    NearCache::default().reconciliation_interval(Duration::ZERO)
}

async fn cached(builder: ClientBuilder, settings: NearCache) -> (Client, Flags) {
    let client = builder.replicated_map_near_cache("near-*", settings).connect().await.unwrap();
    let map = client.replicated_map(&unique("near")).await.unwrap();
    (client, map)
}

/// The same map through a client without a cache, which has a connection only to `address`.
async fn through(address: &str, map: &Flags) -> Flags {
    let client = builder(address).routing(hazelcast::Routing::SingleMember).connect().await;
    client.unwrap().replicated_map(map.name()).await.unwrap()
}

fn statistics(map: &Flags) -> NearCacheStatistics {
    map.near_cache_statistics().unwrap()
}

/// Reads `key` until it has the `expected` value, and that comes from the cache.
async fn settles(map: &Flags, key: &str, expected: Option<&str>) {
    eventually("the value is cached", async || {
        let hits = statistics(map).hits;
        map.get(key).await.unwrap().as_deref() == expected && statistics(map).hits > hits
    })
    .await;
}

#[time_limit::test]
async fn own_writes_are_read_at_once() -> Result<()> {
    let deaf = NearCache::default().invalidate_on_change(false);
    let (client, map) = cached(builder(TWO.address()), deaf).await;
    let writer: Flags = client.replicated_map(map.name()).await?;
    settles(&map, "k", None).await;
    let reads = async |expected: Option<&str>| {
        assert_eq!(map.get("k").await.unwrap().as_deref(), expected);
        settles(&map, "k", expected).await;
        let shared = map.get_shared("k").await.unwrap();
        assert_eq!(shared.as_deref().map(String::as_str), expected);
    };
    writer.put("k", "1").await?;
    reads(Some("1")).await;
    writer.remove("k").await?;
    reads(None).await;
    writer.put_all([("k", "2")]).await?;
    reads(Some("2")).await;
    writer.clear().await?;
    reads(None).await;
    writer.put("k", "3").ttl(Duration::from_secs(3600)).await?;
    reads(Some("3")).await;
    writer.destroy().await?;
    reads(None).await;
    Ok(())
}

#[time_limit::test]
async fn a_hit_sends_nothing_and_is_counted() -> Result<()> {
    let small = NearCache::default().invalidate_on_change(false).max_entries(2);
    let (client, map) =
        cached(builder(TWO.address()).near_cache("near-*", unreconciled()), small).await;
    map.put("a", "1").await?;
    map.get("a").await?;
    let calls = client.statistics().calls;
    assert_eq!(map.get("a").await?.unwrap(), "1");
    assert_eq!(client.statistics().calls, calls);
    map.remove("a").await?;
    for key in ["b", "c", "d"] {
        map.get(key).await?;
    }
    let found = statistics(&map);
    let counts = [found.hits, found.misses, found.invalidations, found.evictions];
    assert_eq!((counts, found.entries), ([1, 4, 1, 1], 2));

    // A map of the same name has a cache of its own.
    let namesake = client.map::<String, String>(map.name()).await?;
    namesake.set("d", "of the map").await?;
    assert!(namesake.get("d").await?.is_some() && map.get("d").await?.is_none());
    let services = client.statistics().near_caches.into_iter().map(|cache| cache.service_name);
    assert!(services.eq([namesake.service_name(), map.service_name()]));
    Ok(())
}

#[time_limit::test]
async fn changes_through_any_member_are_seen() -> Result<()> {
    let (_client, map) = cached(builder(TWO.address()), unreconciled()).await;
    let keys = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let all_settle = async |expected| {
        for key in keys {
            settles(&map, key, expected).await;
        }
    };
    all_settle(None).await;
    for key in keys {
        let put = json!([map.name(), key, "java"]);
        TWO.peer().unwrap().call("Structures.replicatedPut", put).unwrap();
    }
    all_settle(Some("java")).await;
    for address in TWO.addresses() {
        let other = through(&address, &map).await;
        other.put_all(keys.map(|key| (key, "rust"))).await?;
        all_settle(Some("rust")).await;
        other.remove("a").await?;
        settles(&map, "a", None).await;
        other.clear().await?;
        all_settle(None).await;
    }
    Ok(())
}

#[time_limit::test]
async fn an_expiry_on_the_members_or_in_the_cache_is_seen() -> Result<()> {
    let (_client, map) = cached(builder(TWO.address()), unreconciled()).await;
    let other = through(TWO.address(), &map).await;
    // On a busy machine, an entry may be gone before it is cached.
    eventually("an entry that expires is cached", async || {
        other.put("k", "1").ttl(Duration::from_secs(2)).await.unwrap();
        tokio::time::sleep(Duration::from_millis(200)).await;
        let hits = statistics(&map).hits;
        map.get("k").await.unwrap();
        map.get("k").await.unwrap().is_some() && statistics(&map).hits > hits
    })
    .await;
    settles(&map, "k", None).await;

    let brief = NearCache::default().invalidate_on_change(false).ttl(Duration::from_millis(200));
    let (_client, map) = cached(builder(TWO.address()), brief).await;
    settles(&map, "k", None).await;
    through(TWO.address(), &map).await.put("k", "1").await?;
    settles(&map, "k", Some("1")).await;
    assert!(statistics(&map).expirations > 0);
    Ok(())
}

#[time_limit::test]
async fn a_destruction_by_another_client_is_seen() -> Result<()> {
    let (_client, map) = cached(builder(TWO.address()), unreconciled()).await;
    let other = through(TWO.address(), &map).await;
    other.put("k", "1").await?;
    settles(&map, "k", Some("1")).await;
    settles(&map, "absent", None).await;
    other.destroy().await?;
    settles(&map, "k", None).await;
    other.put("absent", "2").await?;
    settles(&map, "absent", Some("2")).await;
    Ok(())
}

#[time_limit::test]
fn a_config_file_covers_replicated_maps_and_near_cache_does_not() -> Result<()> {
    let builder = || hazelcast::blocking::Client::builder().address(TWO.address());
    let client = builder().near_cache("default", NearCache::default()).connect()?;
    assert_eq!(client.replicated_map::<i32, i32>(&unique("near"))?.near_cache_statistics(), None);

    let file = tempfile::Builder::new().suffix(".yaml").tempfile().unwrap();
    let text = "hazelcast-client: {near-cache: {near-*: {invalidate-on-change: false}}}";
    std::fs::write(&file, text).unwrap();
    let client = builder().config_file(file.path())?.connect()?;
    let map = client.replicated_map::<i32, i32>(&unique("near"))?;
    assert_eq!([map.get(&1)?, map.get(&1)?], [None; 2]);
    assert_eq!(map.near_cache_statistics().unwrap().hits, 1);
    assert_eq!(client.replicated_map::<i32, i32>(&unique("far"))?.near_cache_statistics(), None);
    Ok(())
}
