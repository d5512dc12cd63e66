//! The calls of a queue that may wait, or that remove items. A dropped one loses no item.

mod offer;
mod poll_wait;
mod removal;

use std::borrow::Borrow;
use std::sync::Arc;
use std::time::Duration;

use hazelcast_derive::blocking_api;

use self::poll_wait::PollWait;
pub(crate) use self::removal::AbandonedPolls;
use self::removal::Removal;
use super::Queue;
use crate::cluster::{Call, SingleCall};
use crate::error::Result;
use crate::protocol::Data;
use crate::protocol::codec::queue::Poll;
use crate::proxy::TryCall;
use crate::proxy::arguments::{millis, present};
use crate::proxy::wait::Wait;
use crate::serialization::{FromData, ToData};

#[blocking_api]
impl<T: Send + 'static> Queue<T> {
    /// Appends `item` if there is room, or comes to be within the call's [`wait`](TryCall::wait),
    /// and tells whether it did. Its cancel safety is that of [`put`](Self::put).
    ///
    /// ```no_run
    /// async fn enqueue(jobs: &hazelcast::Queue<String>) -> hazelcast::Result<bool> {
    ///     jobs.offer("resize").await
    /// }
    /// ```
    pub fn offer<Q>(&self, item: &Q) -> TryCall<bool>
    where
        T: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        let (queue, item) = (self.object.clone(), self.object.cluster.serialize(item));
        TryCall::composite(move |wait| async move { offer::offer(&queue, &item?, wait).await })
    }

    /// Appends `item`, and waits for room as long as that takes.
    ///
    /// # Cancel safety
    /// A dropped call may still add its item, if room comes within a minute. One that is ended by
    /// its [`timeout`](Call::timeout) stops waiting on the member too.
    pub fn put<Q>(&self, item: &Q) -> Call<()>
    where
        T: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        let offer = self.offer(item).wait(Duration::MAX);
        Call::composite(async { offer.await.map(drop) })
    }

    pub(crate) fn false_when_full(&self, call: SingleCall<bool>) -> Call<bool> {
        Call::composite(offer::false_when_full(call))
    }
}

#[blocking_api]
impl<T: FromData + Send + 'static> Queue<T> {
    /// Removes the item at the head, if there is one or one comes within the call's
    /// [`wait`](TryCall::wait). Its errors and cancel safety are those of [`take`](Self::take).
    ///
    /// ```no_run
    /// use std::time::Duration;
    ///
    /// async fn next_job(jobs: &hazelcast::Queue<String>) -> hazelcast::Result<Option<String>> {
    ///     jobs.poll().wait(Duration::from_secs(5)).await
    /// }
    /// ```
    pub fn poll(&self) -> TryCall<Option<T>> {
        let Self { object, abandoned, .. } = self;
        abandoned.get_or_init(|| object.cluster.shared_by_handles(&object.id()));
        let queue = self.clone();
        TryCall::composite(move |wait| async move { queue.poll_within(Wait::start(wait)).await })
    }

    /// Removes the item at the head, and waits for one as long as that takes.
    ///
    /// ```no_run
    /// async fn work(jobs: &hazelcast::Queue<String>) -> hazelcast::Result<()> {
    ///     loop {
    ///         println!("doing {}", jobs.take().await?);
    ///     }
    /// }
    /// ```
    ///
    /// # Errors
    /// - [`Serialization`](crate::ErrorKind::Serialization) if the item is not a `T`. It goes back
    ///   to the tail.
    /// - [`OutcomeUnknown`](crate::ErrorKind::OutcomeUnknown) if the connection broke. An item that
    ///   the member hands to that connection is lost.
    ///
    /// # Cancel safety
    /// The client's next wait on this queue takes over the place of a dropped call. An item that
    /// arrives before that goes back to the tail.
    pub fn take(&self) -> Call<T> {
        let poll = self.poll().wait(Duration::MAX);
        Call::composite(async { present(poll.await?) })
    }

    /// Removes all items, and returns them in order. If the call is dropped, or any item is not a
    /// `T`, they all go back to the tail.
    #[doc(alias = "drain_to", alias = "drainTo")]
    pub fn poll_all(&self) -> Call<Vec<T>> {
        self.poll_up_to(usize::MAX)
    }

    /// Reads the items that `call` removes, of which there are at most `count`.
    pub(crate) fn deliver_or_put_back(
        &self,
        call: SingleCall<Vec<Data>>,
        count: usize,
    ) -> Call<Vec<T>> {
        let queue = self.object.clone();
        Call::composite(
            async move { Removal::new(&queue, call.batch_of(count), None).read().await },
        )
    }

    async fn poll_within(&self, wait: Wait) -> Result<Option<T>> {
        let (queue, mut poll_wait) = (&self.object, PollWait::default());
        let abandoned = self.abandoned.get().filter(|_| !wait.is_over());
        loop {
            let item = match abandoned.and_then(|abandoned| abandoned.take_over(queue)) {
                // It may have longer to wait than this call has.
                Some(mut earlier) => {
                    match tokio::time::timeout(wait.remaining(), earlier.await_reply()).await {
                        Ok(()) => earlier.read().await?.pop(),
                        Err(_) => None,
                    }
                }
                None => {
                    let request_wait = poll_wait.next(self, wait).await;
                    let call = queue
                        .cluster
                        .invoke(&Poll { name: &queue.name, timeout_millis: millis(request_wait) });
                    let call =
                        if request_wait.is_zero() { call } else { call.taking(request_wait) };
                    let call = call.and_then(|reply| Ok(Vec::from_iter(reply.response)));
                    Removal::new(queue, call, abandoned.map(Arc::clone)).read().await?.pop()
                }
            };
            if item.is_some() || wait.is_over() {
                return Ok(item);
            }
        }
    }
}
