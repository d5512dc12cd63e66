//! Putting items into a queue and taking them out, so that a dropped call loses none.

use std::borrow::Borrow;
use std::time::Duration;

use hazelcast_derive::twin;
use tokio::time::Instant;

use super::Queue;
use crate::cluster::{Call, Serialized, deadline};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::protocol::codec::errors;
use crate::protocol::codec::queue::{AddAll, DrainToMaxSize, Offer, Poll};
use crate::proxy::TryCall;
use crate::proxy::arguments::{index, millis, present};
use crate::proxy::object::Object;
use crate::serialization::{FromData, ToData};

/// A long wait is made of waits this long. A member cannot be asked to forget a waiter, so this
/// bounds how long it keeps one that was dropped, or whose connection broke. It is less than the
/// time that shutdown gives a dropped call.
const SLICE: Duration = Duration::from_millis(750);

#[twin]
impl<T: Send + 'static> Queue<T> {
    /// Appends `item` if there is room, or comes to be within the call's [`wait`](TryCall::wait),
    /// and tells whether it did.
    pub fn offer<Q>(&self, item: &Q) -> TryCall<bool>
    where
        T: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        let (queue, item) = (self.object.clone(), self.object.cluster.serialize(item));
        TryCall::composite(move |wait| async move { offer(&queue, &item?, wait).await })
    }

    /// Appends `item`, and waits for room as long as that takes.
    ///
    /// # Cancel safety
    /// A dropped call may still add its item, if room comes within a second.
    pub fn put<Q>(&self, item: &Q) -> Call<()>
    where
        T: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        let offer = self.offer(item).wait(Duration::MAX);
        Call::composite(async { offer.await.map(drop) })
    }

    pub(super) fn false_when_full(&self, call: Call<bool>) -> Call<bool> {
        Call::composite(fitted(call))
    }
}

#[twin]
impl<T: FromData + Send + 'static> Queue<T> {
    /// Removes the item at the head, if there is one or one comes within the call's
    /// [`wait`](TryCall::wait). Its errors and cancel safety are those of [`take`](Self::take).
    pub fn poll(&self) -> TryCall<Option<T>> {
        let queue = self.object.clone();
        TryCall::composite(move |wait| async move {
            let started = Instant::now();
            loop {
                let slice = next_slice(started, wait);
                let request = Poll { name: &queue.name, timeout_millis: millis(slice) };
                let call = held(queue.cluster.invoke(&request), slice);
                let call = call.and_then(|reply| Ok(Vec::from_iter(reply.response)));
                let item = receive(&queue, call).await?.pop();
                if item.is_some() || started.elapsed() >= wait {
                    return Ok(item);
                }
            }
        })
    }

    /// Removes the item at the head, and waits for one as long as that takes.
    ///
    /// # Errors
    /// - [`ErrorKind::Serialization`] if the item is not a `T`. It goes back to the tail.
    /// - [`ErrorKind::OutcomeUnknown`] if the connection broke. An item that the member hands to
    ///   that connection, before or within a second after, is lost.
    ///
    /// # Cancel safety
    /// An item that arrives for a dropped call goes back to the tail, so it loses its place.
    pub fn take(&self) -> Call<T> {
        let poll = self.poll().wait(Duration::MAX);
        Call::composite(async { present(poll.await?) })
    }

    /// Removes all items, and returns them in order. If the call is dropped, or any item is not a
    /// `T`, they all go back to the tail.
    #[doc(alias = "drain_to")]
    pub fn poll_all(&self) -> Call<Vec<T>> {
        self.poll_up_to(usize::MAX)
    }

    /// As [`poll_all`](Self::poll_all), for at most `count` items from the head.
    pub fn poll_up_to(&self, count: usize) -> Call<Vec<T>> {
        let queue = self.object.clone();
        Call::composite(async move {
            let request = DrainToMaxSize { name: &queue.name, max_size: index(count) };
            let call = queue.cluster.invoke(&request).and_then(|reply| Ok(reply.response));
            receive(&queue, call).await
        })
    }
}

