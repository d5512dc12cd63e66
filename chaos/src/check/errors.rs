//! A call fails only in a way that the round's faults explain.

use anyhow::{Result, bail};
use hazelcast::{Error, ErrorKind};

use crate::history::{Disruptions, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Access {
    /// Safe to repeat, and allowed in a `PASSIVE` cluster.
    Read,
    Write,
}

#[derive(Debug)]
pub(crate) struct CallError {
    call: &'static str,
    access: Access,
    span: Span,
    kind: ErrorKind,
    message: String,
}

impl CallError {
    pub(crate) fn new(call: &'static str, access: Access, span: Span, error: &Error) -> Self {
        Self { call, access, span, kind: error.kind(), message: format!("{error:#}") }
    }

    fn is_explained(&self, seen: &Disruptions) -> bool {
        let is_write = self.access == Access::Write;
        match self.kind {
            // A busy machine can cause these in any round.
            ErrorKind::Timeout => true,
            ErrorKind::OutcomeUnknown => is_write,
            // Members update their protection some time after a change, so no span bounds this.
            ErrorKind::SplitBrain => {
                seen.member_loss.or(seen.split).or(seen.full_restart).is_some()
            }
            // The guard may be from before the fault.
            ErrorKind::LockLost | ErrorKind::Destroyed => {
                seen.may_discard(Span { start: <_>::default(), ..self.span })
            }
            ErrorKind::Server if self.message.contains("PASSIVE") => {
                is_write && self.span.overlaps(seen.passive)
            }
            _ => false,
        }
    }
}

pub(crate) fn check(errors: &[CallError], seen: &Disruptions) -> Result<()> {
    let unexplained: Vec<_> = errors.iter().filter(|error| !error.is_explained(seen)).collect();
    let Some(CallError { call, span, kind, message, .. }) = unexplained.first() else {
        return Ok(());
    };
    bail!(
        "no fault explains {} errors; the first: {call} at {span:?} failed with {kind:?}: {message}",
        unexplained.len()
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::history::fixtures::*;

    fn passes(access: Access, kind: ErrorKind, message: &str, seen: Disruptions) -> bool {
        let error =
            CallError { call: "call", access, span: span(5, 6), kind, message: message.into() };
        check(&[error], &seen).is_ok()
    }

    #[time_limit::test]
    fn a_passive_cluster_refuses_only_writes() {
        let passive = Disruptions { passive: Some(span(4, 8)), ..calm() };
        let refusal = "Cluster is in PASSIVE state!";
        assert!(passes(Access::Write, ErrorKind::Server, refusal, passive));
        assert!(!passes(Access::Read, ErrorKind::Server, refusal, passive));
        assert!(!passes(Access::Write, ErrorKind::Server, refusal, calm()));
    }

    #[time_limit::test]
    fn a_read_has_no_unknown_outcome() {
        assert!(passes(Access::Write, ErrorKind::OutcomeUnknown, "", crash(5)));
        assert!(!passes(Access::Read, ErrorKind::OutcomeUnknown, "", crash(5)));
    }

    #[time_limit::test]
    fn one_crash_loses_no_lock() {
        assert!(passes(Access::Write, ErrorKind::LockLost, "", split(1, 2)));
        assert!(!passes(Access::Write, ErrorKind::LockLost, "", split(7, 9)));
        assert!(!passes(Access::Write, ErrorKind::LockLost, "", crash(5)));
    }

    #[time_limit::test]
    fn nothing_explains_a_refused_reply() {
        assert!(!passes(Access::Write, ErrorKind::Protocol, "", split(1, 9)));
    }
}
