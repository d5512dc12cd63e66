//! A call's span, by OpenTelemetry's conventions for database clients.
//!
//! `tracing-opentelemetry` takes the name, kind and status from the `otel.` fields.

use tracing::field::Empty;
use tracing::level_filters::{LevelFilter, STATIC_MAX_LEVEL};
use tracing::{Level, Span};

use super::Outcome;
use super::scope::Noted;
use crate::error::Error;

const TARGET: &str = "hazelcast::call";

/// Whether any subscriber may want the span. It costs one relaxed load.
#[inline]
pub(super) fn is_wanted() -> bool {
    cfg!(feature = "opentelemetry")
        && Level::INFO <= STATIC_MAX_LEVEL
        && Level::INFO <= LevelFilter::current()
}

/// Opens it in the current span. A call that was spawned has none, and takes its `creator`.
pub(super) fn open(operation: &'static str, structure: Option<&str>, creator: &Span) -> Span {
    if !is_wanted() {
        return Span::none();
    }
    let is_spawned = !creator.is_none() && Span::current().is_none();
    let _entered = is_spawned.then(|| creator.enter());
    let (space, name) = structure.map_or(("", ""), |name| (" ", name));
    tracing::info_span!(
        target: TARGET,
        "call",
        otel.name = %format_args!("{operation}{space}{name}"),
        otel.kind = "client",
        otel.status_code = Empty,
        db.system.name = "hazelcast",
        db.operation.name = operation,
        db.collection.name = structure,
        db.namespace = Empty,
        db.query.text = Empty,
        db.response.status_code = Empty,
        server.address = Empty,
        server.port = Empty,
        error.type = Empty,
        hazelcast.client.name = Empty,
        hazelcast.cancelled = Empty,
    )
}

pub(super) fn retry(noted: &Noted, count: u32, cause: Option<&Error>) {
    if noted.span.is_disabled() {
        return;
    }
    let address = noted.connection.as_ref().map(|connection| connection.address());
    tracing::info!(
        target: TARGET,
        parent: &noted.span,
        {
            hazelcast.retry.count = i64::from(count),
            error.type = cause.map(|cause| tracing::field::debug(cause.kind())),
            db.response.status_code = cause.and_then(status_code),
            server.address = address.map(|address| &address.host),
            server.port = address.map(|address| i64::from(address.port)),
        },
        "retry"
    );
}

pub(super) fn close(span: &Span, noted: &Noted, outcome: &Outcome) {
    if span.is_disabled() {
        return;
    }
    // OpenTelemetry ends a span when it was last left, which for a dropped call may be long ago.
    let _entered = matches!(outcome, Outcome::Cancelled).then(|| span.enter());
    let client = noted.client.as_deref();
    let address = noted.connection.as_ref().map(|connection| connection.address());
    let error_type = outcome.error_type();
    let status_code = if let Outcome::Failed(error) = outcome { status_code(error) } else { None };
    let set = |field: &str, value: Option<&str>| value.map(|value| span.record(field, value));
    set("db.namespace", client.map(|client| &*client.cluster));
    set("hazelcast.client.name", client.map(|client| &*client.client));
    if let Some(address) = address {
        // OpenTelemetry has no unsigned numbers, and would make text of one.
        span.record("server.address", &address.host).record("server.port", i64::from(address.port));
    }
    set("otel.status_code", error_type.as_ref().map(|_| "error"));
    set("error.type", error_type.as_deref());
    set("db.response.status_code", status_code.as_deref());
    if matches!(outcome, Outcome::Cancelled) {
        span.record("hazelcast.cancelled", true);
    }
}

/// What the member answered: the code of an SQL error, or the class of an exception.
fn status_code(error: &Error) -> Option<String> {
    error.sql_code().map(|code| code.to_string()).or_else(|| error.class_name().map(str::to_owned))
}
