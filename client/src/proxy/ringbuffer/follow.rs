//! A ringbuffer as a stream that keeps its place through outages.

use std::time::Duration;

use futures_util::stream;
use uuid::Uuid;

use super::read::Read;
use crate::cluster::{Call, Incoming, Subscription};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::protocol::codec::ringbuffer::{HeadSequence, TailSequence};
use crate::proxy::calls::{Deferred, call_with_options};
use crate::proxy::object::Object;
use crate::serialization::ToData;

const DEFAULT_BATCH_SIZE: usize = 100;
/// Keeps a lasting failure from becoming a busy loop.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(250);

/// Reads the item that has a sequence.
type DecodeItem<T> = fn(i64, &Data, Incoming<'_>) -> Result<T>;

/// A [`Call`] that subscribes to a ringbuffer or a reliable topic.
///
/// The stream fetches only as fast as it is read, and goes on at its sequence after an outage. An
/// [`ErrorKind::EventsMissed`] stands for items that were gone by then. If the ringbuffer itself
/// was lost, that error has no count, or is [`ErrorKind::Destroyed`], and the stream goes on at the
/// oldest item of the new one, at the latest when an item is next added.
#[must_use = "a call sends nothing until it is awaited"]
pub struct RingSubscribeCall<T> {
    call: Deferred<Subscription<T>, (Start, Follower<T>)>,
}

call_with_options!(RingSubscribeCall<T> => Subscription<T>);

enum Start {
    Next,
    Oldest,
    At(i64),
}

impl<T: Send + 'static> RingSubscribeCall<T> {
    pub(crate) fn new(ring: &Object, decode: DecodeItem<T>) -> Self {
        let follower = Follower {
            read: Read { min_count: 1, ..Read::new(ring, 0, DEFAULT_BATCH_SIZE) },
            decode,
            cluster_id: None,
            fetched: Vec::new().into_iter(),
            failed: false,
        };
        let start = |(start, follower): (_, Follower<T>)| Call::composite(follower.begin(start));
        Self { call: Deferred::new((Start::Next, follower), start) }
    }

    /// Starts with the item at `sequence`, such as one past the last that an earlier run handled.
    pub fn start_at(mut self, sequence: i64) -> Self {
        self.call.set(|(start, _)| *start = Start::At(sequence));
        self
    }

    /// Starts with the oldest item that is still there.
    pub fn start_at_oldest(mut self) -> Self {
        self.call.set(|(start, _)| *start = Start::Oldest);
        self
    }

    /// How many items one request may fetch, from 1 to 1,000. The default is 100.
    pub fn batch_size(mut self, items: usize) -> Self {
        self.call.set(|(_, follower)| follower.read.max_count = items);
        self
    }

    /// As [`ReadCall::filter`](super::ReadCall::filter). For a reliable topic, the function gets
    /// Java's `ReliableTopicMessage`.
    pub fn filter(mut self, function: &(impl ToData + ?Sized)) -> Self {
        self.call.set(|(_, follower)| follower.read.set_filter(function));
        self
    }
}

struct Follower<T> {
    read: Read,
    decode: DecodeItem<T>,
    /// The cluster whose sequences the read counts in.
    cluster_id: Option<Uuid>,
    fetched: std::vec::IntoIter<(i64, Data)>,
    failed: bool,
}

impl<T: Send + 'static> Follower<T> {
    async fn begin(mut self, start: Start) -> Result<Subscription<T>> {
        let ring = &self.read.ring;
        let (cluster, name) = (&ring.cluster, &*ring.name);
        let tail = cluster.invoke(&TailSequence { name }).to(ring.home());
        let next = tail.await?.response.saturating_add(1);
        self.read.start = match start {
            Start::Next => next,
            Start::Oldest => cluster.invoke(&HeadSequence { name }).to(ring.home()).await?.response,
            Start::At(sequence) => sequence,
        };
        // A place past the tail counts in a ringbuffer that is gone.
        let is_stray = matches!(start, Start::At(sequence) if sequence > next);
        self.cluster_id = (!is_stray).then(|| cluster.routes().cluster_id);
        // Bad options fail the call, and not the stream.
        drop(self.read.call()?);
        Ok(Subscription::new(stream::unfold(Some(self), async |follower| {
            let mut follower = follower?;
            let item = follower.next().await;
            let closed = item.as_ref().is_err_and(|error| error.kind() == ErrorKind::Closed);
            Some((item, (!closed).then_some(follower)))
        })))
    }

    async fn next(&mut self) -> Result<T> {
        loop {
            let Some((sequence, item)) = self.fetched.as_slice().first().cloned() else {
                self.fetch().await?;
                continue;
            };
            let decode = self.decode;
            match self.read.ring.cluster.read(|values| decode(sequence, &item, values)).await {
                // Its schema could not be fetched, which is no reason to skip it.
                Err(error)
                    if matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Connection) => {}
                result => {
                    self.fetched.next();
                    return result;
                }
            }
            tokio::time::sleep(PAUSE_AFTER_FAILURE).await;
        }
    }

    async fn fetch(&mut self) -> Result<()> {
        if std::mem::take(&mut self.failed) {
            tokio::time::sleep(PAUSE_AFTER_FAILURE).await;
        }
        let call = self.read.call()?.standing();
        let (cluster, known) = (&self.read.ring.cluster, self.cluster_id);
        let replaced = cluster.routes_until(|routes| Some(routes.cluster_id) != known);
        let result = tokio::select! {
            biased;
            () = replaced => return Err(self.start_over()),
            result = call => result,
        };
        self.failed = result.is_err();
        match result {
            Ok(batch) if batch.skipped < 0 => Err(self.start_over()),
            Ok(batch) => {
                let missed = batch.missed();
                self.read.start = batch.next_sequence();
                self.fetched = batch.items.into_iter();
                if missed > 0 { Err(Error::events_missed(Some(missed))) } else { Ok(()) }
            }
            Err(error) => match error.kind() {
                ErrorKind::Timeout | ErrorKind::Connection => Ok(()),
                ErrorKind::Destroyed => {
                    self.read.start = 0;
                    Err(error)
                }
                _ => Err(error),
            },
        }
    }

    fn start_over(&mut self) -> Error {
        (self.read.start, self.cluster_id) = (0, Some(self.read.ring.cluster.routes().cluster_id));
        Error::new(
            ErrorKind::EventsMissed,
            "the ringbuffer is a new one, so items may have been missed",
        )
    }
}
