//! The metrics of a call. Their labels come from fixed sets, and never from a structure's name.

use std::sync::Arc;
use std::time::Duration;

use metrics::{Label, SharedString, counter, histogram};

use super::Outcome;
use super::subject::ClientNames;

pub(crate) const DURATION: &str = "hazelcast.operation.duration_seconds";
pub(crate) const ERRORS: &str = "hazelcast.operation.errors";
pub(crate) const CANCELLATIONS: &str = "hazelcast.operation.cancellations";

/// Whether a recorder is installed, so that without one no call reads the clock.
///
/// `metrics` does not tell, but its stand-in is a static of no size. A global recorder of no size
/// was boxed, so its address is its alignment.
#[inline]
pub(crate) fn has_recorder() -> bool {
    metrics::with_recorder(|recorder| {
        size_of_val(recorder) > 0 || std::ptr::from_ref(recorder).addr() == align_of_val(recorder)
    })
}

pub(super) fn record(
    operation: &'static str,
    client: Option<&ClientNames>,
    duration: Duration,
    outcome: &Outcome,
) {
    if !has_recorder() {
        return;
    }
    let client =
        client.map_or(SharedString::const_str(""), |names| Arc::clone(&names.client).into());
    let labels = [Label::new("client", client), Label::from_static_parts("operation", operation)];
    histogram!(DURATION, labels.iter()).record(duration);
    if let Some(kind) = outcome.error_type() {
        let labels = Vec::from_iter(labels.into_iter().chain([Label::new("kind", kind)]));
        counter!(ERRORS, labels).increment(1);
    } else if matches!(outcome, Outcome::Cancelled) {
        counter!(CANCELLATIONS, labels.iter()).increment(1);
    }
}
