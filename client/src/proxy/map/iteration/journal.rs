//! A map's event journal as a stream.

use std::collections::VecDeque;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};
use futures_util::StreamExt;
use futures_util::future::{BoxFuture, try_join_all};
use futures_util::stream::FuturesUnordered;
use hazelcast_derive::blocking_api;
use uuid::Uuid;

use super::cursor::{JournalCursor, check_partition_count};
use super::journal_event::{self, JournalEvent};
use super::reader::Reader;
use crate::cluster::{Call, Cluster, Partition, SingleCall, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::map::Map;
use crate::protocol::Data;
use crate::protocol::codec::map::{EventJournalRead, EventJournalSubscribe};
use crate::proxy::calls::{Deferred, call_with_options};
use crate::proxy::object::Object;
use crate::serialization::FromData;

const DEFAULT_BATCH_SIZE: usize = 64;

/// A [`Call`] that opens a map's event journal. Unless told otherwise, the stream starts with the
/// first change after the call is done.
#[must_use = "a call sends nothing until it is awaited"]
pub struct JournalCall<K, V> {
    call: Deferred<Journal<K, V>, Options>,
}

call_with_options!(JournalCall<K, V> => Journal<K, V>);

struct Options {
    map: Object,
    start: Start,
    batch_size: usize,
}

enum Start {
    Now,
    Oldest,
    At(JournalCursor),
}

impl<K: Send + 'static, V: Send + 'static> JournalCall<K, V> {
    /// Starts with the oldest events that the journal still has.
    pub fn start_at_oldest(mut self) -> Self {
        self.call.set(|options| options.start = Start::Oldest);
        self
    }

    /// Goes on after the last item that the stream of `cursor` had yielded. The call fails with
    /// [`ErrorKind::InvalidArgument`] if the cursor is from a cluster with another partition count.
    pub fn resume(mut self, cursor: &JournalCursor) -> Self {
        self.call.set(|options| options.start = Start::At(cursor.clone()));
        self
    }

    /// How many events one request asks for, from 1 to 100,000; the default is 64. The stream holds
    /// up to one batch for each partition.
    pub fn batch_size(mut self, events: usize) -> Self {
        self.call.set(|options| options.batch_size = events);
        self
    }
}

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static> Map<K, V> {
    /// Opens the event journal, which the members' configuration must enable for this map.
    ///
    /// # Errors
    /// [`ErrorKind::Unsupported`] if it does not.
    #[blocking_api(wrap, output = Journal<K, V>)]
    pub fn journal(&self) -> JournalCall<K, V>
    where
        K: FromData,
        V: FromData,
    {
        let options =
            Options { map: self.object.clone(), start: Start::Now, batch_size: DEFAULT_BATCH_SIZE };
        JournalCall { call: Deferred::new(options, |options| Call::composite(open(options))) }
    }
}

async fn open<K, V>(Options { map, start, batch_size }: Options) -> Result<Journal<K, V>>
where
    K: FromData + Send + 'static,
    V: FromData + Send + 'static,
{
    let (batch_size, count) =
        (super::batch_size(batch_size)?, map.cluster.partition_count().await?);
    if let Start::At(cursor) = &start {
        check_partition_count(cursor.sequences.len(), count)?;
    }
    let cluster_id = map.cluster.routes().cluster_id;
    let bounds = try_join_all((0..count).map(|id| {
        let call = map.cluster.invoke(&EventJournalSubscribe { name: &map.name });
        call.to(Target::Partition(Partition { id, count }))
    }))
    .await?;

    let mut journal = Journal {
        cluster_changed: cluster_change(&map, cluster_id),
        destroyed: destruction(&map),
        map,
        batch_size,
        partition_count: count,
        sequences: Vec::with_capacity(bounds.len()),
        reads: FuturesUnordered::new(),
        batch: None,
        reader: Reader::new(journal_event::read),
        ended: false,
    };
    for (id, bounds) in (0..).zip(bounds) {
        let (oldest, end) = (bounds.oldest_sequence, bounds.newest_sequence.saturating_add(1));
        let next = match &start {
            Start::Now => end,
            Start::Oldest => oldest,
            Start::At(cursor) => cursor.sequences[journal.sequences.len()],
        };
        journal.sequences.push(next);
        // A position past the end is from before the journal began anew.
        journal.read(id, if next > end { oldest } else { next });
    }
    Ok(journal)
}

/// Gives the id of the cluster that takes the place of `known`.
fn cluster_change(map: &Object, known: Uuid) -> BoxFuture<'static, Uuid> {
    let cluster = map.cluster.detached();
    Box::pin(async move {
        cluster.routes_until(|routes| routes.cluster_id != known).await;
        cluster.routes().cluster_id
    })
}

/// Ends when the map is destroyed. Members fail only the reads that are waiting then, and a later
/// read would use an old sequence in the new journal.
fn destruction(map: &Object) -> BoxFuture<'static, ()> {
    let mut destructions = map.cluster.destructions(&map.id());
    Box::pin(async move { drop(destructions.changed().await) })
}

