//! What the checks work on: calls with their times and outcomes, and what befell the cluster.

use std::fmt;
use std::time::{Duration, Instant};

/// Tells the time since the start of a round.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock(Instant);

impl Clock {
    pub(crate) fn start() -> Self {
        Self(Instant::now())
    }

    pub(crate) fn now(self) -> Duration {
        self.0.elapsed()
    }

    pub(crate) fn since(self, start: Duration) -> Span {
        Span { start, end: self.now() }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Span {
    pub(crate) start: Duration,
    pub(crate) end: Duration,
}

impl Span {
    /// The same start, and no end.
    pub(crate) fn open_ended(self) -> Self {
        Self { end: Duration::MAX, ..self }
    }

    pub(crate) fn overlaps(self, other: Option<Self>) -> bool {
        other.is_some_and(|other| self.start <= other.end && other.start <= self.end)
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.4}..{:.4}", self.start.as_secs_f64(), self.end.as_secs_f64())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome<T> {
    Ok(T),
    /// The error says that the call changed nothing.
    Failed,
    /// The error says that the call may have run.
    Unknown,
    /// The caller dropped the call, or gave it a deadline that passed.
    Cancelled,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Call<T> {
    pub(crate) span: Span,
    pub(crate) outcome: Outcome<T>,
}

impl<T> Call<T> {
    pub(crate) fn ok(self) -> Option<T> {
        if let Outcome::Ok(result) = self.outcome { Some(result) } else { None }
    }

    pub(crate) fn is_ok(&self) -> bool {
        matches!(self.outcome, Outcome::Ok(_))
    }

    pub(crate) fn is_unanswered(&self) -> bool {
        matches!(self.outcome, Outcome::Unknown | Outcome::Cancelled)
    }

    /// When a member can have run it: an unanswered call may run at any later time.
    pub(crate) fn effect_span(&self) -> Span {
        if self.is_unanswered() { self.span.open_ended() } else { self.span }
    }

    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Call<U> {
        let outcome = match self.outcome {
            Outcome::Ok(result) => Outcome::Ok(convert(result)),
            Outcome::Failed => Outcome::Failed,
            Outcome::Unknown => Outcome::Unknown,
            Outcome::Cancelled => Outcome::Cancelled,
        };
        Call { span: self.span, outcome }
    }
}

/// What happened in a round, as far as it excuses anything. The default excuses nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Disruptions {
    /// A member's process ended, and the others dropped it, within this span.
    pub(crate) member_loss: Option<Span>,
    /// Members send a call again if the member that they passed it to has left.
    pub(crate) members_retry: bool,
    /// There was more than one cluster. Those that merged into another discarded their data.
    pub(crate) split: Option<Span>,
    /// All members were killed, and a new cluster was formed.
    pub(crate) full_restart: Option<Span>,
    /// The cluster was `PASSIVE`.
    pub(crate) passive: Option<Span>,
    /// Requests were held up on their way into a member, by a stall or a pause.
    pub(crate) delay: Option<Span>,
    /// A client lost a connection.
    pub(crate) connection_lost: bool,
}

impl Disruptions {
    /// Whether a call may have run on a cluster whose data is gone.
    pub(crate) fn may_discard(&self, span: Span) -> bool {
        span.overlaps(self.split) || span.overlaps(self.full_restart)
    }

    /// Whether the members may have run a call twice, or have run it and then refused it.
    pub(crate) fn may_repeat(&self, span: Span) -> bool {
        let lost_target = span.overlaps(self.member_loss) || self.may_discard(span);
        self.members_retry && lost_target
    }

    /// The most times that a write can have run.
    pub(crate) fn max_runs<T>(&self, call: &Call<T>) -> usize {
        usize::from(!matches!(call.outcome, Outcome::Failed))
            + usize::from(self.may_repeat(call.effect_span()))
    }
}

/// Short forms for the checks' tests, with times in seconds.
#[cfg(test)]
pub(crate) mod fixtures {
    use super::*;

    pub(crate) fn span(start: u64, end: u64) -> Span {
        Span { start: Duration::from_secs(start), end: Duration::from_secs(end) }
    }

    /// A call that takes from `start` to a second later.
    pub(crate) fn call<T>(start: u64, outcome: Outcome<T>) -> Call<T> {
        Call { span: span(start, start + 1), outcome }
    }

    pub(crate) fn calm() -> Disruptions {
        Disruptions { members_retry: true, ..Disruptions::default() }
    }

    pub(crate) fn crash(at: u64) -> Disruptions {
        Disruptions { member_loss: Some(span(at, at)), connection_lost: true, ..calm() }
    }

    pub(crate) fn split(start: u64, end: u64) -> Disruptions {
        Disruptions { split: Some(span(start, end)), connection_lost: true, ..calm() }
    }

    pub(crate) fn full_restart(start: u64, end: u64) -> Disruptions {
        Disruptions { full_restart: Some(span(start, end)), connection_lost: true, ..calm() }
    }
}
