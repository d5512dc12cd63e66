//! One request, from its first send to its reply: routing, the deadline and the rules of retry.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use futures_util::future::BoxFuture;
use tokio::time::{Instant, sleep_until, timeout_at};
use tracing::Span;

use super::backoff::Backoff;
use super::join::sleep_unless_zero;
use super::routes::Forwarding;
use super::{Cluster, Reconnect, Target, deadline, telemetry};
use crate::error::{Error, ErrorKind, Result};
use crate::network::{Lane, Outcome, PendingCall, Submission};
use crate::protocol::{Message, Operation, RequestMessage, Retry, decode_exception};
use crate::serialization::Unsent;

/// As in Java: a few retries at once, then pauses that double up to a second.
const IMMEDIATE_RETRIES: u32 = 4;
const RETRY_BACKOFF: Backoff = Backoff {
    initial: Duration::from_millis(1),
    max: Duration::from_secs(1),
    multiplier: 2.0,
    jitter: 0.1,
};

/// A `long` field of a request that an option of the call sets after encoding.
pub(crate) struct LateField {
    pub(crate) offset: usize,
    /// The sibling request that has the field, if this one lacks it.
    pub(crate) sibling: Option<&'static Operation>,
}

/// Corrects what a member's exception means for one kind of call.
pub(crate) type Reclassify = fn(Error, Retry) -> (Error, Retry);

pub(super) struct Invocation {
    pub(super) cluster: Cluster,
    pub(super) target: Target,
    pub(super) lane: Lane,
    /// How long the call may wait for a lock or an item, on top of the call timeout.
    pub(super) wait: Duration,
    /// Overrides the definition's `retryable` and the user's redo.
    pub(super) repeatable: Option<bool>,
    pub(super) reclassify: Option<Reclassify>,
    /// How many items the reply may hold.
    pub(super) reply_items: u32,
    /// Whether it goes on past a short limit of the user's, so that its late reply is still read.
    pub(super) outlasts_caller: bool,
    /// The user's own limit on this call, which waiting does not extend.
    limit: Option<Duration>,
    operation: &'static Operation,
    state: State,
    deadline: Option<Instant>,
    sent_at: Option<Instant>,
    failures: u32,
    last_failure: Option<Error>,
    may_have_run: bool,
    span: Span,
}