/// An endless stream of a map's changes, which the members keep until they are overwritten.
///
/// Events of one key come in order. Unlike a [subscription](Map::subscribe), it loses nothing while
/// the client is slow or away, for as long as the journal has room.
///
/// # Errors
/// [`ErrorKind::EventsMissed`] stands in for events that are gone, as after a restart, and
/// [`ErrorKind::Serialization`] for one that cannot be read; the stream goes on after both. Any
/// other error ends it, and its [`cursor`](Self::cursor) can then start another.
///
/// # Cancel safety
/// Dropping a `next()` loses nothing.
#[must_use = "a stream fetches nothing until it is polled"]
pub struct Journal<K, V> {
    map: Object,
    batch_size: i32,
    partition_count: i32,
    sequences: Vec<i64>,
    /// One for each partition but that of `batch`. They come out in the order of their replies.
    reads: FuturesUnordered<SingleCall<Batch>>,
    batch: Option<Batch>,
    cluster_changed: BoxFuture<'static, Uuid>,
    destroyed: BoxFuture<'static, ()>,
    reader: Reader<Data, JournalEvent<K, V>>,
    ended: bool,
}

struct Batch {
    partition: i32,
    events: VecDeque<(i64, Data)>,
}

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static> Journal<K, V> {
    /// The position after the last item that was yielded.
    #[blocking_api(plain)]
    pub fn cursor(&self) -> JournalCursor {
        JournalCursor { sequences: self.sequences.clone() }
    }

    fn read(&self, partition: i32, start_sequence: i64) {
        let call = self.map.cluster.invoke(&EventJournalRead {
            name: &self.map.name,
            start_sequence,
            min_size: 1,
            max_size: self.batch_size,
            predicate: None,
            projection: None,
        });
        let target = Target::Partition(Partition { id: partition, count: self.partition_count });
        self.reads.push(call.to(target).batch_of(self.batch_size).long_poll().and_then(
            move |reply| {
                let sequences = reply.item_seqs.filter(|found| found.len() == reply.items.len());
                let sequences = sequences.ok_or_else(|| {
                    Error::protocol("a member sent journal events without sequences")
                })?;
                Ok(Batch { partition, events: sequences.into_iter().zip(reply.items).collect() })
            },
        ));
    }

    /// The sequences of a new cluster count from zero.
    fn restart(&mut self, cluster_id: Uuid) -> Error {
        self.cluster_changed = cluster_change(&self.map, cluster_id);
        self.sequences.fill(0);
        self.reads.clear();
        (0..self.partition_count).for_each(|partition| self.read(partition, 0));
        Error::new(ErrorKind::EventsMissed, "the cluster is a new one, so its journal began anew")
    }

    fn poll_item(&mut self, cx: &mut Context<'_>) -> Poll<Result<Result<JournalEvent<K, V>>>> {
        loop {
            let Some(batch) = &mut self.batch else {
                if self.destroyed.as_mut().poll(cx).is_ready() {
                    return Poll::Ready(Err(Error::new(
                        ErrorKind::Destroyed,
                        "the map was destroyed with its journal",
                    )));
                }
                if let Poll::Ready(cluster_id) = self.cluster_changed.as_mut().poll(cx) {
                    return Poll::Ready(Ok(Err(self.restart(cluster_id))));
                }
                let read = ready!(self.reads.poll_next_unpin(cx));
                self.batch = Some(read.unwrap_or_else(|| Err(Error::closed()))?);
                continue;
            };
            let partition = batch.partition;
            let next = &mut self.sequences[partition.unsigned_abs() as usize];
            let Some((sequence, data)) = batch.events.front() else {
                let next = *next;
                self.batch = None;
                self.read(partition, next);
                continue;
            };
            if sequence != next {
                let missed = gap(&self.map.cluster, partition, *next, *sequence);
                *next = *sequence;
                return Poll::Ready(Ok(Err(missed)));
            }
            let event = ready!(self.reader.poll(cx, &self.map.cluster, data))?;
            *next = next.saturating_add(1);
            batch.events.pop_front();
            return Poll::Ready(Ok(event));
        }
    }
}

fn gap(cluster: &Cluster, partition: i32, expected: i64, found: i64) -> Error {
    if found < expected {
        let message =
            format_args!("the journal of partition {partition} began anew, so events are lost");
        return Error::new(ErrorKind::EventsMissed, message);
    }
    cluster
        .missed_events(found.abs_diff(expected))
        .context(format_args!("the journal of partition {partition}"))
}

impl<K, V> Unpin for Journal<K, V> {}

impl<K: Send + 'static, V: Send + 'static> Stream for Journal<K, V> {
    type Item = Result<JournalEvent<K, V>>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        if self.ended {
            return Poll::Ready(None);
        }
        let item = ready!(self.poll_item(cx));
        if item.is_err() {
            self.ended = true;
            self.reads.clear();
        }
        Poll::Ready(Some(item.and_then(|item| item)))
    }
}

crate::cluster::stream_next!(Journal<K, V> => JournalEvent<K, V>);

impl<K: Send + 'static, V: Send + 'static> FusedStream for Journal<K, V> {
    fn is_terminated(&self) -> bool {
        self.ended
    }
}

impl<K, V> fmt::Debug for Journal<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Journal").field("map", &self.map.name).finish_non_exhaustive()
    }
}
