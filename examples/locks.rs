//! Several tasks read and write one entry, each under its lock, and no update is lost.

use std::time::Duration;

use hazelcast::{Client, Map};
use hazelcast_testkit::ExampleCluster;

async fn deposit(accounts: Map<String, i64>, amount: i64) -> hazelcast::Result<()> {
    let entry = accounts.lock("savings").lease(Duration::from_secs(30)).await?;
    let balance = entry.get().await?.unwrap_or(0);
    entry.set(&(balance + amount)).await?;
    println!("{balance} + {amount}");
    entry.unlock().await
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let cluster = ExampleCluster::start()?;
    let client = Client::connect(cluster.address()).await?;
    let accounts = client.map::<String, i64>("locks-accounts").await?;

    let tasks: Vec<_> =
        (1..=5).map(|amount| tokio::spawn(deposit(accounts.clone(), amount))).collect();
    for task in tasks {
        task.await??;
    }
    println!("the balance is {:?}", accounts.remove("savings").await?);
    client.shutdown().await;
    Ok(())
}
