//! Producers and consumers of unique items.

use std::cell::{Cell, RefCell};

use anyhow::{Result, ensure};
use futures_util::future::{join, join_all};
use hazelcast::{Queue, TryCall};

use super::{Clients, MAX_MESSAGE_SIZE, on_both};
use crate::check::errors::Access;
use crate::check::queue::{self, Poll, QueueHistory};
use crate::history::{Call, Outcome};
use crate::round::Round;
use crate::worker::Worker;

/// Each fits into a message, and a batch does not.
const LARGE_ITEM: usize = MAX_MESSAGE_SIZE / 3;
const BATCH: usize = 5;

/// An item is its number, padded with zeros.
type Item = Vec<u8>;

struct QueueLoad<'a> {
    round: &'a Round,
    queues: [Queue<Item>; 2],
    last_item: Cell<i64>,
    history: RefCell<QueueHistory>,
}

/// Small items, and every way of taking them, with cancellation.
pub(super) async fn run(clients: &Clients, round: &Round) -> Result<()> {
    let load = QueueLoad::open(clients, "jobs", round).await?;
    let producers = load.queues.iter().map(|queue| load.produce(queue));
    let consumers = load.queues.iter().map(|queue| load.consume(queue));
    join(join_all(producers), join_all(consumers)).await;
    load.check().await
}

/// `poll_all` on more than one message holds.
pub(super) async fn run_poll_all(clients: &Clients, round: &Round) -> Result<()> {
    let load = QueueLoad::open(clients, "large-items", round).await?;
    let mut worker = Worker::new(round);
    while worker.pace(300..900).await {
        let queue = &load.queues[worker.random.usize(..2)];
        for _ in 0..BATCH {
            load.offer(queue, LARGE_ITEM, &mut worker).await;
        }
        load.record(
            usize::MAX,
            worker.call("Queue::poll_all", Access::Write, queue.poll_all()).await,
        );
    }
    load.check().await
}

impl<'a> QueueLoad<'a> {
    /// Each round has a queue of its own, so that a poll that runs late takes nothing of the next.
    async fn open(clients: &Clients, prefix: &str, round: &'a Round) -> Result<Self> {
        let name = format!("{prefix}-{}", round.number);
        let open = async || on_both(clients, |client| client.queue(&name)).await;
        let queues = round.eventually(open).await?;
        Ok(Self { round, queues, last_item: Cell::default(), history: RefCell::default() })
    }

    async fn produce(&self, queue: &Queue<Item>) {
        let mut worker = Worker::new(self.round);
        while worker.pace(0..150).await {
            self.offer(queue, size_of::<i64>(), &mut worker).await;
        }
    }

    async fn offer(&self, queue: &Queue<Item>, size: usize, worker: &mut Worker<'_>) {
        let number = self.last_item.get() + 1;
        self.last_item.set(number);
        let mut item = number.to_le_bytes().to_vec();
        item.resize(size, 0);
        let call = worker.cancellable("Queue::offer", Access::Write, queue.offer(&item)).await;
        let call = match call.outcome {
            Outcome::Ok(false) => Call { span: call.span, outcome: Outcome::Failed },
            _ => call.map(drop),
        };
        self.history.borrow_mut().offers.insert(number, call);
    }

    async fn consume(&self, queue: &Queue<Item>) {
        let mut worker = Worker::new(self.round);
        while worker.pace(0..150).await {
            match worker.random.u8(..3) {
                0 => self.record(1, worker.waiting("Queue::take", queue.take()).await.map(Some)),
                1 => {
                    let poll = queue.poll().wait(worker.millis(0..200));
                    let poll = worker.maybe_deadline(poll, TryCall::timeout);
                    self.record(1, worker.cancellable("Queue::poll", Access::Write, poll).await);
                }
                _ => {
                    let poll = queue.poll_up_to(2);
                    self.record(
                        2,
                        worker.cancellable("Queue::poll_up_to", Access::Write, poll).await,
                    );
                }
            }
        }
    }

    fn record(&self, limit: usize, call: Call<impl IntoIterator<Item = Item>>) {
        // An item that is too short gets a number that nobody offered.
        let number = |item: Item| item.first_chunk().map_or(-1, |bytes| i64::from_le_bytes(*bytes));
        let call = call.map(|items| items.into_iter().map(number).collect());
        self.history.borrow_mut().polls.push(Poll { limit, call });
    }

    /// Empties the queue until the history adds up, as cancelled polls may still put items back.
    async fn check(&self) -> Result<()> {
        let (round, queue) = (self.round, &self.queues[0]);
        let (seen, mut worker) = (round.healed().await, Worker::new(round));
        let adds_up = async || {
            loop {
                let call = worker.call("Queue::poll", Access::Write, queue.poll()).await;
                let (is_answered, is_empty) = (call.is_ok(), call.outcome == Outcome::Ok(None));
                self.record(1, call);
                ensure!(is_answered, "a poll keeps failing");
                if is_empty {
                    return queue::check(&self.history.borrow(), seen);
                }
            }
        };
        let excused = round.eventually(adds_up).await?;
        round.note_excused("lost items", excused.lost);
        round.note_excused("repeated items", excused.repeated);
        round.eventually(async || Ok(queue.destroy().await?)).await
    }
}
