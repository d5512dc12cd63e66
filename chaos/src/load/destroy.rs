//! One client destroys a map that both subscribe to, and writes to it again.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use futures_util::FutureExt;
use hazelcast::map::EntryEvent;
use hazelcast::{Map, Subscription};

use super::{Clients, ROUTINGS, on_both};
use crate::check::errors::Access;
use crate::round::Round;
use crate::worker::Worker;

const NAME: &str = "destroyed";
/// The client subscribes again this long after the members' notice.
const DESTRUCTION_TIME: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub(super) struct DestroyLoad {
    maps: [Map<i64, i64>; 2],
    /// They do not ask for gaps, so an error in them tells of the destruction.
    subscriptions: [Subscription<EntryEvent<i64, i64>>; 2],
}

impl DestroyLoad {
    pub(super) async fn start(clients: &Clients) -> Result<Self> {
        let maps: [Map<i64, i64>; 2] = on_both(clients, |client| client.map(NAME)).await?;
        let subscriptions = [maps[0].subscribe().await?, maps[1].subscribe().await?];
        Ok(Self { maps, subscriptions })
    }

    pub(super) async fn run(&mut self, clients: &Clients, round: &Round) -> Result<()> {
        let mut worker = Worker::new(round);
        let map = &self.maps[worker.random.usize(..2)];
        worker.call("Map::set", Access::Write, map.set(&round.key(0), &0)).await;
        let delay = worker.millis(0..4_000);
        let _ = tokio::time::timeout(delay, round.healed()).await;
        let destroy = worker.call("Map::destroy", Access::Write, map.destroy()).await;

        // A client without a connection misses the members' notice.
        let must_tell = destroy.is_ok() && !round.healed().await.connection_lost;
        let meets_loss = destroy.effect_span().overlaps(round.healed().await.member_loss);
        let may_be_silent = meets_loss || destroy.span.end - destroy.span.start > DESTRUCTION_TIME;
        let limit = round.hang_timeout / if may_be_silent { 6 } else { 1 };
        for (index, (stream, routing)) in self.subscriptions.iter_mut().zip(ROUTINGS).enumerate() {
            let (key, mut has_told, mut delivers) = (round.key(1 + index), false, false);
            let goes_on = async || {
                map.set(&key, &0).await?;
                while let Some(item) = stream.next().now_or_never() {
                    match item.context("it has ended")? {
                        Ok(event) => delivers |= event.key() == Some(&key),
                        Err(_) => has_told = true,
                    }
                }
                ensure!(delivers, "it is silent since the map was destroyed: {destroy:?}");
                ensure!(has_told || !must_tell, "it did not tell of the destruction: {destroy:?}");
                Ok(())
            };
            let result = round.eventually_within(limit, goes_on).await;
            if may_be_silent && !delivers {
                round.note_excused("silent streams", 1);
                let subscribe = async || Ok(self.maps[index].subscribe().await?);
                *stream = round.eventually(subscribe).await?;
                continue;
            }
            result.with_context(|| format!("the subscription with {routing:?}"))?;
        }
        // A member announces the next destruction only if it has created the map by name.
        let open = async || on_both(clients, |client| client.map(NAME)).await;
        self.maps = round.eventually(open).await?;
        Ok(())
    }
}
