//! The future that every operation returns.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use futures_util::future::BoxFuture;

use super::invocation::{Invocation, Reclassify};
use super::shortcut::{self, Local, Shortcut};
use super::{Cluster, Incoming, LateField, Target, deadline};
use crate::error::{Error, ErrorKind, Result};
use crate::network::Lane;
use crate::protocol::Message;

/// Reads a call's result out of its reply.
pub(crate) type Decode<T> = fn(&Message, Incoming<'_>) -> Result<T>;

/// A call to the cluster, and the future of its result.
///
/// Its arguments are already serialized, so it borrows nothing and can go to `tokio::spawn` as it
/// is. It sends nothing until it is polled.
///
/// # Cancel safety
/// A call may be dropped at any time. If it has not been sent, it never will be. If it has, it may
/// still take effect, and whatever its reply grants, such as a lock, is released.
#[must_use = "a call sends nothing until it is awaited"]
pub struct Call<T>(State<T>);

#[allow(clippy::large_enum_variant, reason = "the common case must not allocate")]
enum State<T> {
    Single(Invocation, Decode<T>),
    /// Another call, whose result is converted.
    Converted(Box<dyn Convert<T>>),
    Composite(BoxFuture<'static, Result<T>>),
    Local(Local<T>),
    Failed(Error),
    Spent,
}

impl<T: Send + 'static> Call<T> {
    /// Limits this call to `timeout` from its first poll, whatever it waits for, in place of the
    /// client's [`call_timeout`](crate::ClientBuilder::call_timeout).
    ///
    /// Unlike `tokio::time::timeout`, the error tells a call that changed nothing
    /// ([`Timeout`](crate::ErrorKind::Timeout)) from one that may have
    /// ([`OutcomeUnknown`](crate::ErrorKind::OutcomeUnknown)).
    pub fn timeout(mut self, timeout: Duration) -> Self {
        if let State::Local(local) = &mut self.0 {
            local.limit = Some(timeout);
            return self;
        }
        if self.invocation().is_some_and(|invocation| invocation.limit_to(timeout)) {
            return self;
        }
        Self::composite(deadline::within(timeout, self))
    }

    /// Passes the result through `convert`, which is dropped when the call ends in any way. A
    /// single request stays one.
    pub(crate) fn and_then<U>(
        self,
        convert: impl FnOnce(T) -> Result<U> + Send + 'static,
    ) -> Call<U> {
        Call(State::Converted(Box::new(Converted { call: self, convert: Some(convert) })))
    }

    /// Runs `ended` when the call ends in any way, unless it was never polled. Its argument tells
    /// whether a member may yet run the call. A single request stays one.
    pub(crate) fn on_end(self, ended: impl FnOnce(bool) + Send + 'static) -> Self {
        Self(State::Converted(Box::new(Watched { call: self, polled: false, ended: Some(ended) })))
    }
}

impl<T> Call<T> {
    pub(super) fn single(invocation: Invocation, decode: Decode<T>) -> Self {
        Self(State::Single(invocation, decode))
    }

    /// A call with logic of its own, such as several requests.
    pub(crate) fn composite(steps: impl Future<Output = Result<T>> + Send + 'static) -> Self {
        Self(State::Composite(Box::pin(steps)))
    }

    /// A call that tries `shortcut` when it is first polled, and allocates nothing itself.
    pub(crate) fn local(cluster: &Cluster, shortcut: Arc<dyn Shortcut<T>>) -> Self {
        Self(State::Local(Local { cluster: cluster.clone(), shortcut, limit: None }))
    }

    /// A call that was refused before anything was sent.
    pub(crate) fn failed(error: Error) -> Self {
        Self(State::Failed(error))
    }

    /// The call that `prepare` makes, or one that gives its error.
    pub(crate) fn unless_failed(prepare: impl FnOnce() -> Result<Self>) -> Self {
        prepare().unwrap_or_else(Self::failed)
    }

    /// A call that has given its result.
    pub(crate) fn spent() -> Self {
        Self(State::Spent)
    }

    /// Routes a single request other than by its key.
    pub(crate) fn to(self, target: Target) -> Self {
        self.edit(|invocation| invocation.target = target)
    }

    /// Marks a single request as one that others may be waiting for, so that they cannot hold it up.
    pub(crate) fn urgent(self) -> Self {
        self.edit(|invocation| invocation.lane = Lane::Urgent)
    }

    /// Marks a single request as one that the member may hold for `wait`; `MAX` is forever.
    pub(crate) fn waiting(self, wait: Duration) -> Self {
        self.edit(|invocation| (invocation.lane, invocation.wait) = (Lane::Waiting, wait))
    }

    /// Marks a single request as one of a stream's reads, which the member holds until there is news.
    pub(crate) fn standing(self) -> Self {
        self.edit(|invocation| (invocation.lane, invocation.wait) = (Lane::Standing, Duration::MAX))
    }

    /// Marks a single request as one that the member may hold for `wait`, until a queue has an item.
    pub(crate) fn taking(self, wait: Duration) -> Self {
        self.edit(|invocation| (invocation.lane, invocation.wait) = (Lane::Taking, wait))
    }

    /// Lets the reply to a single request be as large as `items` messages.
    pub(crate) fn batch_of(self, items: impl TryInto<u32>) -> Self {
        // One more, for what the reply has beside its items.
        let items = items.try_into().unwrap_or(u32::MAX).saturating_add(1);
        self.edit(|invocation| invocation.reply_items = items)
    }

    /// Keeps a single request going past a short limit of the user's, so that its late reply is read.
    pub(crate) fn outlasting_caller(self) -> Self {
        self.edit(|invocation| invocation.outlasts_caller = true)
    }

    /// Has `reclassify` say what a member's exception means for a single request.
    pub(crate) fn reclassified(self, reclassify: Reclassify) -> Self {
        self.edit(|invocation| invocation.reclassify = Some(reclassify))
    }

    /// Overrides the definition and the user's choice of whether a single request that may have
    /// run is sent again.
    pub(crate) fn repeatable(self, repeatable: bool) -> Self {
        self.edit(|invocation| invocation.repeatable = Some(repeatable))
    }

    /// Lets a single request go on in the background without keeping the client open.
    pub(crate) fn detached(self) -> Self {
        self.edit(|invocation| invocation.cluster = invocation.cluster.detached())
    }

    pub(crate) fn set_field(&mut self, field: &LateField, value: i64) {
        if let Some(invocation) = self.invocation() {
            invocation.set_field(field, value);
        }
    }

    /// Ends a single request if no member can have run it, and tells whether it did.
    pub(crate) fn withdraw(&mut self) -> bool {
        matches!(self.0, State::Failed(_)) || self.invocation().is_some_and(Invocation::withdraw)
    }

    pub(super) fn edit(mut self, change: impl FnOnce(&mut Invocation)) -> Self {
        if let Some(invocation) = self.invocation() {
            change(invocation);
        }
        self
    }

    fn invocation(&mut self) -> Option<&mut Invocation> {
        match &mut self.0 {
            State::Single(invocation, _) => Some(invocation),
            State::Converted(call) => call.invocation(),
            _ => None,
        }
    }
}

impl<T: 'static> Future for Call<T> {
    type Output = Result<T>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<T>> {
        let result = match &mut self.0 {
            State::Single(invocation, decode) => loop {
                let reply = match ready!(invocation.poll_reply(cx)) {
                    Ok(reply) => reply,
                    Err(error) => break Err(error),
                };
                let result = decode(&reply, invocation.cluster.incoming());
                match result.as_ref().err().and_then(Error::missing_schema) {
                    Some(schema) => invocation.hold_for_schema(reply, schema),
                    None => break result,
                }
            },
            State::Converted(call) => ready!(call.poll(cx)),
            State::Composite(steps) => ready!(steps.as_mut().poll(cx)),
            State::Local(local) => {
                ready!(shortcut::poll_turn(cx));
                let Some(result) = local.take() else {
                    *self = local.detour();
                    return self.poll(cx);
                };
                result
            }
            State::Failed(error) => Err(error.clone()),
            State::Spent => Err(spent()),
        };
        self.0 = State::Spent;
        Poll::Ready(result)
    }
}

