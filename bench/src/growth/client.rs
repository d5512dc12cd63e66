//! The measured client. It answers each line of input with `done`.

use anyhow::{Result, bail, ensure};
use futures_util::stream::{self, StreamExt, TryStreamExt};
use hazelcast::Client;

const OPENED_AT_ONCE: usize = 64;

pub(crate) fn serve(address: &str) -> Result<()> {
    let runtime = tokio::runtime::Runtime::new()?;
    let client = runtime.block_on(Client::connect(address))?;
    let map = runtime.block_on(client.map::<i64, String>("growth"))?;
    let (mut handles, mut subscriptions) = (Vec::new(), Vec::new());
    println!("ready");
    for line in std::io::stdin().lines() {
        let line = line?;
        let Some((command, count)) = line.split_once(' ') else { bail!("bad command {line}") };
        let count: i64 = count.parse()?;
        runtime.block_on(async {
            match command {
                "open" => {
                    let open = (0..count).map(|n| client.map::<i64, String>(&format!("map-{n}")));
                    handles = stream::iter(open).buffered(OPENED_AT_ONCE).try_collect().await?;
                }
                "subscribe" => {
                    let subscribe = stream::iter(0..count).map(|_| map.subscribe());
                    subscriptions = subscribe.buffered(OPENED_AT_ONCE).try_collect().await?;
                }
                "put" => {
                    let value = "x".repeat(100);
                    map.put_all((0..count).map(|key| (key, value.clone()))).await?;
                }
                "get" => ensure!(map.get_all(0..count).await?.len() as i64 == count),
                _ => bail!("bad command {line}"),
            }
            Ok(())
        })?;
        println!("done");
    }
    Ok(())
}
