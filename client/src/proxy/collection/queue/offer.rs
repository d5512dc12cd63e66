//! Adding items to a queue: the user's, and those that nobody got after they were removed.

use std::time::Duration;

use crate::cluster::{Serialized, SingleCall};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::protocol::codec::errors;
use crate::protocol::codec::queue::{AddAll, Offer};
use crate::proxy::arguments::millis;
use crate::proxy::object::Object;
use crate::proxy::wait::Wait;

pub(super) async fn offer(queue: &Object, item: &Serialized, wait: Duration) -> Result<bool> {
    // The first request does not wait, so the waiters of full queues cannot shut it out.
    let (wait, mut request_wait) = (Wait::start(wait), Duration::ZERO);
    loop {
        let call = {
            let out = queue.cluster.outgoing();
            out.invoke(&Offer {
                name: &queue.name,
                value: out.reuse(item),
                timeout_millis: millis(request_wait),
            })
        };
        let call = if request_wait.is_zero() { call } else { call.waiting(request_wait) };
        let accepted = call.to(queue.partition_target()).await?.response;
        if accepted || wait.is_over() {
            return Ok(accepted);
        }
        request_wait = wait.for_next_request();
    }
}

/// A member refuses several items with an exception, and a single one with `false`.
pub(super) async fn false_when_full(add_all: SingleCall<bool>) -> Result<bool> {
    let is_full = |error: &Error| {
        error.code() == Some(errors::ILLEGAL_STATE) && error.to_string().ends_with("Queue full")
    };
    add_all.await.or_else(|error| if is_full(&error) { Ok(false) } else { Err(error) })
}

pub(super) async fn put_back(queue: Object, items: Vec<Data>) {
    const WHAT: &str = "put items back into a queue";
    // A repeat could add them twice.
    let may_have_run = |error: &Error| error.kind() == ErrorKind::OutcomeUnknown;
    let warn = |error| tracing::warn!(queue = &*queue.name, %error, "items may not have gone back");
    let add_all = || {
        let call = queue.cluster.invoke(&AddAll { name: &queue.name, data_list: &items });
        false_when_full(
            call.to(queue.partition_target()).urgent().and_then(|reply| Ok(reply.response)),
        )
    };
    if queue.cluster.retry_until_run(WHAT, add_all, may_have_run).await.map_err(warn) != Ok(false) {
        return;
    }
    // Others have filled the queue meanwhile, so each item waits for its room.
    for item in items.into_iter().map(Serialized::returning) {
        let put = || offer(&queue, &item, Duration::MAX);
        if let Err(error) = queue.cluster.retry_until_run(WHAT, put, may_have_run).await {
            let is_last = !may_have_run(&error);
            warn(error);
            if is_last {
                return;
            }
        }
    }
}
