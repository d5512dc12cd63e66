//! Fills a map in one batch, reads it through a Near Cache, and sees another client's change.

use std::time::Duration;

use hazelcast::{Client, NearCache};
use hazelcast_testkit::ExampleCluster;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let cluster = ExampleCluster::start()?;
    let settings = NearCache::default().max_entries(1000).ttl(Duration::from_secs(600));
    let builder = Client::builder().address(cluster.address()).near_cache("prices-*", settings);
    let client = builder.connect().await?;

    let prices = client.map::<String, i64>("prices-fruit").await?;
    prices.put_all([("apple", 30), ("pear", 45), ("plum", 20)]).await?;
    for _ in 0..1000 {
        prices.get("apple").await?;
    }
    for cache in client.statistics().near_caches {
        println!("{} had {} hits and {} miss", cache.name, cache.hits, cache.misses);
    }

    prices.set("apple", &35).await?;
    println!("its own write is read at once: {:?}", prices.get("apple").await?);

    let other = Client::connect(cluster.address()).await?;
    other.map::<String, i64>("prices-fruit").await?.set("apple", &40).await?;
    println!("another client wrote too; members tell of that within ten seconds");
    while prices.get("apple").await? != Some(40) {
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
    println!("now it reads {:?}", prices.get_all(["apple", "pear"]).await?);

    prices.destroy().await?;
    other.shutdown().await;
    client.shutdown().await;
    Ok(())
}
