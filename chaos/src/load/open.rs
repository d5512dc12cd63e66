//! Opens maps, new and known ones, and reads them. The check of errors judges the calls.

use anyhow::{Result, ensure};
use futures_util::future::try_join_all;
use hazelcast::Client;

use super::Clients;
use crate::check::errors::Access;
use crate::round::Round;
use crate::worker::Worker;

/// Bounded, as a client remembers the names that it has opened.
const NAMES: usize = 100;

pub(super) async fn run(clients: &Clients, round: &Round) -> Result<()> {
    try_join_all(clients.iter().map(|client| work(client, round))).await.map(drop)
}

async fn work(client: &Client, round: &Round) -> Result<()> {
    let mut worker = Worker::new(round);
    while worker.pace(100..500).await {
        let name = format!("opened-{}", worker.random.usize(..NAMES));
        let open = worker.cancellable("Client::map", Access::Read, client.map::<i64, i64>(&name));
        if let Some(map) = open.await.ok() {
            let found = worker.call("Map::get", Access::Read, map.get(&0)).await.ok().flatten();
            ensure!(found.is_none(), "{name} has {found:?}, which nobody wrote");
        }
    }
    Ok(())
}
