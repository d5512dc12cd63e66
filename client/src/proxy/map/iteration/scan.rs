//! A stream over a map's partitions, in order, so that one position says how far it has come.

use std::collections::{BTreeSet, VecDeque};
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};
use futures_util::FutureExt;
use futures_util::future::{MaybeDone, maybe_done};
use hazelcast_derive::blocking_api;

use super::cursor::{ScanCursor, check_partition_count, first_pointers};
use super::reader::Reader;
use super::source::{Batch, Row, Source};
use crate::cluster::telemetry::{Observation, Observed};
use crate::cluster::{Call, Partition, SingleCall};
use crate::error::{Error, ErrorKind, Result};
use crate::proxy::object::Object;

const DEFAULT_BATCH_SIZE: i32 = 256;

/// How many batches are fetched ahead of the one that is being read.
const PREFETCH: usize = 4;

/// A stream over a map or a cache that holds only a few batches at a time, however large that is.
///
/// An entry that is in the map throughout is yielded once, also while partitions migrate. One that
/// is added or removed meanwhile may or may not be. The members keep nothing for a stream.
///
/// # Errors
/// An item that cannot be deserialized is an [`ErrorKind::Serialization`], and the stream goes on.
/// Any other error ends it, and its [`cursor`](Self::cursor) can then start another.
///
/// # Cancel safety
/// Dropping a `next()` loses nothing.
#[must_use = "a stream fetches nothing until it is polled"]
pub struct Scan<T> {
    fetcher: Fetcher,
    reader: Reader<Row, T>,
    observation: Observation,
}

/// Fetches the rows of a stream, whatever its item type.
struct Fetcher {
    map: Object,
    source: Source,
    batch_size: i32,
    /// Gives the partition count, if the client has never been connected.
    connecting: Option<Call<i32>>,
    /// The routes' epoch at its first batch.
    epoch: Option<u64>,
    /// Where `batch` starts, or the next one if there is none.
    position: ScanCursor,
    batch: Option<Batch>,
    /// How many rows of `batch` are consumed.
    consumed: usize,
    /// The partitions after the position's own, less those that have a fetch.
    unfetched: BTreeSet<i32>,
    fetches: VecDeque<Fetch>,
    state: State,
}

enum State {
    Running,
    /// Holds the error until it is yielded. Unlike the end, resuming does not undo this.
    Invalid(Option<Error>),
    Ended,
}

struct Fetch {
    partition: i32,
    call: MaybeDone<SingleCall<Batch>>,
    /// A fetch is retried only while it is polled, so a slow reader can make one run out of time.
    was_unpolled: bool,
}

