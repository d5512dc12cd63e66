//! The span and the measurements of each call that a user makes.
//!
//! `#[blocking_api]` gives an [`Observation`] to every call that a public method returns. It starts
//! at the first poll, unless that comes from within another call or from the client's own tasks.
//! So the client may use its public methods, and the user's call still has just one span.

#[cfg(feature = "metrics")]
pub(crate) mod measure;
mod scope;
mod span;
mod subject;

use std::sync::Arc;
use std::task::Poll;

use tracing::Span;

use self::scope::Notes;
pub(crate) use self::scope::{as_user, as_user_async, on_behalf_of_caller, unobserved};
pub(crate) use self::scope::{note_query, note_request, note_retry};
pub(super) use self::subject::ClientState;
pub(crate) use self::subject::{HasSubject, NoSubject, Subject, subject};
use crate::error::{Error, Result};

/// Without either feature, all of this module is optimized away.
const IS_BUILT: bool = cfg!(any(feature = "metrics", feature = "opentelemetry"));

/// A call or a stream that holds an [`Observation`].
#[diagnostic::on_unimplemented(note = "build the type with `call_with_options!`, or on a `Call`")]
pub(crate) trait Observed {
    fn observation(&mut self) -> &mut Observation;
}

/// The telemetry of one call. It is empty if there is neither a subscriber nor a recorder.
#[derive(Default)]
pub(crate) struct Observation(Option<Box<Record>>);

/// Reports the call when it is dropped.
struct Record {
    operation: &'static str,
    structure: Option<Arc<str>>,
    /// Before the start, the span in which the call was made. After it, the call's own.
    span: Span,
    notes: Arc<Notes>,
    started: Option<std::time::Instant>,
    outcome: Outcome,
}

enum Outcome {
    /// It was dropped before its end.
    Cancelled,
    Succeeded,
    Failed(Error),
    /// A closure of the user's gave an error.
    FailedInClosure,
}

/// An error that a call can end with.
pub(crate) trait CallError {
    /// The client's error, unless this is one of the user's own.
    fn of_client(&self) -> Option<&Error>;
}

impl CallError for Error {
    fn of_client(&self) -> Option<&Error> {
        Some(self)
    }
}

impl Observation {
    #[inline]
    pub(crate) fn new<'a>(operation: &'static str, subject: impl FnOnce() -> Subject<'a>) -> Self {
        let is_wanted = (span::is_wanted() || is_recording()) && scope::is_users();
        Self(is_wanted.then(|| Record::new(operation, subject())))
    }

    /// Polls the call.
    #[inline]
    pub(crate) fn poll<T, E: CallError>(
        &mut self,
        poll: impl FnOnce() -> Poll<Result<T, E>>,
    ) -> Poll<Result<T, E>> {
        let Some(record) = self.started() else { return poll() };
        let polled = record.enter(poll);
        if let Poll::Ready(result) = &polled {
            record.outcome = result.as_ref().map_or_else(Outcome::failed, |_| Outcome::Succeeded);
            self.0 = None;
        }
        polled
    }

    /// Polls a stream that counts as one call. It has failed if any of its items is an error.
    #[inline]
    pub(crate) fn poll_next<T>(
        &mut self,
        poll: impl FnOnce() -> Poll<Option<Result<T>>>,
    ) -> Poll<Option<Result<T>>> {
        let Some(record) = self.started() else { return poll() };
        let polled = record.enter(poll);
        match &polled {
            Poll::Ready(Some(Err(error))) => record.outcome = Outcome::failed(error),
            Poll::Ready(None) => {
                if matches!(record.outcome, Outcome::Cancelled) {
                    record.outcome = Outcome::Succeeded;
                }
                self.0 = None;
            }
            _ => {}
        }
        polled
    }

    #[inline]
    fn started(&mut self) -> Option<&mut Record> {
        if !IS_BUILT {
            return None;
        }
        if self.0.as_ref()?.started.is_none() {
            self.start();
        }
        self.0.as_deref_mut()
    }

    fn start(&mut self) {
        match &mut self.0 {
            Some(record) if scope::is_users() => {
                record.started = Some(std::time::Instant::now());
                record.span =
                    span::open(record.operation, record.structure.as_deref(), &record.span);
                record.notes.lock().span = record.span.clone();
            }
            _ => self.0 = None,
        }
    }
}

impl Record {
    fn new(operation: &'static str, subject: Subject<'_>) -> Box<Self> {
        Box::new(Self {
            operation,
            structure: subject.structure,
            span: if span::is_wanted() { Span::current() } else { Span::none() },
            notes: Notes::new(subject.cluster),
            started: None,
            outcome: Outcome::Cancelled,
        })
    }

    fn enter<R>(&self, poll: impl FnOnce() -> R) -> R {
        let _entered = self.span.enter();
        scope::within(&self.notes, poll)
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        let Some(_started) = self.started else { return };
        // Work that goes on in the background must not keep the span open.
        let notes = std::mem::take(&mut *self.notes.lock());
        span::close(&self.span, &notes, &self.outcome);
        #[cfg(feature = "metrics")]
        measure::record(self.operation, notes.client.as_deref(), _started.elapsed(), &self.outcome);
    }
}

impl Outcome {
    fn failed(error: &impl CallError) -> Self {
        error.of_client().cloned().map_or(Self::FailedInClosure, Self::Failed)
    }

    /// The error's kind, and never its message, which may quote a key or a value.
    fn error_type(&self) -> Option<String> {
        match self {
            Self::Cancelled | Self::Succeeded => None,
            Self::Failed(error) => Some(format!("{:?}", error.kind())),
            Self::FailedInClosure => Some("Application".to_owned()),
        }
    }
}

#[inline]
fn is_recording() -> bool {
    #[cfg(feature = "metrics")]
    return measure::has_recorder();
    #[cfg(not(feature = "metrics"))]
    false
}
