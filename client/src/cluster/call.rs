//! The future that every operation returns.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use futures_util::future::BoxFuture;

use super::cached::{self, CacheHit, CachedResult};
use super::invocation::Invocation;
use super::telemetry::{Observation, Observed};
use super::{Cluster, Incoming, deadline};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Message;

/// Reads a call's result out of its reply.
pub(crate) type Decode<T> = fn(&Message, Incoming<'_>) -> Result<T>;

/// A call to the cluster, and the future of its result.
///
/// Its arguments are already serialized, so it borrows nothing and can go to `tokio::spawn` as it
/// is. It sends nothing until it is polled.
///
/// ```no_run
/// use std::time::Duration;
///
/// async fn two_at_once(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<()> {
///     let apples = stock.get("apples").timeout(Duration::from_secs(1));
///     let (apples, pears) = tokio::try_join!(apples, stock.get("pears"))?;
///     println!("{apples:?} {pears:?}");
///     Ok(())
/// }
/// ```
///
/// # Cancel safety
/// A call may be dropped at any time. If it has not been sent, it never will be. If it has, it may
/// still take effect, and whatever its reply grants, such as a lock, is released.
#[doc(alias = "CompletionStage")]
#[must_use = "a call sends nothing until it is awaited"]
pub struct Call<T>(State<T>, Observation);

#[allow(clippy::large_enum_variant, reason = "the common case must not allocate")]
enum State<T> {
    Single(Invocation, Decode<T>),
    /// Another call, whose result is converted.
    Converted(Box<dyn Convert<T>>),
    Composite(BoxFuture<'static, Result<T>>),
    Cached(CacheHit<T>),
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
        if let State::Cached(hit) = &mut self.0 {
            hit.limit = Some(timeout);
            return self;
        }
        if self.invocation().is_some_and(|invocation| invocation.limit_to(timeout)) {
            return self;
        }
        // Outside the limit, so that it sees the timeout.
        let observation = std::mem::take(&mut self.1);
        Self(Self::composite(deadline::within(timeout, self)).0, observation)
    }

    /// Passes the result through `convert`, which is dropped when the call ends in any way.
    pub(crate) fn and_then<U>(
        self,
        convert: impl FnOnce(T) -> Result<U> + Send + 'static,
    ) -> Call<U> {
        Call::new(State::Converted(Box::new(Converted { call: self, convert: Some(convert) })))
    }
}

/// What a [`Call`] and a [`SingleCall`](super::SingleCall) have in common, for code that wraps either.
pub(crate) trait AnyCall: Sized {
    /// A call that was refused before anything was sent.
    fn refused(error: Error) -> Self;

    /// Runs `ended` when the call ends in any way, unless it was never polled. Its argument tells
    /// whether a member may yet run the call.
    fn on_end(self, ended: impl FnOnce(bool) + Send + 'static) -> Self;
}

impl<T: Send + 'static> AnyCall for Call<T> {
    fn refused(error: Error) -> Self {
        Self::failed(error)
    }

    fn on_end(self, ended: impl FnOnce(bool) + Send + 'static) -> Self {
        Self::new(State::Converted(Box::new(Watched {
            call: self,
            polled: false,
            ended: Some(ended),
        })))
    }
}

impl<T> Call<T> {
    fn new(state: State<T>) -> Self {
        Self(state, Observation::default())
    }

    pub(super) fn single(invocation: Invocation, decode: Decode<T>) -> Self {
        Self::new(State::Single(invocation, decode))
    }

    /// A call with logic of its own, such as several requests.
    pub(crate) fn composite(steps: impl Future<Output = Result<T>> + Send + 'static) -> Self {
        Self::new(State::Composite(Box::pin(steps)))
    }

    /// A call that gives `result` if that is still valid at the first poll. It allocates nothing.
    #[inline(always)]
    pub(crate) fn cached(cluster: &Cluster, result: CachedResult<T>) -> Self {
        Self::new(State::Cached(CacheHit {
            cluster: cluster.clone_for_thread(),
            result,
            limit: None,
        }))
    }

    /// A call that was refused before anything was sent.
    pub(crate) fn failed(error: Error) -> Self {
        Self::new(State::Failed(error))
    }

    /// The call that `prepare` makes, or one that gives its error.
    pub(crate) fn unless_failed<C: Into<Self>>(prepare: impl FnOnce() -> Result<C>) -> Self {
        prepare().map_or_else(Self::failed, C::into)
    }

    /// A call that has given its result.
    pub(crate) fn spent() -> Self {
        Self::new(State::Spent)
    }

    /// Ends the call if it is known that no member can have run it, and tells whether it did.
    pub(super) fn withdraw(&mut self) -> bool {
        matches!(self.0, State::Failed(_)) || self.invocation().is_some_and(Invocation::withdraw)
    }

    /// The request behind the call, if there is exactly one.
    pub(super) fn invocation(&mut self) -> Option<&mut Invocation> {
        match &mut self.0 {
            State::Single(invocation, _) => Some(invocation),
            State::Converted(call) => call.invocation(),
            _ => None,
        }
    }
}

impl<T> Observed for Call<T> {
    fn observation(&mut self) -> &mut Observation {
        &mut self.1
    }
}

impl<T: 'static> Future for Call<T> {
    type Output = Result<T>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<T>> {
        let Self(state, observation) = &mut *self;
        observation.poll(|| state.poll(cx))
    }
}

impl<T: 'static> State<T> {
    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<T>> {
        let result = match self {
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
            State::Cached(hit) => {
                ready!(cached::poll_budget(cx));
                let Some(result) = hit.value() else {
                    *self = hit.fetch_remote().0;
                    return self.poll(cx);
                };
                result
            }
            State::Failed(error) => Err(error.clone()),
            State::Spent => Err(spent()),
        };
        *self = State::Spent;
        Poll::Ready(result)
    }
}

pub(crate) fn spent() -> Error {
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
