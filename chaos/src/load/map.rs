//! Writes with unique values and reads on a few keys, with a subscription in each client.

use std::cell::{Cell, RefCell};

use anyhow::{Context, Result, bail};
use futures_util::FutureExt;
use futures_util::future::{join, join_all};
use hazelcast::map::{EntryEvent, WriteCall};
use hazelcast::{ErrorKind, Map, Subscription};

use super::{Clients, ROUTINGS, on_both};
use crate::check::errors::Access;
use crate::check::events::{self, Event, Received, Writes};
use crate::check::register::{self, RegisterCall};
use crate::round::Round;
use crate::worker::Worker;

/// Enough for every member to own some.
const KEYS: usize = 12;
const WORKERS_PER_CLIENT: usize = 3;

type Events = Subscription<EntryEvent<i64, i64>>;

#[derive(Debug)]
pub(super) struct MapLoad {
    maps: [Map<i64, i64>; 2],
    subscriptions: [Events; 2],
}

#[derive(Default)]
struct History {
    last_value: Cell<i64>,
    by_key: RefCell<[Vec<RegisterCall>; KEYS]>,
}

impl MapLoad {
    pub(super) async fn start(clients: &Clients) -> Result<Self> {
        let maps: [Map<i64, i64>; 2] = on_both(clients, |client| client.map("registers")).await?;
        let [first, second] =
            maps.each_ref().map(|map| map.subscribe().with_values().report_gaps());
        Ok(Self { subscriptions: [first.await?, second.await?], maps })
    }

    pub(super) async fn run(&mut self, round: &Round) -> Result<()> {
        let history = History::default();
        let mut received = <[Received; 2]>::default();
        let maps = self.maps.iter().flat_map(|map| [map; WORKERS_PER_CLIENT]);
        let workers = maps.map(|map| work(map, round, &history));
        let readers =
            self.subscriptions.iter_mut().zip(&mut received).map(async |(stream, received)| {
                let mut worker = Worker::new(round);
                while worker.pace(20..21).await {
                    read_events(stream, received, round)?;
                }
                anyhow::Ok(())
            });
        join(join_all(workers), join_all(readers)).await.1.into_iter().collect::<Result<()>>()?;

        // A last write reads each key, and shows that the streams deliver again.
        let mut worker = Worker::new(round);
        for index in 0..KEYS {
            let write = async || {
                let done = history.put(&self.maps[index % 2], index, round, &mut worker).await;
                done.then_some(()).context("a write keeps failing")
            };
            round.eventually(write).await?;
        }

        let (seen, by_key) = (round.healed().await, history.by_key.take());
        for (index, calls) in by_key.iter().enumerate() {
            register::check(calls, seen).with_context(|| format!("key {}", round.key(index)))?;
        }
        let writes: Writes = (by_key.iter().flatten())
            .filter_map(|entry| Some((entry.write?, entry.call.map(drop))))
            .collect();
        let streams = self.subscriptions.iter_mut().zip(&mut received);
        for ((stream, received), routing) in streams.zip(ROUTINGS) {
            let complete = async || {
                read_events(stream, received, round)?;
                events::check_complete(&writes, received)
            };
            let result = round.eventually(complete).await;
            (result.and_then(|()| events::check_sound(&writes, received, seen)))
                .with_context(|| format!("the subscription with {routing:?}"))?;
        }
        Ok(())
    }
}

impl History {
    /// Tells whether the write was acknowledged.
    async fn put(
        &self,
        map: &Map<i64, i64>,
        index: usize,
        round: &Round,
        worker: &mut Worker<'_>,
    ) -> bool {
        let value = self.last_value.get() + 1;
        self.last_value.set(value);
        let put = worker.maybe_deadline(map.put(&round.key(index), &value), WriteCall::timeout);
        let call = worker.cancellable("Map::put", Access::Write, put).await;
        self.by_key.borrow_mut()[index].push(RegisterCall { write: Some(value), call });
        call.is_ok()
    }
}

async fn work(map: &Map<i64, i64>, round: &Round, history: &History) {
    let mut worker = Worker::new(round);
    while worker.pace(0..100).await {
        let index = worker.random.usize(..KEYS);
        if worker.random.u8(..4) > 0 {
            history.put(map, index, round, &mut worker).await;
        } else {
            let call =
                worker.cancellable("Map::get", Access::Read, map.get(&round.key(index))).await;
            history.by_key.borrow_mut()[index].push(RegisterCall { write: None, call });
        }
    }
}

/// Takes what has arrived, and keeps the events of this round's keys.
fn read_events(stream: &mut Events, received: &mut Received, round: &Round) -> Result<()> {
    while let Some(item) = stream.next().now_or_never() {
        match item.context("the stream has ended")? {
            Ok(event) => {
                let (Some(&key), Some(&value)) = (event.key(), event.value()) else {
                    bail!("no call causes {event:?}");
                };
                if key >= round.key(0) {
                    received.events.push(Event { key, value, member: event.member_id().as_u128() });
                }
            }
            Err(error) if error.kind() == ErrorKind::EventsMissed => {
                received.last_gap = Some(round.clock.now());
            }
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}
