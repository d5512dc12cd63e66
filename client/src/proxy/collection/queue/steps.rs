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

/// Less than the time that shutdown gives a dropped call in any case.
const SHORT_WAIT: Duration = Duration::from_millis(750);

pub(super) struct Steps<T> {
    /// Of the last forwarded request.
    length: Option<Duration>,
    traffic: Option<Subscription<ItemEvent<T>>>,
}

impl<T> Default for Steps<T> {
    fn default() -> Self {
        Self { length: None, traffic: None }
    }
}

impl<T: FromData + Send + 'static> Steps<T> {
    pub(super) async fn next(&mut self, queue: &Queue<T>, wait: Wait) -> Duration {
        let cluster = &queue.object.cluster;
        if wait.is_over()
            || matches!(queue.object.partition_target(), Target::Key(hash) if cluster.routes().is_direct(hash))
        {
            return wait.for_next_request();
        }
        let mut length = self.length.unwrap_or(SHORT_WAIT);
        if self.length.is_some() && self.was_passed_over(queue).await {
            length = (length * 2).min(MAX_REQUEST_WAIT);
        }
        self.length = Some(length);
        let step = wait.for_next_request().min(length);
        if step > SHORT_WAIT {
            cluster.linger_for(step + EXPIRY_DELAY);
        }
        step
    }

    /// Whether items came and went during the last request. If that cannot be found out, they may have.
    async fn was_passed_over(&mut self, queue: &Queue<T>) -> bool {
        let Some(traffic) = &mut self.traffic else {
            self.traffic = queue.subscribe().buffer(1).timeout(SHORT_WAIT).await.ok();
            return self.traffic.is_none();
        };
        std::iter::from_fn(|| traffic.next().now_or_never().flatten()).take(8).count() > 0
    }
}