/// A member refuses several items with an exception, and a single one with `false`.
async fn fitted(add_all: Call<bool>) -> Result<bool> {
    let is_full = |error: &Error| {
        error.code() == Some(errors::ILLEGAL_STATE) && error.to_string().ends_with("Queue full")
    };
    add_all.await.or_else(|error| if is_full(&error) { Ok(false) } else { Err(error) })
}

fn next_slice(started: Instant, wait: Duration) -> Duration {
    wait.saturating_sub(started.elapsed()).min(SLICE)
}

fn held<T>(call: Call<T>, slice: Duration) -> Call<T> {
    if slice.is_zero() { call } else { call.waiting(slice) }
}

async fn offer(queue: &Object, item: &Serialized, wait: Duration) -> Result<bool> {
    let started = Instant::now();
    loop {
        let slice = next_slice(started, wait);
        let call = {
            let out = queue.cluster.outgoing();
            let value = out.reuse(item);
            out.invoke(&Offer { name: &queue.name, value, timeout_millis: millis(slice) })
        };
        let accepted = held(call, slice).to(queue.home()).await?.response;
        if accepted || started.elapsed() >= wait {
            return Ok(accepted);
        }
    }
}

/// Runs a call that removes items, and reads them.
async fn receive<T: FromData>(queue: &Object, call: Call<Vec<Data>>) -> Result<Vec<T>> {
    // The request must outlast a short limit of the user's, or its late reply would go unread.
    let patience =
        queue.cluster.options().call_timeout.max(deadline::enclosing().unwrap_or_default());
    let call = call.to(queue.home()).timeout(patience.saturating_add(SLICE));
    let taken = Taken { queue: queue.detached(), items: Vec::new() };
    let (mut taken, result) = call
        .settling(&queue.cluster, taken, |taken, result| {
            taken.items = result.clone().unwrap_or_default();
        })
        .await;
    result?;
    let items = queue.cluster.read(|values| values.list(&taken.items)).await?;
    taken.items.clear();
    Ok(items)
}

/// Items that have left the queue and not reached the user. Dropping it puts them back.
struct Taken {
    queue: Object,
    items: Vec<Data>,
}

impl Drop for Taken {
    fn drop(&mut self) {
        if self.items.is_empty() {
            return;
        }
        let (queue, items) = (self.queue.clone(), std::mem::take(&mut self.items));
        self.queue.cluster.in_background(async move {
            if let Err(error) = put_back(&queue, &items).await {
                tracing::warn!(queue = &*queue.name, %error, "could not put items back");
            }
        });
    }
}

async fn put_back(queue: &Object, items: &[Data]) -> Result<()> {
    let accepted = loop {
        let all = queue.cluster.invoke(&AddAll { name: &queue.name, data_list: items });
        match fitted(all.to(queue.home()).urgent().and_then(|reply| Ok(reply.response))).await {
            Err(error) if error.kind() == ErrorKind::Timeout => {}
            result => break result?,
        }
    };
    // Others have filled the queue meanwhile, so each item waits for its room.
    if !accepted {
        for item in items {
            put_one_back(queue, &queue.cluster.serialize(item)?).await?;
        }
    }
    Ok(())
}

/// Outlasts an outage. An offer that may have run is not repeated, but must not cost the next item.
async fn put_one_back(queue: &Object, item: &Serialized) -> Result<()> {
    while let Err(error) = offer(queue, item, Duration::MAX).await {
        match error.kind() {
            ErrorKind::Timeout | ErrorKind::Connection => tokio::time::sleep(SLICE).await,
            ErrorKind::OutcomeUnknown => {
                tracing::warn!(queue = &*queue.name, %error, "an item may not have gone back");
                break;
            }
            _ => return Err(error),
        }
    }
    Ok(())
}
