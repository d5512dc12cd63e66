//! Tells a task's own exception from a member's refusal.
//!
//! Members pass on what a task throws as it is, so an `IOException` of its own looks like a broken
//! link. It is the task's result: a retry would run the task again, or fetch the same.

use crate::error::{Error, ErrorKind};
use crate::protocol::Retry;

/// The classes that call tasks.
const TASK_RUNNERS: [&str; 3] = [
    "com.hazelcast.executor.impl.DistributedExecutorService$Processor.",
    "com.hazelcast.durableexecutor.impl.DurableExecutorContainer$TaskProcessor.",
    "com.hazelcast.scheduledexecutor.impl.TaskRunner.",
];
/// The class that receives a client's request, on a thread that runs no task.
const MESSAGE_TASK: &str = "com.hazelcast.client.impl.protocol.task.AbstractMessageTask.";

/// For a request that fetches a result, and so is safe to repeat.
pub(super) fn classify_result_error(error: Error, retry: Retry) -> (Error, Retry) {
    let raised_by_member = frames(&error)
        .next()
        .is_some_and(|frame| frame.starts_with("com.hazelcast."))
        && !frames(&error).any(|frame| TASK_RUNNERS.iter().any(|runner| frame.starts_with(runner)));
    if retry == Retry::Never || raised_by_member {
        (error, retry)
    } else {
        (error.with_kind(ErrorKind::Server), Retry::Never)
    }
}

/// For a request that runs a task. An exception that Hazelcast raised on another thread may be the
/// member's, or be that of a call which the task made.
pub(super) fn classify_submit_error(error: Error, retry: Retry) -> (Error, Retry) {
    match classify_result_error(error, retry) {
        (error, Retry::Always) if !frames(&error).any(|frame| frame.starts_with(MESSAGE_TASK)) => {
            (error, Retry::IfRetryable)
        }
        other => other,
    }
}

fn frames(error: &Error) -> impl Iterator<Item = &str> {
    error.stack_trace().unwrap_or_default().lines()
}
