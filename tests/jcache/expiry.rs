//! Expiry policies. A time of zero shows which calls a policy counts, with no waiting.

use hazelcast::Result;
use hazelcast::cluster_config::CacheConfig;
use hazelcast::jcache::ExpiryPolicy::{self, Accessed, Created, Eternal, Modified, Touched};

use super::*;

const AT_ONCE: Duration = Duration::ZERO;

#[time_limit::test]
async fn each_policy_counts_its_own_calls() -> Result<()> {
    let cache = new_cache(&single_member().await).await;
    let keys: Vec<_> = pairs(20).into_iter().map(|(key, _)| key).collect();
    let remain = async || !cache.get_all(&keys).await.unwrap().is_empty();
    for (policy, expected) in [
        (Created(AT_ONCE), [false, true, true]),
        (Modified(AT_ONCE), [false, false, true]),
        (Accessed(AT_ONCE), [false, true, false]),
        (Touched(AT_ONCE), [false, false, false]),
        (Touched(HOUR), [true; 3]),
        (Touched(Duration::MAX), [true; 3]),
        (Eternal, [true; 3]),
    ] {
        cache.clear().await?;
        cache.put_all(pairs(20)).expiry(policy).await?;
        let after_creation = remain().await;
        cache.put_all(pairs(20)).await?;
        for key in &keys {
            cache.put(key, "new").expiry(policy).await?;
        }
        let after_update = remain().await;
        cache.put_all(pairs(20)).await?;
        assert_eq!(cache.get_all(&keys).expiry(policy).await?.len(), 20);
        assert_eq!([after_creation, after_update, remain().await], expected, "{policy:?}");
    }
    Ok(())
}

#[time_limit::test]
async fn every_call_with_the_option_applies_it() -> Result<()> {
    let (cache, policy) = (new_cache(&connect(&TWO).await).await, Touched(AT_ONCE));
    cache.put_all(["a", "b", "c", "d", "e", "kept"].map(|key| (key, "1"))).await?;
    cache.get("a").expiry(policy).await?;
    cache.get_and_put("b", "2").expiry(policy).await?;
    cache.get_and_replace("c", "2").expiry(policy).await?;
    cache.replace("d", "2").expiry(policy).await?;
    cache.replace_if_same("e", "1", "2").expiry(policy).await?;
    cache.put_if_absent("f", "2").expiry(policy).await?;
    assert_eq!(java("entries", json!([cache.name()])), json!({"kept": "1"}));
    Ok(())
}

#[time_limit::test]
async fn an_entry_keeps_a_policy_that_is_set() -> Result<()> {
    let cache = new_cache(&single_member().await).await;
    cache.put_all(pairs(20)).await?;
    let keys: Vec<_> = pairs(20).into_iter().map(|(key, _)| key).collect();
    assert!(!cache.set_expiry_policy(["none"], Eternal).await?);
    assert!(cache.set_expiry_policy(&keys[1..], Accessed(AT_ONCE)).await?);
    assert_eq!(cache.get_all(&keys).await?.len(), 20);
    assert_eq!(cache.get_all(&keys).await?, pairs(1));
    Ok(())
}

#[time_limit::test]
async fn a_cluster_config_gives_expiry_and_types_to_both_sides() -> Result<()> {
    let (client, name) = (connect(&TWO).await, unique("brief"));
    let config = CacheConfig::new(format!("{name}-*"))
        .expiry(ExpiryPolicy::Created(Duration::from_millis(300)))
        .key_type("java.lang.String")
        .value_type("java.lang.String");
    client.cluster_config().add(config).await?;
    let cache = client.cache::<String, String>(&format!("{name}-a")).uri("shop").await?;
    cache.put("lasting", "1").expiry(Created(HOUR)).await?;
    cache.put("brief", "1").await?;
    eventually("it expires", async || !cache.contains_key("brief").await.unwrap()).await;
    assert_eq!(java("getTyped", json!([format!("shop||{name}-a"), "lasting"])), "1");
    Ok(())
}
