//! Requests to a sessionless semaphore. Members would apply a repeat twice, so none is made.

use std::sync::Arc;
use std::time::Duration;

use uuid::Uuid;

use super::caller::{Caller, back_off, retry_release};
use super::object::Site;
use super::permits::HeldPermits;
use super::session::new_owner_id;
use super::session_owner::{NO_WAIT, RequestIds};
use crate::cluster::SingleCall;
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::errors;
use crate::proxy::arguments::millis;

const NO_SESSION: i64 = -1;

/// Members keep nothing of these once the request is answered.
pub(super) fn new_ids() -> RequestIds {
    RequestIds { session: NO_SESSION, owner: new_owner_id(), invocation: Uuid::new_v4() }
}

/// Sends a request, unless the caller leaves first.
pub(super) async fn once<T: 'static>(
    caller: &Caller,
    request: impl FnOnce(RequestIds) -> SingleCall<T>,
) -> Result<T> {
    caller.unless_gone(request(new_ids()).repeatable(false)).await
}

/// Tells whether the permits were granted, and leaves no waiter on the members.
pub(super) async fn acquire(
    site: &Arc<Site>,
    caller: &Caller,
    permits: i32,
    wait: Duration,
) -> Result<bool> {
    let ids = new_ids();
    let mut call = site.acquire(ids, permits, millis(wait)).waiting(wait).repeatable(false);
    let gone = async {
        tokio::select! {
            error = caller.gone() => error,
            () = site.cluster.closing() => Error::closed(),
        }
    };
    let result = tokio::select! {
        biased;
        error = gone => if call.withdraw() { Err(error) } else { cancel_wait(site, ids, call).await },
        result = &mut call => result,
    };
    match result {
        Err(error) if error.code() == Some(errors::WAIT_KEY_CANCELLED_EXCEPTION) => Ok(false),
        Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
            caller.fail(error.clone());
            end_wait(site, ids).await;
            Err(error)
        }
        result => result,
    }
}

/// Cancels the wait repeatedly until `call` is answered, as a cancellation may overtake the request.
async fn cancel_wait(
    site: &Arc<Site>,
    ids: RequestIds,
    mut call: SingleCall<bool>,
) -> Result<bool> {
    let mut failures = 4;
    let cancelling = async {
        loop {
            end_wait(site, ids).await;
            back_off(&mut failures).await;
        }
    };
    tokio::select! {
        result = &mut call => result,
        never = cancelling => never,
    }
}

/// Any other request of an owner's ends its wait. This one asks for more than can be free.
async fn end_wait(site: &Arc<Site>, ids: RequestIds) {
    let ids = RequestIds { invocation: Uuid::new_v4(), ..ids };
    // A repeat of a request that finds too few permits does no harm.
    let acquire = || site.acquire(ids, i32::MAX, NO_WAIT).urgent();
    if let Ok(true) = retry_release(&site.cluster, None, acquire, |_| false).await {
        drop(HeldPermits::new(site, None, i32::MAX));
    }
}
