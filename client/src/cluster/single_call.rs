//! A call of exactly one request, and the settings that only such a call has.

use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use super::call::Decode;
use super::invocation::{Invocation, Reclassify};
use super::{AnyCall, Call, LateField, Target};
use crate::error::{Error, Result};
use crate::network::Lane;

/// A [`Call`] that is known to be one request, or to have failed before it was encoded.
///
/// Routing, lanes and retry rules belong to a request, so they are set here and not on `Call`. There
/// is no way back from a `Call`, which may be a composite one.
#[must_use = "a call sends nothing until it is awaited"]
pub(crate) struct SingleCall<T>(Call<T>);

impl<T> SingleCall<T> {
    pub(super) fn new(invocation: Invocation, decode: Decode<T>) -> Self {
        Self(Call::single(invocation, decode))
    }

    pub(crate) fn failed(error: Error) -> Self {
        Self(Call::failed(error))
    }

    /// The call that `prepare` makes, or one that gives its error.
    pub(crate) fn unless_failed(prepare: impl FnOnce() -> Result<Self>) -> Self {
        prepare().unwrap_or_else(Self::failed)
    }

    /// Routes the request other than by its key.
    pub(crate) fn to(self, target: Target) -> Self {
        self.edit(|invocation| invocation.target = target)
    }

    /// Marks the request as one that others may be waiting for, so that they cannot hold it up.
    pub(crate) fn urgent(self) -> Self {
        self.edit(|invocation| invocation.lane = Lane::Urgent)
    }

    /// Marks the request as one that the member may hold for `wait`; `MAX` is forever.
    pub(crate) fn waiting(self, wait: Duration) -> Self {
        self.edit(|invocation| (invocation.lane, invocation.wait) = (Lane::Waiting, wait))
    }

    /// Marks the request as a long poll, which the member holds until it has something to send.
    pub(crate) fn long_poll(self) -> Self {
        self.edit(|invocation| (invocation.lane, invocation.wait) = (Lane::LongPoll, Duration::MAX))
    }

    /// Marks the request as one that the member may hold for `wait`, until a queue has an item.
    pub(crate) fn taking(self, wait: Duration) -> Self {
        self.edit(|invocation| (invocation.lane, invocation.wait) = (Lane::Taking, wait))
    }

    /// Lets the reply be as large as `items` messages.
    pub(crate) fn batch_of(self, items: impl TryInto<u32>) -> Self {
        // One more, for what the reply has beside its items.
        let items = items.try_into().unwrap_or(u32::MAX).saturating_add(1);
        self.edit(|invocation| invocation.reply_items = items)
    }

    /// Keeps the request going past a short timeout of the user's, so that its late reply is read.
    pub(crate) fn outlasting_caller(self) -> Self {
        self.edit(|invocation| invocation.outlasts_caller = true)
    }

    /// Has `reclassify` say what a member's exception means for the request.
    pub(crate) fn reclassified(self, reclassify: Reclassify) -> Self {
        self.edit(|invocation| invocation.reclassify = Some(reclassify))
    }

    /// Says whether the request is sent again if it may have run, whatever its definition's
    /// `retryable` and the user's redo say.
    pub(crate) fn repeatable(self, repeatable: bool) -> Self {
        self.edit(|invocation| invocation.repeatable = Some(repeatable))
    }

    /// Lets the request go on in the background without keeping the client open.
    pub(crate) fn detached(self) -> Self {
        self.edit(|invocation| invocation.cluster = invocation.cluster.detached())
    }

    pub(crate) fn set_field(&mut self, field: &LateField, value: i64) {
        if let Some(invocation) = self.0.invocation() {
            invocation.set_field(field, value);
        }
    }

    /// Sets the nullable `Data` that ends the request, which must be null so far.
    #[cfg(feature = "jcache")]
    pub(crate) fn with_last_field(self, value: &crate::protocol::Data) -> Self {
        self.edit(|invocation| invocation.set_last_field(value))
    }

    /// Ends the call if no member can have run it, and tells whether it did.
    pub(crate) fn withdraw(&mut self) -> bool {
        self.0.withdraw()
    }

    /// Sets the timeout of a call that has not been polled, as [`Call::timeout`] does.
    pub(crate) fn timeout(self, timeout: Duration) -> Self {
        self.edit(|invocation| {
            invocation.limit_to(timeout);
        })
    }

    /// A call that has failed or finished has no request left to change.
    fn edit(mut self, change: impl FnOnce(&mut Invocation)) -> Self {
        if let Some(invocation) = self.0.invocation() {
            change(invocation);
        }
        self
    }
}

impl<T: Send + 'static> SingleCall<T> {
    /// As [`Call::and_then`].
    pub(crate) fn and_then<U>(
        self,
        convert: impl FnOnce(T) -> Result<U> + Send + 'static,
    ) -> SingleCall<U> {
        SingleCall(self.0.and_then(convert))
    }
}

impl<T: Send + 'static> AnyCall for SingleCall<T> {
    fn refused(error: Error) -> Self {
        Self::failed(error)
    }

    fn on_end(self, ended: impl FnOnce(bool) + Send + 'static) -> Self {
        Self(self.0.on_end(ended))
    }
}

impl<T> From<SingleCall<T>> for Call<T> {
    fn from(call: SingleCall<T>) -> Self {
        call.0
    }
}

impl<T: 'static> Future for SingleCall<T> {
    type Output = Result<T>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<T>> {
        Pin::new(&mut self.0).poll(cx)
    }
}