#[blocking_api]
impl<T: Send + 'static> Scan<T> {
    /// How many entries one request asks for, from 1 to 100,000; the default is 256. The stream
    /// holds up to five batches.
    pub fn batch_size(mut self, entries: usize) -> Self {
        match super::batch_size(entries) {
            Ok(size) => self.fetcher.batch_size = size,
            Err(error) => self.fetcher.state = State::Invalid(Some(error)),
        }
        self
    }

    /// Goes on after the last item that the stream of `cursor` had yielded, which should have been
    /// made by the same method with the same arguments.
    ///
    /// A cursor from a cluster with another partition count makes the first item an
    /// [`ErrorKind::InvalidArgument`].
    pub fn resume(mut self, cursor: &ScanCursor) -> Self {
        self.fetcher.resume(cursor.clone());
        self.reader.reset();
        self
    }

    /// The position after the last item that was yielded.
    ///
    /// Resuming from it skips nothing. It repeats nothing either, except that a projected stream
    /// repeats the batch it was in, and a filtered one an entry of that batch that has changed.
    #[blocking_api(plain)]
    pub fn cursor(&self) -> ScanCursor {
        let Fetcher { position, batch, consumed, source, .. } = &self.fetcher;
        let mut cursor = position.clone();
        let yielded = batch.iter().flat_map(|batch| &batch.rows[..*consumed]);
        cursor.yielded.extend(yielded.filter_map(|row| source.fingerprint(row)));
        cursor
    }

    pub(super) fn new(map: &Object, source: Result<Source>, reader: Reader<Row, T>) -> Self {
        let (source, state) = match source {
            Ok(source) => (source, State::Running),
            Err(error) => (Source::Keys, State::Invalid(Some(error))),
        };
        let start = ScanCursor::at(0, 0);
        let mut fetcher = Fetcher {
            map: map.clone(),
            source,
            batch_size: DEFAULT_BATCH_SIZE,
            connecting: None,
            epoch: None,
            position: start.clone(),
            batch: None,
            consumed: 0,
            unfetched: BTreeSet::new(),
            fetches: VecDeque::new(),
            state,
        };
        fetcher.resume(start);
        Self { fetcher, reader, observation: Observation::default() }
    }

    /// Keeps a stream that has not started to one partition.
    pub(crate) fn within(mut self, partition: Partition) -> Self {
        self.fetcher.position = ScanCursor::at(partition.id, partition.count);
        self.fetcher.unfetched.clear();
        self
    }

    pub(super) fn converted<U: Send + 'static>(
        self,
        convert: impl Fn(T) -> Result<U> + Send + Sync + 'static,
    ) -> Scan<U> {
        Scan {
            fetcher: self.fetcher,
            reader: self.reader.and_then(convert),
            observation: self.observation,
        }
    }

    fn poll_item(&mut self, cx: &mut Context<'_>) -> Poll<Result<Option<Result<T>>>> {
        let fetcher = &mut self.fetcher;
        if let (State::Running, Some(connecting)) = (&fetcher.state, &mut fetcher.connecting) {
            ready!(connecting.poll_unpin(cx))?;
            fetcher.resume(fetcher.position.clone());
        }
        match &mut fetcher.state {
            State::Running => {}
            State::Invalid(error) => return Poll::Ready(Ok(error.take().map(Err))),
            State::Ended => return Poll::Ready(Ok(None)),
        }
        loop {
            let Some(row) =
                fetcher.batch.as_ref().and_then(|batch| batch.rows.get(fetcher.consumed))
            else {
                if fetcher.position.is_finished() {
                    return Poll::Ready(Ok(None));
                }
                ready!(fetcher.poll_batch(cx))?;
                continue;
            };
            let yielded = &mut fetcher.position.yielded;
            if !yielded.is_empty()
                && fetcher
                    .source
                    .fingerprint(row)
                    .is_some_and(|fingerprint| yielded.remove(&fingerprint))
            {
                fetcher.advance();
                continue;
            }
            let item = ready!(self.reader.poll(cx, &fetcher.map.cluster, row))?;
            fetcher.advance();
            return Poll::Ready(Ok(Some(item)));
        }
    }
}

impl Fetcher {
    /// A cursor without partitions is the start of a map whose partition count was not known.
    fn resume(&mut self, cursor: ScanCursor) {
        let cluster = self.map.cluster.clone();
        let count = cluster.routes().partition_count;
        self.connecting =
            (count == 0).then(|| Call::composite(async move { cluster.partition_count().await }));
        match cursor.partition_count {
            _ if count == 0 => self.seek(cursor),
            0 => self.seek(ScanCursor::at(0, count)),
            saved => match check_partition_count(saved.unsigned_abs() as usize, count) {
                Ok(()) => self.seek(cursor),
                Err(error) => (self.position, self.state) = (cursor, State::Invalid(Some(error))),
            },
        }
    }

    fn seek(&mut self, cursor: ScanCursor) {
        let count = cursor.partition_count;
        self.unfetched = self.source.partitions(count).split_off(&cursor.partition);
        (self.batch, self.consumed, self.fetches, self.epoch) = (None, 0, VecDeque::new(), None);
        if matches!(self.state, State::Ended) {
            self.state = State::Running;
        }
        self.position = match self.unfetched.pop_first().unwrap_or(count) {
            first if first == cursor.partition => cursor,
            first => ScanCursor::at(first, count),
        };
    }

