//! The keys that events named, until their entries have been read.
//!
//! An event's own value could be outdated for good: a clear overtakes events, and a partition that
//! moves has two senders. A read that follows the event cannot be, and serves many events at once.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};

use futures_util::future::BoxFuture;
use futures_util::stream::{FuturesUnordered, StreamExt};
use hazelcast::Data;

use super::source::ConvertedEntry;
use crate::error::Result;

const IN_FLIGHT: usize = 256;

/// At most one read of a key is under way, so that its values come in their order.
#[derive(Default)]
pub(super) struct PendingReads {
    keys: HashMap<Data, Phase>,
    queue: VecDeque<Data>,
    running: FuturesUnordered<BoxFuture<'static, (Data, Result<ConvertedEntry>)>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Queued,
    Running,
    /// Its result is good for now, but another read must follow.
    Changed,
    /// Its result may be older than what a load has seen, so another read takes its place.
    Superseded,
}

impl PendingReads {
    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn want(&mut self, key: Data) {
        match self.keys.entry(key) {
            Entry::Vacant(entry) => {
                self.queue.push_back(entry.key().clone());
                entry.insert(Phase::Queued);
            }
            Entry::Occupied(mut entry) if *entry.get() == Phase::Running => {
                entry.insert(Phase::Changed);
            }
            Entry::Occupied(_) => {}
        }
    }

    pub(super) fn supersede(&mut self, key: &Data) {
        self.keys.get_mut(key).into_iter().for_each(Phase::supersede);
    }

    pub(super) fn supersede_all(&mut self) {
        self.keys.values_mut().for_each(Phase::supersede);
    }

    pub(super) fn start<F>(&mut self, read: impl Fn(Data) -> F)
    where
        F: Future<Output = Result<ConvertedEntry>> + Send + 'static,
    {
        while self.running.len() < IN_FLIGHT
            && let Some(key) = self.queue.pop_front()
        {
            self.keys.insert(key.clone(), Phase::Running);
            let reading = read(key.clone());
            self.running.push(Box::pin(async move { (key, reading.await) }));
        }
    }

    /// Waits for a read to end, and gives its result unless it was superseded. Cancel safe.
    pub(super) async fn next(&mut self) -> Option<Result<ConvertedEntry>> {
        let Some((key, reading)) = self.running.next().await else {
            return std::future::pending().await;
        };
        let phase = self.keys.remove(&key);
        if phase != Some(Phase::Running) {
            self.want(key);
        }
        (phase != Some(Phase::Superseded)).then_some(reading)
    }
}

impl Phase {
    fn supersede(&mut self) {
        if *self != Self::Queued {
            *self = Self::Superseded;
        }
    }
}
