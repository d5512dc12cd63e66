//! The calls of a transactional queue that may wait, which they do within its time limit.

use std::borrow::Borrow;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::time::Instant;

use super::TransactionalQueue;
use super::handles::Part;
use super::session::Unreadable;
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
fn attempts<T: Send + 'static>(
    part: &Part,
    attempt: impl Fn(&Part, i64) -> SingleCall<T> + Send + 'static,
    succeeded: fn(&T) -> bool,
    unreadable: Unreadable,
) -> TryCall<T> {
    let part = part.clone();
    TryCall::composite(move |wait| async move {
        let (began, wait) = (Instant::now(), Wait::begin(wait));
        loop {
            let step =
                wait.step().min(began.elapsed().max(FIRST_WAIT)).min(part.session.time_left());
            let result = part.in_turn(attempt(&part, millis(step)), unreadable).await?;
            if succeeded(&result) || wait.is_over() {
                return Ok(result);
            }
        }
    })
}

/// A request that `$fields` complete, with the fields that every one has.
macro_rules! request {
    ($request:ident { $($field:tt)* } in $part:ident) => {
        &$request {
            name: &$part.object.name,
            txn_id: $part.session.id(),
            thread_id: $part.session.owner(),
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
        let item = self.part.object.cluster.serialize(item);
        let attempt = move |part: &Part, timeout| {
            SingleCall::unless_failed(|| {
                let (out, item) = (part.object.cluster.outgoing(), item.clone()?);
                let offer = out.invoke(request!(Offer { item: out.reuse(&item), timeout } in part));
                Ok(offer.and_then(|offered| Ok(offered.response)))
            })
        };
        attempts(&self.part, attempt, |accepted| *accepted, Unreadable::Harmless)
    }

    /// The item at the head, which stays there.
    pub fn peek(&self) -> TryCall<Option<T>>
    where
        T: FromData,
    {
        let attempt = |part: &Part, timeout| {
            let out = part.object.cluster.outgoing();
            out.call(request!(Peek { timeout } in part), |reply, values| {
                values.optional(PeekResponse::decode(reply)?.response.as_ref())
            })
        };
        attempts(&self.part, attempt, Option::is_some, Unreadable::Harmless)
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
        let attempt = |part: &Part, timeout| {
            part.object
                .cluster
                .outgoing()
                .call(request!(Poll { timeout } in part), |reply, values| {
                    values.optional(PollResponse::decode(reply)?.response.as_ref())
                })
        };
        attempts(&self.part, attempt, Option::is_some, Unreadable::LosesItem)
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
