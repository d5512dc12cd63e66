//! Starts a member, or uses the one at `HAZELCAST_ADDRESS`, and works with a map on it.

use std::time::Duration;

use hazelcast::Client;
use hazelcast_testkit::ExampleCluster;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let cluster = ExampleCluster::start()?;
    let client = Client::connect(cluster.address()).await?;
    println!("connected to {}", cluster.address());

    let stock = client.map::<String, i64>("quickstart-stock").await?;
    stock.set("apples", &12).await?;
    stock.set("pears", &7).ttl(Duration::from_secs(60)).await?;
    println!("set apples and pears, so the map has {} entries", stock.size().await?);

    let before = stock.put("apples", &11).await?;
    println!("apples went from {before:?} to {:?}", stock.get("apples").await?);
    println!("removed pears, which were {:?}", stock.remove("pears").await?);

    stock.clear().await?;
    println!("cleared the map, so it has {} entries", stock.size().await?);
    client.shutdown().await;
    Ok(())
}
