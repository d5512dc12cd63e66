//! Requests to a sessionless semaphore. Members would apply a repeat twice, so none is made.

use std::sync::Arc;
use std::time::Duration;

use uuid::Uuid;

use super::caller::{Caller, pause, retry_release};
use super::object::Site;
use super::permits::Share;
use super::seat::{Ids, NOT_AT_ALL};
use super::session::new_owner_id;
use crate::cluster::SingleCall;
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::errors;
use crate::proxy::arguments::millis;

const NO_SESSION: i64 = -1;

/// Members keep nothing of these once the request is answered.
pub(super) fn new_ids() -> Ids {
    Ids { session: NO_SESSION, owner: new_owner_id(), invocation: Uuid::new_v4() }
}

/// Sends a request, unless the caller leaves first.
pub(super) async fn once<T: 'static>(
    caller: &Caller,
    request: impl FnOnce(Ids) -> SingleCall<T>,
) -> Result<T> {
    caller.unless_left(request(new_ids()).repeatable(false)).await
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
    let left = async {
        tokio::select! {
            error = caller.left() => error,
            () = site.cluster.closing() => Error::closed(),
        }
    };
    let result = tokio::select! {
        biased;
        error = left => if call.withdraw() { Err(error) } else { call_off(site, ids, call).await },
        result = &mut call => result,
    };
    match result {
        Err(error) if error.code() == Some(errors::WAIT_KEY_CANCELLED_EXCEPTION) => Ok(false),
        Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
            caller.dismiss(error.clone());
            end_wait(site, ids).await;
            Err(error)
        }
        result => result,
    }
}

/// Ends the wait again and again until `call` is answered, as its request may be the later to come.
async fn call_off(site: &Arc<Site>, ids: Ids, mut call: SingleCall<bool>) -> Result<bool> {
    let mut failures = 4;
    let ending = async {
        loop {
            end_wait(site, ids).await;
            pause(&mut failures).await;
        }
    };
    tokio::select! {
        result = &mut call => result,
        never = ending => never,
    }
}

/// Any other request of an owner's ends its wait. This one asks for more than can be free.
async fn end_wait(site: &Arc<Site>, ids: Ids) {
    let ids = Ids { invocation: Uuid::new_v4(), ..ids };
    // A repeat of a request that finds too few permits does no harm.
    let acquire = || site.acquire(ids, i32::MAX, NOT_AT_ALL).urgent();
    if let Ok(true) = retry_release(&site.cluster, None, acquire, |_| false).await {
        drop(Share::new(site, None, i32::MAX));
    }
}
