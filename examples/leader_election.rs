//! Two services elect a leader with a CP lock, and a store refuses the writes of a deposed one.
//!
//! Starts three 5.4.0 members, or uses the cluster at `HAZELCAST_ADDRESS`.

use std::convert::Infallible;
use std::sync::Mutex;
use std::time::Duration;

use anyhow::ensure;
use hazelcast::Client;
use hazelcast_testkit::{Cluster, ExampleCluster};

/// Stands for a database or a file server, which compares the fence and writes in one step.
#[derive(Default)]
struct Store {
    highest_fence: Mutex<i64>,
}

impl Store {
    fn write(&self, fence: i64, text: &str) -> bool {
        let mut highest = self.highest_fence.lock().unwrap();
        let accepted = fence >= *highest;
        *highest = fence.max(*highest);
        println!("store: {} {text:?} at fence {fence}", if accepted { "took" } else { "refused" });
        accepted
    }
}

/// Waits to be elected, and then works until deposed. Returns the fence that it had.
async fn serve(name: &str, client: &Client, store: &Store) -> hazelcast::Result<i64> {
    let guard = client.cp().lock("example-leader").await?.lock().await?;
    println!("{name}: elected");
    tokio::select! {
        biased;
        _ = guard.lost() => println!("{name}: deposed"),
        never = work(name, guard.fence(), store) => match never {},
    }
    Ok(guard.fence())
}

async fn work(name: &str, fence: i64, store: &Store) -> Infallible {
    loop {
        store.write(fence, &format!("{name}'s report"));
        tokio::time::sleep(Duration::from_millis(400)).await;
    }
}

/// Ends the client's CP session, as a crash would, once the store has a write above `fence`.
async fn depose(client: &Client, store: &Store, fence: i64) {
    while *store.highest_fence.lock().unwrap() <= fence {
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
    client.shutdown().await;
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let cluster = ExampleCluster::start_with(Cluster::builder().cp())?;
    let ada = Client::connect(cluster.address()).await?;
    let bob = Client::connect(cluster.address()).await?;
    let store = Store::default();

    let (old_fence, ()) = tokio::join!(serve("ada", &ada, &store), depose(&ada, &store, 0));
    let old_fence = old_fence?;
    let (new_fence, ()) = tokio::join!(serve("bob", &bob, &store), depose(&bob, &store, old_fence));
    ensure!(new_fence? > old_fence, "fences rise from one leader to the next");

    // A write can be held up on its way for longer than its sender leads.
    ensure!(!store.write(old_fence, "ada's delayed report"), "the store took a stale write");
    Ok(())
}