    fn advance(&mut self) {
        self.consumed += 1;
        self.finish_batch_if_consumed();
    }

    /// Moves the position past a batch whose rows are all consumed.
    fn finish_batch_if_consumed(&mut self) {
        let Some(batch) = self.batch.take_if(|batch| batch.rows.len() == self.consumed) else {
            return;
        };
        self.consumed = 0;
        self.fetches.iter_mut().for_each(|fetch| fetch.was_unpolled |= !batch.rows.is_empty());
        if let Some(pointers) = batch.next {
            self.position.pointers = pointers;
            return;
        }
        let (count, fetched) = (self.position.partition_count, self.fetches.front());
        let next = fetched.map(|fetch| fetch.partition).or_else(|| self.unfetched.pop_first());
        self.position = ScanCursor::at(next.unwrap_or(count), count);
    }

    /// Gets the batch at the position.
    fn poll_batch(&mut self, cx: &mut Context<'_>) -> Poll<Result<()>> {
        let partition = self.position.partition;
        let batch = loop {
            if self.fetches.front().is_none_or(|fetch| fetch.partition != partition) {
                self.fetches.push_front(self.fetch(partition, &self.position.pointers));
            }
            self.prefetch(cx);
            let first = &mut self.fetches[0];
            let Some(result) = Pin::new(&mut first.call).take_output() else {
                return Poll::Pending;
            };
            let was_unpolled = first.was_unpolled;
            self.fetches.pop_front();
            match result {
                Err(error) if was_unpolled && error.kind() == ErrorKind::Timeout => {}
                result => break result?,
            }
        };
        let epoch = self.map.cluster.routes().epoch;
        if *self.epoch.get_or_insert(epoch) != epoch {
            let change =
                "the cluster was replaced, so the stream would mix two maps; start it anew";
            return Poll::Ready(Err(Error::new(ErrorKind::Connection, change)));
        }
        if let Some(pointers) = &batch.next {
            self.fetches.push_front(self.fetch(partition, pointers));
        }
        self.prefetch(cx);
        self.batch = Some(batch);
        self.finish_batch_if_consumed();
        Poll::Ready(Ok(()))
    }

    fn prefetch(&mut self, cx: &mut Context<'_>) {
        while self.fetches.len() < PREFETCH
            && let Some(partition) = self.unfetched.pop_first()
        {
            self.fetches.push_back(self.fetch(partition, &first_pointers()));
        }
        for fetch in &mut self.fetches {
            let _ = fetch.call.poll_unpin(cx);
        }
    }

    fn fetch(&self, id: i32, pointers: &[(i32, i32)]) -> Fetch {
        let partition = Partition { id, count: self.position.partition_count };
        let call = self.source.fetch(&self.map, partition, pointers, self.batch_size);
        Fetch { partition: id, call: maybe_done(call), was_unpolled: false }
    }
}

impl<T> Unpin for Scan<T> {}

impl<T: Send + 'static> Stream for Scan<T> {
    type Item = Result<T>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<T>>> {
        let mut observation = std::mem::take(&mut self.observation);
        let polled = observation.poll_next(|| {
            let last = match ready!(self.poll_item(cx)) {
                Ok(Some(item)) => return Poll::Ready(Some(item)),
                last => last.err(),
            };
            if matches!(self.fetcher.state, State::Running) {
                self.fetcher.state = State::Ended;
            }
            self.fetcher.fetches.clear();
            Poll::Ready(last.map(Err))
        });
        self.observation = observation;
        polled
    }
}

impl<T> Observed for Scan<T> {
    fn observation(&mut self) -> &mut Observation {
        &mut self.observation
    }
}

crate::cluster::stream_next!(Scan<T> => T);

impl<T: Send + 'static> FusedStream for Scan<T> {
    fn is_terminated(&self) -> bool {
        matches!(self.fetcher.state, State::Ended | State::Invalid(None))
    }
}

impl<T> fmt::Debug for Scan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scan")
            .field("map", &self.fetcher.map.name)
            .field("partition", &self.fetcher.position.partition)
            .finish_non_exhaustive()
    }
}