enum State {
    /// Not yet polled; the schemas must reach the cluster first.
    New(RequestMessage, Vec<Unsent>),
    Ready(RequestMessage),
    /// Waiting for schemas, a link or a backoff. The future gives `None` at the deadline.
    Paused(RequestMessage, BoxFuture<'static, Option<Result<()>>>),
    InFlight(PendingCall),
    /// Waiting for a schema that the reply cannot be read without.
    Answered(BoxFuture<'static, Result<Message>>),
    Done,
}

impl Invocation {
    pub(super) fn new(cluster: Cluster, request: RequestMessage, schemas: Vec<Unsent>) -> Self {
        Self {
            cluster,
            target: request.key_hash().map_or(Target::Any, Target::Key),
            lane: Lane::Normal,
            wait: Duration::ZERO,
            repeatable: None,
            reclassify: None,
            reply_items: 1,
            outlasts_caller: false,
            limit: None,
            operation: request.operation(),
            state: State::New(request, schemas),
            deadline: None,
            sent_at: None,
            failures: 0,
            last_failure: None,
            may_have_run: false,
            span: Span::none(),
        }
    }

    /// Does nothing once the call has been polled.
    pub(super) fn set_field(&mut self, field: &LateField, value: i64) {
        if let State::New(request, _) = &mut self.state {
            if let Some(sibling) = field.sibling {
                request.widen(sibling, field.offset + size_of::<i64>());
                self.operation = sibling;
            }
            request.set_long(field.offset, value);
        }
    }

    /// Does nothing once the call has been polled.
    #[cfg(feature = "jcache")]
    pub(super) fn set_last_field(&mut self, value: &crate::protocol::Data) {
        if let State::New(request, _) = &mut self.state {
            request.set_last_field(value);
        }
    }

    /// Tells whether it was in time to take effect.
    pub(super) fn limit_to(&mut self, limit: Duration) -> bool {
        let is_new = matches!(self.state, State::New(..));
        if is_new {
            self.limit = Some(limit);
        }
        is_new
    }

    /// Gives `reply` again once its schema is fetched, within what is left of the user's limit. If
    /// that fails for want of a member, the call has still run, and the error must not invite a repeat.
    pub(super) fn hold_for_schema(&mut self, reply: Message, schema: i64) {
        let (limit, name, is_idempotent) =
            (self.limit.zip(self.deadline), self.operation.name, self.is_idempotent());
        let cluster = self.cluster.clone();
        self.may_have_run = true;
        self.state = State::Answered(Box::pin(async move {
            let fetch = cluster.fetch_schema(schema);
            let result = match limit {
                Some((limit, deadline)) => timeout_at(deadline, fetch)
                    .await
                    .unwrap_or_else(|_| Err(deadline::timed_out(name, limit, false))),
                None => fetch.await,
            };
            result.map(|()| reply).map_err(|error| match error.kind() {
                ErrorKind::Timeout | ErrorKind::Connection if !is_idempotent => error
                    .context(format_args!("{name} ran, but its result is unknown"))
                    .with_kind(ErrorKind::OutcomeUnknown),
                _ => error,
            })
        }));
    }

    /// Ends the call if no member can have run it, and tells whether it did.
    pub(super) fn withdraw(&mut self) -> bool {
        let unseen = !self.may_have_run
            && match &mut self.state {
                State::InFlight(pending) => pending.withdraw(),
                _ => true,
            };
        if unseen {
            self.state = State::Done;
        }
        unseen
    }

    pub(super) fn poll_reply(&mut self, cx: &mut Context<'_>) -> Poll<Result<Message>> {
        loop {
            if let State::InFlight(pending) = &mut self.state {
                let (request, outcome) = ready!(Pin::new(&mut *pending).poll(cx));
                let (cause, retry) = match outcome {
                    Outcome::Reply(reply) if !reply.is_error() => {
                        self.state = State::Done;
                        return Poll::Ready(Ok(reply));
                    }
                    Outcome::Reply(exception) => {
                        let (cause, retry) = decode_exception(&exception);
                        match self.reclassify {
                            Some(reclassify) => reclassify(cause, retry),
                            None if self.cluster.will_create(&cause) => (cause, Retry::Always),
                            None => (cause, retry),
                        }
                    }
                    Outcome::Oversized(cause) => (
                        cause.context(format_args!(
                            "{} ran, but its reply was refused",
                            self.operation.name
                        )),
                        Retry::Never,
                    ),
                    Outcome::Lost { cause, sent } => {
                        let cause = cause.context(format_args!(
                            "connection to {}",
                            pending.connection().address()
                        ));
                        (cause, if sent { Retry::IfRetryable } else { Retry::Always })
                    }
                    Outcome::Expired { sent } => {
                        let silence = format!("no reply from {}", pending.connection().address());
                        self.last_failure = Some(Error::new(ErrorKind::Timeout, silence));
                        self.may_have_run |= sent;
                        self.state = State::Done;
                        return Poll::Ready(Err(self.timed_out()));
                    }
                };
                self.state = State::Done;
                self.state = self.retry(request, cause, retry)?;
            }
            self.state = match std::mem::replace(&mut self.state, State::Done) {
                State::New(request, schemas) => self.begin(request, schemas),
                State::Ready(request) => self.send(request, cx)?,
                State::Paused(request, mut pause) => match pause.as_mut().poll(cx) {
                    Poll::Ready(Some(result)) => result.map(|()| State::Ready(request))?,
                    Poll::Ready(None) => return Poll::Ready(Err(self.timed_out())),
                    Poll::Pending => {
                        self.state = State::Paused(request, pause);
                        return Poll::Pending;
                    }
                },
                State::Answered(mut reply) => {
                    let polled = reply.as_mut().poll(cx);
                    if polled.is_pending() {
                        self.state = State::Answered(reply);
                    }
                    return polled;
                }
                State::InFlight(_) | State::Done => return Poll::Ready(Err(super::call::spent())),
            };
            if matches!(self.state, State::InFlight(_)) {
                return Poll::Pending;
            }
        }
    }

    fn begin(&mut self, request: RequestMessage, schemas: Vec<Unsent>) -> State {
        // With that feature, the user's call has one span for all its requests.
        if !cfg!(feature = "opentelemetry") {
            self.span = tracing::trace_span!("call", operation = self.operation.name);
        }
        let timeout = self.timeout();
        self.deadline = Instant::now().checked_add(timeout);
        if schemas.is_empty() {
            return State::Ready(request);
        }
        self.pause(request, |cluster| async move {
            deadline::within(timeout, cluster.send_schemas(schemas)).await
        })
    }

    fn send(&mut self, request: RequestMessage, cx: &Context<'_>) -> Result<State> {
        if self.cluster.is_closed() || (self.lane == Lane::Taking && self.cluster.is_closing()) {
            return Err(self.closed());
        }
        let routes = self.cluster.shared().routes.load();
        let forwarding = if self.is_idempotent() || self.may_redo() {
            Forwarding::Allowed
        } else {
            Forwarding::Avoided
        };
        let Some((connection, partition)) = routes.select(&self.target, forwarding)? else {
            // Nobody would try a release in the background again.
            let is_release = self.lane == Lane::Urgent && self.cluster.is_detached();
            if routes.is_connected() {
                self.last_failure = Some(Error::new(
                    ErrorKind::Connection,
                    "there is no connection to the key's owner",
                ));
            } else if self.cluster.options().reconnect == Reconnect::FailFast && !is_release {
                let kind =
                    if self.in_doubt() { ErrorKind::OutcomeUnknown } else { ErrorKind::Connection };
                return Err(routes.offline_error().with_kind(kind));
            }
            let target = self.target.clone();
            return Ok(self.pause(request, move |cluster| async move {
                let changed = cluster.routes_changed();
                if matches!(cluster.routes().select(&target, forwarding), Ok(None)) {
                    changed.await;
                }
                Ok(())
            }));
        };
        if !self.operation.retryable && self.repeatable != Some(true) {
            deadline::note_write();
        }
        telemetry::note_request(&self.cluster, connection);
        let mut deadline = self.deadline;
        if self.lane.is_held() && self.limit.is_none() {
            self.sent_at = Some(Instant::now());
            deadline = deadline.and_then(|deadline| deadline.checked_add(self.wait));
        }
        let call = Submission {
            request,
            partition,
            lane: self.lane,
            deadline,
            reply_items: self.reply_items,
            backup_acks: self.cluster.options().limits.backup_acks
                && self.lane == Lane::Normal
                && partition >= 0
                && routes.hears_all_backups(),
        };
        Ok(State::InFlight(Arc::clone(connection).submit(call, cx.waker())))
    }

    fn retry(&mut self, request: RequestMessage, cause: Error, retry: Retry) -> Result<State> {
        self.may_have_run |= retry == Retry::IfRetryable;
        let name = self.operation.name;
        if retry == Retry::Never {
            return Err(cause);
        }
        if cause.kind() == ErrorKind::Closed {
            return Err(self.closed());
        }
        let bound = matches!(&self.target, Target::Connection(connection) if !connection.is_open());
        let redo = self.may_redo() && !bound;
        if retry == Retry::IfRetryable && !self.is_idempotent() && !redo {
            return Err(cause
                .context(format_args!("{name} may or may not have run"))
                .with_kind(ErrorKind::OutcomeUnknown));
        }
        if bound {
            return Err(cause.context(name).with_kind(ErrorKind::Connection));
        }

        if let Some(sent_at) = self.sent_at.take() {
            // Time spent waiting for a lock or an item is not time spent failing.
            let waited = sent_at.elapsed().min(self.wait);
            self.deadline = self.deadline.and_then(|deadline| deadline.checked_add(waited));
        }
        tracing::debug!(parent: &self.span, operation = name, %cause, "retrying");
        telemetry::note_retry(Some(&cause));
        self.cluster.shared().retries.fetch_add(1, Ordering::Relaxed);
        self.last_failure = Some(cause);
        self.failures = self.failures.saturating_add(1);
        let pause = RETRY_BACKOFF.pause(self.failures.saturating_sub(IMMEDIATE_RETRIES));
        Ok(self.pause(request, move |_| async move {
            sleep_unless_zero(pause).await;
            Ok(())
        }))
    }

    /// Holds the request back until `step` is done, the deadline passes or the client closes.
    fn pause<F>(&self, request: RequestMessage, step: impl FnOnce(Cluster) -> F) -> State
    where
        F: Future<Output = Result<()>> + Send + 'static,
    {
        let (cluster, deadline) = (self.cluster.detached(), self.deadline);
        let step = step(cluster.clone());
        let pause = async move {
            if deadline.is_some_and(|deadline| deadline <= Instant::now()) {
                return None;
            }
            tokio::select! {
                biased;
                // Sending then fails, with the right words.
                () = cluster.closed() => Some(Ok(())),
                result = step => Some(result),
                () = async { sleep_until(deadline.unwrap_or_else(Instant::now)).await }, if deadline.is_some() => None,
            }
        };
        State::Paused(request, Box::pin(pause))
    }

    fn timeout(&self) -> Duration {
        let usual = self.cluster.options().call_timeout;
        let least = if self.outlasts_caller { usual } else { Duration::ZERO };
        self.limit.unwrap_or_else(|| deadline::enclosing().unwrap_or(usual).max(least))
    }

    /// Whether the user chose to risk running it twice.
    fn may_redo(&self) -> bool {
        self.repeatable.is_none() && self.cluster.options().redo
    }

    /// Whether running twice does no harm.
    fn is_idempotent(&self) -> bool {
        self.repeatable.unwrap_or(self.operation.retryable)
    }

    fn in_doubt(&self) -> bool {
        self.may_have_run && !self.is_idempotent()
    }

    fn closed(&self) -> Error {
        let error = self.cluster.why_closed();
        if self.in_doubt() {
            error.context(format_args!("{} may or may not have run", self.operation.name))
        } else {
            error
        }
    }

    fn timed_out(&mut self) -> Error {
        let error = deadline::timed_out(self.operation.name, self.timeout(), self.in_doubt());
        match self.cluster.routes().outage.clone().or(self.last_failure.take()) {
            Some(cause) => cause.context(&error).with_kind(error.kind()),
            None => error,
        }
    }
}
