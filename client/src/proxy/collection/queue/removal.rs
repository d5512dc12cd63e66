//! A request that removes items. The client either gives them to the caller or puts them back.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::sync::Arc;
use std::task::{Poll, ready};

use futures_util::FutureExt;
use futures_util::task::AtomicWaker;
use parking_lot::Mutex;

use super::offer::put_back;
use crate::cluster::SingleCall;
use crate::error::Result;
use crate::protocol::Data;
use crate::proxy::object::Object;
use crate::serialization::FromData;

/// Dropping it puts back the items that it has, or that its request will still get.
pub(super) struct Removal {
    /// Detached, so that it does not keep the client open.
    queue: Object,
    call: Option<SingleCall<Vec<Data>>>,
    outcome: Result<Vec<Data>>,
    /// Where a request that waits goes when it is dropped.
    abandoned: Option<Arc<AbandonedPolls>>,
}

impl Removal {
    pub(super) fn new(
        queue: &Object,
        call: SingleCall<Vec<Data>>,
        abandoned: Option<Arc<AbandonedPolls>>,
    ) -> Self {
        let call = Some(call.to(queue.partition_target()).outlasting_caller());
        Self { queue: queue.detached(), call, outcome: Ok(Vec::new()), abandoned }
    }

    pub(super) async fn await_reply(&mut self) {
        if let Some(call) = &mut self.call {
            self.outcome = call.await;
            self.call = None;
        }
    }

    pub(super) async fn read<T: FromData>(mut self) -> Result<Vec<T>> {
        self.await_reply().await;
        let items = self.outcome.as_mut().map_err(|error| error.clone())?;
        let read = self.queue.cluster.read(|values| values.list(items)).await?;
        items.clear();
        Ok(read)
    }
}

impl Drop for Removal {
    fn drop(&mut self) {
        let cluster = &self.queue.cluster;
        if let Some(mut call) = self.call.take() {
            if !call.withdraw() {
                let abandoned = self.abandoned.take().unwrap_or_default();
                cluster.in_background(abandoned.add(self.queue.clone(), call.detached()));
            }
        } else if let Ok(items) = &mut self.outcome
            && !items.is_empty()
        {
            cluster.in_background(put_back(self.queue.clone(), std::mem::take(items)));
        }
    }
}

/// The requests of one queue that still wait on the member, though their calls were dropped.
///
/// The next call takes one over in place of sending its own. So a loop of short timeouts keeps its
/// place, and piles up no waiters that would take items only to put them back out of order.
#[derive(Default)]
pub(crate) struct AbandonedPolls(Mutex<VecDeque<Arc<AbandonedPoll>>>);

struct AbandonedPoll {
    /// Empty once it is answered or taken over.
    call: Mutex<Option<SingleCall<Vec<Data>>>>,
    waker: AtomicWaker,
}

impl AbandonedPolls {
    pub(super) fn take_over(self: &Arc<Self>, queue: &Object) -> Option<Removal> {
        loop {
            let abandoned = self.0.lock().pop_front()?;
            if let Some(call) = abandoned.call.lock().take() {
                abandoned.waker.wake();
                return Some(Removal::new(queue, call, Some(Arc::clone(self))));
            }
        }
    }

    /// Lists `call` at once. The future awaits its reply and puts its items back, unless it is taken over.
    fn add(
        self: Arc<Self>,
        queue: Object,
        call: SingleCall<Vec<Data>>,
    ) -> impl Future<Output = ()> {
        let abandoned =
            Arc::new(AbandonedPoll { call: Mutex::new(Some(call)), waker: AtomicWaker::new() });
        self.0.lock().push_back(Arc::clone(&abandoned));
        async move {
            let items = poll_fn(|cx| {
                abandoned.waker.register(cx.waker());
                let mut slot = abandoned.call.lock();
                let Some(call) = &mut *slot else { return Poll::Ready(None) };
                let items = ready!(call.poll_unpin(cx)).unwrap_or_default();
                *slot = None;
                Poll::Ready(Some(items))
            });
            let Some(items) = items.await else { return };
            self.0.lock().retain(|listed| !Arc::ptr_eq(listed, &abandoned));
            if !items.is_empty() {
                put_back(queue, items).await;
            }
        }
    }
}
