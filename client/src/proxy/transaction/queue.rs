//! The calls of a transactional queue that may wait, which they do within its time limit.

use std::borrow::Borrow;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::time::Instant;

use super::TransactionalQueue;
use super::object::TransactionalObject;
use super::session::OnDecodeError;
use crate::cluster::{Call, SingleCall};
use crate::protocol::Response;
use crate::protocol::codec::transactional_queue::{Offer, Peek, PeekResponse, Poll, PollResponse};
use crate::proxy::TryCall;
use crate::proxy::arguments::{millis, present};
use crate::proxy::wait::Wait;
use crate::serialization::{FromData, ToData};

/// Nothing interrupts a member's wait, and a rollback must come after it. So each wait is as long
/// as those before it together: a dropped call holds up the rollback by no more than it had waited,
/// and a long one comes to keep its place among the other waiters.
const FIRST_WAIT: Duration = Duration::from_millis(500);

/// Makes an `attempt`, which gets its milliseconds, until one `succeeded` or time is up.
fn repeat_while_waiting<T: Send + 'static>(
    txn: &TransactionalObject,
    attempt: impl Fn(&TransactionalObject, i64) -> SingleCall<T> + Send + 'static,
    succeeded: fn(&T) -> bool,
    on_decode_error: OnDecodeError,
) -> TryCall<T> {
    let txn = txn.clone();
    TryCall::composite(move |wait| async move {
        let (began, wait) = (Instant::now(), Wait::start(wait));
        loop {
            let request_wait = wait
                .for_next_request()
                .min(began.elapsed().max(FIRST_WAIT))
                .min(txn.session.time_left());
            let result =
                txn.invoke_with(attempt(&txn, millis(request_wait)), on_decode_error).await?;
            if succeeded(&result) || wait.is_over() {
                return Ok(result);
            }
        }
    })
}

/// A request that `$fields` complete, with the fields that every one has.
macro_rules! request {
    ($request:ident { $($field:tt)* } in $txn:ident) => {
        &$request {
            name: &$txn.object.name,
            txn_id: $txn.session.id(),
            thread_id: $txn.session.owner(),
            $($field)*
        }
    };
}

#[blocking_api]
impl<T: Send + 'static> TransactionalQueue<T> {
    /// Adds `item` at the tail if there is room, and tells whether it did.
    pub fn offer<Q>(&self, item: &Q) -> TryCall<bool>
    where
        T: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        let item = self.txn.object.cluster.serialize(item);
        let attempt = move |txn: &TransactionalObject, timeout| {
            SingleCall::unless_failed(|| {
                let (out, item) = (txn.object.cluster.outgoing(), item.clone()?);
                let offer = out.invoke(request!(Offer { item: out.reuse(&item), timeout } in txn));
                Ok(offer.and_then(|offered| Ok(offered.response)))
            })
        };
        repeat_while_waiting(&self.txn, attempt, |accepted| *accepted, OnDecodeError::Continue)
    }

    /// The item at the head, which stays there.
    pub fn peek(&self) -> TryCall<Option<T>>
    where
        T: FromData,
    {
        let attempt = |txn: &TransactionalObject, timeout| {
            let out = txn.object.cluster.outgoing();
            out.call(request!(Peek { timeout } in txn), |reply, values| {
                values.optional(PeekResponse::decode(reply)?.response.as_ref())
            })
        };
        repeat_while_waiting(&self.txn, attempt, Option::is_some, OnDecodeError::Continue)
    }

    /// Takes the item at the head, if there is one.
    ///
    /// # Errors
    /// [`Serialization`](crate::ErrorKind::Serialization) if the item is not a `T`. The transaction
    /// can then only roll back, which puts the item back.
    pub fn poll(&self) -> TryCall<Option<T>>
    where
        T: FromData,
    {
        let attempt = |txn: &TransactionalObject, timeout| {
            txn.object
                .cluster
                .outgoing()
                .call(request!(Poll { timeout } in txn), |reply, values| {
                    values.optional(PollResponse::decode(reply)?.response.as_ref())
                })
        };
        repeat_while_waiting(&self.txn, attempt, Option::is_some, OnDecodeError::Abort)
    }

    /// Takes the item at the head, and waits for one up to the transaction's time limit. Its errors
    /// are those of [`poll`](Self::poll).
    pub fn take(&self) -> Call<T>
    where
        T: FromData,
    {
        let poll = self.poll().wait(Duration::MAX);
        Call::composite(async { present(poll.await?) })
    }
}
