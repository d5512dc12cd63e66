//! Turns a member's exception into an [`Error`].

use std::fmt::Write;

use super::codec::errors::{self, ErrorResponse};
use super::codec::types::ErrorHolder;
use super::{Message, Response, Retry};
use crate::error::{Error, Exception};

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
    Error::new(errors::classify(code).0, text).with_exception(Exception {
        code,
        class_name,
        stack_trace,
    })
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
