//! Turns a member's exception into an [`Error`].

use std::fmt::Write;

use super::codec::errors::{self, ErrorResponse};
use super::codec::types::ErrorHolder;
use super::{Message, Response, Retry};
use crate::error::{Error, ErrorKind, Exception};

/// Deeper causes are left out, as dropping a chain recurses.
const MAX_CAUSES: usize = 32;

/// The error in an exception message, and whether its request may be sent again.
pub(crate) fn decode_exception(message: &Message) -> (Error, Retry) {
    let chain = match ErrorResponse::decode(message) {
        Ok(response) => response.errors,
        Err(error) => return (error, Retry::Never),
    };
    let error = chain
        .iter()
        .take(MAX_CAUSES)
        .rev()
        .map(to_error)
        .reduce(|cause, error| error.with_source(cause));
    let Some(error) = error else {
        return (Error::protocol("a member sent an exception without a class"), Retry::Never);
    };
    match errors::classify(chain[0].error_code).1 {
        _ if cancels_waiting_calls(&chain[0]) => (error, Retry::Always),
        Retry::Always if chain.iter().any(interrupts_running_calls) => (error, Retry::IfRetryable),
        retry => (error, retry),
    }
}

fn to_error(holder: &ErrorHolder) -> Error {
    let mut stack_trace = String::new();
    for frame in &holder.stack_trace_elements {
        let file = frame.file_name.as_deref().unwrap_or("Unknown Source");
        let _ = writeln!(
            stack_trace,
            "{}.{}({file}:{})",
            frame.class_name, frame.method_name, frame.line_number
        );
    }
    let (code, class_name) = (holder.error_code, holder.class_name.clone());
    let text = match &holder.message {
        Some(message) => format!("{class_name}: {message}"),
        None => class_name.clone(),
    };
    member_error(errors::classify(code).0, &text, None)
        .with_exception(Exception { code, class_name })
        .with_stack_trace(&stack_trace)
}

/// An error with a member's `message`. SQL sends a printed stack `trace` beside it, and Jet puts one
/// into it. Their causes become the error's, and their frames stay out of its text.
pub(crate) fn member_error(kind: ErrorKind, message: &str, trace: Option<&str>) -> Error {
    let embedded = message.split_once("\n\tat ");
    let summary = embedded.map_or(message, |(summary, _)| summary.trim_end());
    let error = Error::new(kind, summary);
    let Some(trace) = trace.or(embedded.map(|_| message)) else { return error };

    let mut causes: Vec<&str> = Vec::new();
    for exception in trace.split("\nCaused by: ").take(MAX_CAUSES) {
        let heading = exception.split("\n\t").next().unwrap_or_default().trim_end();
        // Java's wrappers repeat the text of their cause.
        if !causes.iter().chain([&summary]).any(|said| said.contains(heading)) {
            causes.push(heading);
        }
    }
    let causes = causes.into_iter().rev().map(|heading| Error::new(kind, heading));
    let chain = causes.chain([error.with_stack_trace(trace)]);
    chain.reduce(|cause, error| error.with_source(cause)).expect("it ends with the error")
}

/// When any connection of a client closes, the member cancels all that client's calls that wait
/// there for a lock, an item or room. Such a call has not run.
fn cancels_waiting_calls(holder: &ErrorHolder) -> bool {
    holder.error_code == errors::TARGET_DISCONNECTED
        && holder
            .stack_trace_elements
            .first()
            .is_some_and(|frame| frame.method_name == "onClientDisconnected")
}

/// A member that stops fails its unfinished calls, which may have run, with the exception that
/// it otherwise uses to refuse new ones. Only the place where it was raised tells them apart.
fn interrupts_running_calls(holder: &ErrorHolder) -> bool {
    holder.error_code == errors::HAZELCAST_INSTANCE_NOT_ACTIVE
        && holder.stack_trace_elements.first().is_some_and(|frame| {
            (frame.class_name.ends_with(".InvocationRegistry") && frame.method_name == "shutdown")
                || frame.method_name == "completeWhenRetryRejected"
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn a_trace_inside_a_message_leaves_only_its_causes() {
        let message = "a.Failed: b.Wrapped: no\r\n\tat a.A.run(A.java:1)\r\n\
                       Caused by: b.Wrapped: no\r\n\tat b.B.run(B.java:2)\r\n\t... 1 more\r\n\
                       Caused by: c.Root: two\nlines\r\n\t... 2 more\r\n";
        let error = member_error(ErrorKind::Server, message, None);
        assert_eq!(format!("{error:#}"), "a.Failed: b.Wrapped: no; caused by c.Root: two\nlines");
        assert_eq!(error.stack_trace(), Some(message));
    }
}
