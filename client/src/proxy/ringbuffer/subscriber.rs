//! A ringbuffer as a stream that keeps its place through outages.

use std::time::Duration;

use futures_util::stream;
use tokio::sync::watch;
use uuid::Uuid;

use super::read::ReadRequest;
use crate::cluster::{Call, DESTRUCTION_TIME, Incoming, Subscription};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::protocol::codec::ringbuffer::{HeadSequence, TailSequence};
use crate::proxy::calls::{Deferred, call_with_options};
use crate::proxy::object::Object;
use crate::serialization::ToData;

const DEFAULT_BATCH_SIZE: usize = 100;
/// Keeps a lasting failure from becoming a busy loop.
const RETRY_DELAY: Duration = Duration::from_millis(250);

/// Reads the item that has a sequence.
type DecodeItem<T> = fn(i64, &Data, Incoming<'_>) -> Result<T>;

/// A [`Call`] that subscribes to a ringbuffer or a reliable topic.
///
/// The stream fetches only as fast as it is read, and goes on at its sequence after an outage. An
/// [`ErrorKind::EventsMissed`] stands for items that were gone by then. If the ringbuffer itself
/// was lost, that error has no count, or is [`ErrorKind::Destroyed`], and the stream goes on at the
/// oldest item of the new one. Items in a ringbuffer's store outlast a restart, and are not repeated.
#[must_use = "a call sends nothing until it is awaited"]
pub struct RingSubscribeCall<T> {
    call: Deferred<Subscription<T>, (Start, Subscriber<T>)>,
}

call_with_options!(RingSubscribeCall<T> => Subscription<T>);

enum Start {
    Next,
    Oldest,
    At(i64),
}

impl<T: Send + 'static> RingSubscribeCall<T> {
    pub(crate) fn new(ring: &Object, decode: DecodeItem<T>) -> Self {
        let subscriber = Subscriber {
            read: ReadRequest { min_count: 1, ..ReadRequest::new(ring, 0, DEFAULT_BATCH_SIZE) },
            decode,
            cluster_id: None,
            destructions: ring.cluster.destructions(&ring.id()),
            reset_cause: None,
            fetched: Vec::new().into_iter(),
            failed: false,
        };
        let start =
            |(start, subscriber): (_, Subscriber<T>)| Call::composite(subscriber.begin(start));
        Self { call: Deferred::new((Start::Next, subscriber), start) }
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
        self.call.set(|(_, subscriber)| subscriber.read.max_count = items);
        self
    }

    /// As [`ReadCall::filter`](super::ReadCall::filter). For a reliable topic, the function gets
    /// Java's `ReliableTopicMessage`.
    pub fn filter(mut self, function: &(impl ToData + ?Sized)) -> Self {
        self.call.set(|(_, subscriber)| subscriber.read.set_filter(function));
        self
    }
}

struct Subscriber<T> {
    read: ReadRequest,
    decode: DecodeItem<T>,
    /// The cluster that the read's sequence is from.
    cluster_id: Option<Uuid>,
    destructions: watch::Receiver<()>,
    /// Why the read's position no longer holds. It is yielded once the stream has a new one.
    reset_cause: Option<Error>,
    fetched: std::vec::IntoIter<(i64, Data)>,
    failed: bool,
}

impl<T: Send + 'static> Subscriber<T> {
    async fn begin(mut self, start: Start) -> Result<Subscription<T>> {
        self.destructions.mark_unchanged();
        let ring = &self.read.ring;
        let (cluster, name) = (&ring.cluster, &*ring.name);
        let tail = cluster.invoke(&TailSequence { name }).to(ring.partition_target());
        let next = tail.await?.response.saturating_add(1);
        self.read.start = match start {
            Start::Next => next,
            Start::Oldest => {
                cluster.invoke(&HeadSequence { name }).to(ring.partition_target()).await?.response
            }
            Start::At(sequence) => sequence,
        };
        // A sequence past the tail is from an earlier ringbuffer of this name.
        let is_past_tail = matches!(start, Start::At(sequence) if sequence > next);
        self.cluster_id = (!is_past_tail).then(|| cluster.routes().cluster_id);
        // Bad options fail the call, and not the stream.
        drop(self.read.call()?);
        Ok(Subscription::new(stream::unfold(Some(self), async |subscriber| {
            let mut subscriber = subscriber?;
            let item = subscriber.next().await;
            let closed = item.as_ref().is_err_and(|error| error.kind() == ErrorKind::Closed);
            Some((item, (!closed).then_some(subscriber)))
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
            tokio::time::sleep(RETRY_DELAY).await;
        }
    }

    async fn fetch(&mut self) -> Result<()> {
        if std::mem::take(&mut self.failed) {
            tokio::time::sleep(RETRY_DELAY).await;
        }
        let result = if self.reset_cause.is_some() {
            self.reset_position().await
        } else {
            self.read_batch().await
        };
        match result {
            Err(error) if error.kind() != ErrorKind::EventsMissed => {
                self.failed = true;
                if matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Connection) {
                    Ok(())
                } else {
                    Err(error)
                }
            }
            result => result,
        }
    }

    async fn read_batch(&mut self) -> Result<()> {
        let call = self.read.call()?.long_poll();
        let (cluster, known) = (&self.read.ring.cluster, self.cluster_id);
        let is_new = || {
            Error::new(
                ErrorKind::EventsMissed,
                "the ringbuffer is a new one, so items may have been missed",
            )
        };
        let reset_cause = tokio::select! {
            biased;
            () = cluster.routes_until(|routes| Some(routes.cluster_id) != known) => is_new(),
            Ok(()) = self.destructions.changed() => Error::new(ErrorKind::Destroyed, "the ringbuffer was destroyed"),
            result = call => match result {
                Ok(batch) if batch.skipped < 0 => is_new(),
                Ok(batch) => {
                    let missed = batch.missed();
                    self.read.start = batch.next_sequence();
                    self.fetched = batch.items.into_iter();
                    return if missed > 0 { Err(cluster.missed_events(missed)) } else { Ok(()) };
                }
                Err(error) if error.kind() == ErrorKind::Destroyed => error,
                Err(error) => return Err(error),
            },
        };
        self.reset_cause = Some(reset_cause);
        Ok(())
    }

    /// Finds the position in a new ringbuffer, and then fails with the reason for that.
    async fn reset_position(&mut self) -> Result<()> {
        let ring = &self.read.ring;
        if self
            .reset_cause
            .as_ref()
            .is_some_and(|reset_cause| reset_cause.kind() == ErrorKind::Destroyed)
        {
            tokio::time::sleep(DESTRUCTION_TIME).await;
        }
        self.destructions.mark_unchanged();
        let cluster_id = ring.cluster.routes().cluster_id;
        let head =
            ring.cluster.invoke(&HeadSequence { name: &ring.name }).to(ring.partition_target());
        // With a store, the head follows the stored items, of which those before the position were
        // read. Without one, a read before the head begins there.
        self.read.start = self.read.start.min(head.await?.response);
        self.cluster_id = Some(cluster_id);
        self.reset_cause.take().map_or(Ok(()), Err)
    }
}