pub(super) fn spent() -> Error {
    Error::invalid_argument("the call was polled after it had finished")
}

impl<T> fmt::Debug for Call<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").finish_non_exhaustive()
    }
}

trait Convert<U>: Send {
    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<U>>;
    fn invocation(&mut self) -> Option<&mut Invocation>;
}

struct Converted<T, F> {
    call: Call<T>,
    convert: Option<F>,
}

impl<T: 'static, U, F: FnOnce(T) -> Result<U> + Send> Convert<U> for Converted<T, F> {
    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<U>> {
        let value = ready!(Pin::new(&mut self.call).poll(cx))?;
        Poll::Ready(self.convert.take().ok_or_else(spent)?(value))
    }

    fn invocation(&mut self) -> Option<&mut Invocation> {
        self.call.invocation()
    }
}

struct Watched<T, F: FnOnce(bool)> {
    call: Call<T>,
    polled: bool,
    ended: Option<F>,
}

impl<T: 'static, F: FnOnce(bool) + Send> Convert<T> for Watched<T, F> {
    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<T>> {
        self.polled = true;
        let result = ready!(Pin::new(&mut self.call).poll(cx));
        if let Some(ended) = self.ended.take() {
            ended(result.as_ref().is_err_and(|error| {
                matches!(error.kind(), ErrorKind::OutcomeUnknown | ErrorKind::Timeout)
            }));
        }
        Poll::Ready(result)
    }

    fn invocation(&mut self) -> Option<&mut Invocation> {
        self.call.invocation()
    }
}

impl<T, F: FnOnce(bool)> Drop for Watched<T, F> {
    fn drop(&mut self) {
        if let Some(ended) = self.ended.take().filter(|_| self.polled) {
            ended(!self.call.withdraw());
        }
    }
}
