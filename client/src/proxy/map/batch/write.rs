//! Sends the chunks of a batch that writes, and counts what is done.

use std::fmt;
use std::pin::Pin;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll};
use std::time::Duration;

use futures_util::stream::{FuturesUnordered, StreamExt};

use super::rows::{Batch, Buffer, Row, chunks};
use super::{CHUNKS_IN_FLIGHT, Map};
use crate::cluster::telemetry::{Observation, Observed};
use crate::cluster::{Call, Partition, SingleCall, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::protocol::codec::map::{Delete, PutAll, PutWithMaxIdle, SetWithMaxIdle};
use crate::proxy::calls::Deferred;
use crate::proxy::map::NO_OWNER;
use crate::proxy::map::stored_entry::Expiry;

const ENTRIES_PER_CHUNK: usize = 1000;
/// For the requests that carry one entry each.
const ENTRIES_IN_FLIGHT: usize = 256;

/// A [`Call`] that writes many entries. It is not atomic.
///
/// # Errors
/// After a failure no further chunk is sent, and those under way are awaited.
/// [`Error::entries_done`] then tells how many entries are known to be done.
///
/// # Cancel safety
/// If it is dropped, any part of it may take effect.
#[must_use = "a call sends nothing until it is awaited"]
pub struct BatchCall {
    call: Deferred<(), (Writer, Result<Batch>)>,
    done: Arc<AtomicUsize>,
    total: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Write {
    Put,
    Set,
    Delete,
}

impl BatchCall {
    pub(super) fn new(map: Map<Data, Data>, write: Write, batch: Result<Batch>) -> Self {
        let (done, total) = (Arc::default(), batch.as_ref().map_or(0, Batch::len));
        let (expiry, failure) = (Expiry::default(), OnceLock::new());
        let writer = Writer { map, write, expiry, done: Arc::clone(&done), failure };
        let start = |(writer, batch): (Writer, Result<Batch>)| {
            Call::unless_failed(|| Ok(Call::composite(writer.run(batch?))))
        };
        Self { call: Deferred::new((writer, batch), start), done, total }
    }

    /// As [`WriteCall::ttl`](crate::map::WriteCall::ttl), for each entry from when it is written.
    ///
    /// The protocol's batch has no expiry, so each entry is then a request of its own, which waits
    /// for a locked key. No entry is ever stored without its TTL. On `delete_all` this is an error.
    pub fn ttl(mut self, ttl: Duration) -> Self {
        self.call.set(|(writer, _)| writer.expiry.set_ttl(ttl));
        self
    }

    /// As [`WriteCall::max_idle`](crate::map::WriteCall::max_idle), and at the cost of [`ttl`](Self::ttl).
    pub fn max_idle(mut self, max_idle: Duration) -> Self {
        self.call.set(|(writer, _)| writer.expiry.set_max_idle(max_idle));
        self
    }

    /// As [`Call::timeout`], for the whole batch. Without it, each chunk has the client's timeout.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.call.limit(timeout);
        self
    }
}

impl Observed for BatchCall {
    fn observation(&mut self) -> &mut Observation {
        self.call.observation()
    }
}

impl Future for BatchCall {
    type Output = Result<()>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<()>> {
        Pin::new(self.call.started()).poll(cx).map_err(|error| {
            let done = self.done.load(Ordering::Relaxed);
            match self.total {
                0 => error,
                total => {
                    error.context(format_args!("{done} of {total} entries are known to be done"))
                }
            }
            .with_entries_done(done)
        })
    }
}

impl fmt::Debug for BatchCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BatchCall").finish_non_exhaustive()
    }
}

struct Writer {
    map: Map<Data, Data>,
    write: Write,
    expiry: Expiry,
    done: Arc<AtomicUsize>,
    failure: OnceLock<Error>,
}

impl Writer {
    async fn run(self, batch: Batch) -> Result<()> {
        if matches!(self.write, Write::Delete) && self.expiry.is_set() {
            return Err(Error::invalid_argument("`delete_all` takes no `ttl` or `max_idle`"));
        }
        let (buffer, groups) = batch.by_partition().await?;
        let (run_length, max_in_flight) = match self.write {
            // The protocol deletes one key at a time, and the order does not matter.
            Write::Delete => (1, ENTRIES_IN_FLIGHT),
            Write::Put | Write::Set if self.expiry.is_set() => (usize::MAX, ENTRIES_IN_FLIGHT),
            Write::Put | Write::Set => (usize::MAX, CHUNKS_IN_FLIGHT),
        };
        let (mut running, mut indeterminate) = (FuturesUnordered::new(), None);
        for (partition, rows) in &groups {
            for run in rows.chunks(run_length) {
                if running.len() == max_in_flight {
                    indeterminate = running.next().await.flatten().or(indeterminate);
                }
                running.push(self.send_in_order(&buffer, *partition, run));
            }
        }
        while let Some(unknown) = running.next().await {
            indeterminate = unknown.or(indeterminate);
        }
        indeterminate.or_else(|| self.failure.get().cloned()).map_or(Ok(()), Err)
    }

    /// A chunk waits for the reply to the one before, or a retry could reorder two writes to a key.
    /// Gives the failure if its outcome is unknown, which the caller must hear of before any other.
    async fn send_in_order(
        &self,
        buffer: &Buffer,
        partition: Partition,
        rows: &[Row],
    ) -> Option<Error> {
        for chunk in chunks(rows, if self.expiry.is_set() { 1 } else { ENTRIES_PER_CHUNK }) {
            if self.failure.get().is_some() {
                break;
            }
            let call = SingleCall::unless_failed(|| self.request(buffer, chunk));
            if let Err(error) = call.to(Target::Partition(partition)).await {
                self.failure.get_or_init(|| error.clone());
                return (error.kind() == ErrorKind::OutcomeUnknown).then_some(error);
            }
            self.done.fetch_add(chunk.len(), Ordering::Relaxed);
        }
        None
    }

    fn request(&self, buffer: &Buffer, chunk: &[Row]) -> Result<SingleCall<()>> {
        let (cluster, name) = (&self.map.object.cluster, self.map.name());
        if let Write::Delete = self.write {
            let key = buffer.key(&chunk[0])?;
            let call = cluster.send(&Delete { name, key: &key, thread_id: NO_OWNER });
            return Ok(self.map.invalidating_keys([key], call));
        }
        if self.expiry.is_set() {
            let ((key, value), (ttl, max_idle)) = (&buffer.entry(&chunk[0])?, self.expiry.fields());
            let thread_id = NO_OWNER;
            let call = match self.write {
                Write::Put => {
                    cluster.send(&PutWithMaxIdle { name, key, value, thread_id, ttl, max_idle })
                }
                _ => cluster.send(&SetWithMaxIdle { name, key, value, thread_id, ttl, max_idle }),
            };
            return Ok(self.map.invalidating_keys([key.clone()], call));
        }
        let entries: Vec<_> = chunk.iter().map(|row| buffer.entry(row)).collect::<Result<_>>()?;
        let trigger_map_loader = matches!(self.write, Write::Put);
        let call = cluster.send(&PutAll { name, entries: &entries, trigger_map_loader });
        Ok(self.map.invalidating_keys(entries.into_iter().map(|(key, _)| key), call))
    }
}
