//! Reading several items of a ringbuffer at once.

use std::time::Duration;

use crate::cluster::{Call, Serialized, SingleCall};
use crate::error::{Error, Result};
use crate::protocol::codec::ringbuffer::ReadMany;
use crate::protocol::{Data, DataSource};
use crate::proxy::arguments::index;
use crate::proxy::calls::{Deferred, call_with_options};
use crate::proxy::object::Object;
use crate::serialization::{FromData, ToData};

/// Java's limit. A member makes room for as many items as it is asked for.
pub(crate) const MAX_COUNT: usize = 1000;

/// What one read of a ringbuffer gave.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Batch<T> {
    pub(super) items: Vec<(i64, T)>,
    /// How far the read began after the sequence asked for. Negative if that was past the tail.
    pub(super) skipped: i64,
    next_sequence: i64,
}

impl<T> Batch<T> {
    /// The items, each with its sequence.
    pub fn items(&self) -> &[(i64, T)] {
        &self.items
    }

    /// As [`items`](Self::items), but owned.
    pub fn into_items(self) -> Vec<(i64, T)> {
        self.items
    }

    /// Where the next read starts. With a filter, that may be well past the last item.
    pub fn next_sequence(&self) -> i64 {
        self.next_sequence
    }

    /// How many items were gone before they could be read.
    pub fn missed(&self) -> u64 {
        self.skipped.try_into().unwrap_or(0)
    }
}

pub(super) struct ReadRequest {
    pub(super) ring: Object,
    pub(super) start: i64,
    pub(super) min_count: usize,
    pub(super) max_count: usize,
    pub(super) filter: Result<Option<Serialized>>,
}

impl ReadRequest {
    pub(super) fn new(ring: &Object, start: i64, max_count: usize) -> Self {
        Self { ring: ring.clone(), start, min_count: 0, max_count, filter: Ok(None) }
    }

    pub(super) fn set_filter(&mut self, function: &(impl ToData + ?Sized)) {
        self.filter = self.ring.cluster.serialize(function).map(Some);
    }

    pub(super) fn call(&self) -> Result<SingleCall<Batch<Data>>> {
        let &Self { start, min_count, max_count, .. } = self;
        if start < 0 {
            return Err(Error::invalid_argument(format_args!("the sequence {start} is negative")));
        }
        if !(min_count.max(1)..=MAX_COUNT).contains(&max_count) {
            return Err(Error::invalid_argument(format_args!(
                "cannot read from {min_count} to {max_count} items: a read takes 1 to {MAX_COUNT}"
            )));
        }
        let out = self.ring.cluster.outgoing();
        let filter = self.filter.as_ref().map_err(Error::clone)?.as_ref();
        let call = out.invoke(&ReadMany {
            name: &self.ring.name,
            start_sequence: start,
            min_count: index(min_count),
            max_count: index(max_count),
            filter: filter.map(|filter| out.reuse(filter) as &dyn DataSource),
        });
        Ok(call.to(self.ring.partition_target()).batch_of(max_count).and_then(move |reply| {
            let sequences = reply.item_seqs.unwrap_or_default();
            if sequences.len() != reply.items.len() {
                return Err(Error::protocol("a member gave items without their sequences"));
            }
            // A member that read nothing leaves the next sequence unset.
            let next_sequence = if reply.read_count == 0 { start } else { reply.next_seq };
            let first = next_sequence.saturating_sub(reply.read_count.into());
            let items = sequences.into_iter().zip(reply.items).collect();
            Ok(Batch { items, skipped: first.saturating_sub(start), next_sequence })
        }))
    }
}

/// A [`Call`] that reads several items of a ringbuffer.
#[must_use = "a call sends nothing until it is awaited"]
pub struct ReadCall<T> {
    call: Deferred<Batch<T>, ReadRequest>,
}

call_with_options!(ReadCall<T> => Batch<T>);

impl<T: FromData + Send + 'static> ReadCall<T> {
    pub(super) fn new(ring: &Object, start: i64, max_count: usize) -> Self {
        let read = ReadRequest::new(ring, start, max_count);
        Self { call: Deferred::new(read, |read| Call::composite(run(read))) }
    }

    /// Waits until there are `count` items to give, as long as that takes.
    pub fn at_least(mut self, count: usize) -> Self {
        self.call.set(|read| read.min_count = count);
        self
    }

    /// Keeps to the items for which `function`, an `IFunction` that the members have, gives true.
    pub fn filter(mut self, function: &(impl ToData + ?Sized)) -> Self {
        self.call.set(|read| read.set_filter(function));
        self
    }
}

async fn run<T: FromData>(read: ReadRequest) -> Result<Batch<T>> {
    let call = read.call()?;
    let call = if read.min_count > 0 { call.waiting(Duration::MAX) } else { call };
    let Batch { items, skipped, next_sequence } = call.await?;
    let items = read.ring.cluster.read(|values| {
        items.iter().map(|(sequence, item)| Ok((*sequence, values.value(item)?))).collect()
    });
    Ok(Batch { items: items.await?, skipped, next_sequence })
}
