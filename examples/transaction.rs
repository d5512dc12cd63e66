//! Moves money between two accounts and queues a receipt: all of it, or none.

use hazelcast::Client;
use hazelcast_testkit::ExampleCluster;

const ACCOUNTS: &str = "transaction-accounts";

async fn pay_rent(client: &Client, amount: i64) -> hazelcast::Result<bool> {
    let transaction = client.transaction().await?;
    let accounts = transaction.map::<String, i64>(ACCOUNTS);
    let received = accounts.get_for_update("landlord").await?.unwrap_or(0);
    accounts.set("landlord", &(received + amount)).await?;

    let balance = accounts.get_for_update("tenant").await?.unwrap_or(0);
    if balance < amount {
        // Dropping the transaction takes the landlord's money back, as any `?` above would.
        return Ok(false);
    }
    accounts.set("tenant", &(balance - amount)).await?;
    transaction.queue::<i64>("transaction-receipts").offer(&amount).await?;
    transaction.commit().await?;
    Ok(true)
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let cluster = ExampleCluster::start()?;
    let client = Client::connect(cluster.address()).await?;
    let accounts = client.map::<String, i64>(ACCOUNTS).await?;
    accounts.set_all([("tenant", 100), ("landlord", 0)]).await?;

    for _ in 0..2 {
        let paid = pay_rent(&client, 70).await?;
        println!("paid: {paid}, balances: {:?}", accounts.entries().await?);
    }
    client.shutdown().await;
    Ok(())
}
