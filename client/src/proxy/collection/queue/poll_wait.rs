//! How long each request of a `take` waits.
//!
//! A request that goes straight to the queue's owner waits long, and so keeps its place among the
//! other takers; the owner cancels it when its connection closes. Nothing cancels one that another
//! member forwards, and an item handed to it after the client has gone is lost. So such a wait is
//! short, and grows only while items go to other takers.

use std::time::Duration;

use futures_util::FutureExt;

use crate::cluster::{Subscription, Target};
use crate::collection::{ItemEvent, Queue};
use crate::proxy::wait::{EXPIRY_DELAY, MAX_REQUEST_WAIT, Wait};
use crate::serialization::FromData;

/// Shorter than the least time for which shutdown waits for dropped calls.
const SHORT_WAIT: Duration = Duration::from_millis(750);

pub(super) struct PollWait<T> {
    /// How long the last forwarded request could wait.
    forwarded_wait: Option<Duration>,
    item_events: Option<Subscription<ItemEvent<T>>>,
}

impl<T> Default for PollWait<T> {
    fn default() -> Self {
        Self { forwarded_wait: None, item_events: None }
    }
}

impl<T: FromData + Send + 'static> PollWait<T> {
    pub(super) async fn next(&mut self, queue: &Queue<T>, wait: Wait) -> Duration {
        let cluster = &queue.object.cluster;
        if wait.is_over()
            || matches!(queue.object.partition_target(), Target::Key(hash) if cluster.routes().is_direct(hash))
        {
            return wait.for_next_request();
        }
        let mut forwarded_wait = self.forwarded_wait.unwrap_or(SHORT_WAIT);
        if self.forwarded_wait.is_some() && self.other_takers_got_items(queue).await {
            forwarded_wait = (forwarded_wait * 2).min(MAX_REQUEST_WAIT);
        }
        self.forwarded_wait = Some(forwarded_wait);
        let request_wait = wait.for_next_request().min(forwarded_wait);
        if request_wait > SHORT_WAIT {
            cluster.linger_for(request_wait + EXPIRY_DELAY);
        }
        request_wait
    }

    /// Whether items came and went during the last request. If that cannot be found out, they may have.
    async fn other_takers_got_items(&mut self, queue: &Queue<T>) -> bool {
        let Some(item_events) = &mut self.item_events else {
            self.item_events = queue.subscribe().buffer(1).timeout(SHORT_WAIT).await.ok();
            return self.item_events.is_none();
        };
        std::iter::from_fn(|| item_events.next().now_or_never().flatten()).take(8).count() > 0
    }
}
