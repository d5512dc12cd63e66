//! Follows the changes to a map as a stream.

use futures_util::StreamExt;
use hazelcast::Client;
use hazelcast_testkit::ExampleCluster;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let cluster = ExampleCluster::start()?;
    let client = Client::connect(cluster.address()).await?;
    let prices = client.map::<String, f64>("events-prices").await?;
    let mut events = prices.subscribe().with_values().await?.take(3);

    prices.set("tea", &2.5).await?;
    prices.set("tea", &2.8).await?;
    prices.remove("tea").await?;

    while let Some(event) = events.next().await {
        let event = event?;
        println!(
            "{:?} {:?}: {:?} -> {:?}",
            event.kind(),
            event.key(),
            event.old_value(),
            event.value()
        );
    }
    client.shutdown().await;
    Ok(())
}
