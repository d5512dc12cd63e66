//! Requests to a sessionless semaphore. Members would apply a repeat twice, so none is made.

use std::sync::Arc;
use std::time::Duration;

use uuid::Uuid;

use super::caller::{Caller, back_off, retry_release};
use super::object::CpObjectId;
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
pub(super) async fn invoke_once<T: 'static>(
    caller: &Caller,
    request: impl FnOnce(RequestIds) -> SingleCall<T>,
) -> Result<T> {
    caller.unless_gone(request(new_ids()).repeatable(false)).await
}

/// Tells whether the permits were granted, and leaves no waiter on the members.
pub(super) async fn acquire(
    object_id: &Arc<CpObjectId>,
    caller: &Caller,
    permits: i32,
    wait: Duration,
) -> Result<bool> {
    let ids = new_ids();
    let mut call = object_id.acquire(ids, permits, millis(wait)).waiting(wait).repeatable(false);
    let gone = async {
        tokio::select! {
            error = caller.gone() => error,
            () = object_id.cluster.closing() => Error::closed(),
        }
    };
    let result = tokio::select! {
        biased;
        error = gone => if call.withdraw() { Err(error) } else { cancel_wait(object_id, ids, call).await },
        result = &mut call => result,
    };
    match result {
        Err(error) if error.code() == Some(errors::WAIT_KEY_CANCELLED_EXCEPTION) => Ok(false),
        Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
            caller.fail(error.clone());
            end_wait(object_id, ids).await;
            Err(error)
        }
        result => result,
    }
}

/// Cancels the wait repeatedly until `call` is answered, as a cancellation may overtake the request.
async fn cancel_wait(
    object_id: &Arc<CpObjectId>,
    ids: RequestIds,
    mut call: SingleCall<bool>,
) -> Result<bool> {
    let mut failures = 4;
    let cancelling = async {
        loop {
            end_wait(object_id, ids).await;
            back_off(&mut failures).await;
        }
    };
    tokio::select! {
        result = &mut call => result,
        never = cancelling => never,
    }
}

/// A new request with the same owner id cancels that owner's wait. This one asks for more permits
/// than there can be, so that it takes none.
async fn end_wait(object_id: &Arc<CpObjectId>, ids: RequestIds) {
    let ids = RequestIds { invocation: Uuid::new_v4(), ..ids };
    // A repeat of a request that finds too few permits does no harm.
    let acquire = || object_id.acquire(ids, i32::MAX, NO_WAIT).urgent();
    if let Ok(true) = retry_release(&object_id.cluster, None, acquire, |_| false).await {
        drop(HeldPermits::new(object_id, None, i32::MAX));
    }
}
