//! What Jet's exceptions mean. They go by class, as a member with Jet disabled gives them no code.

use std::error::Error as _;

use super::JobId;
use crate::error::{Error, ErrorKind};
use crate::protocol::codec::errors::{
    HAZELCAST_INSTANCE_NOT_ACTIVE, ILLEGAL_STATE, RETRYABLE_HAZELCAST,
};
use crate::protocol::{Retry, member_error};

const CANCELLATIONS: [&str; 2] = [
    "java.util.concurrent.CancellationException",
    "com.hazelcast.jet.impl.exception.CancellationByUserException",
];

/// For every request about jobs.
pub(super) fn reclassify(error: Error, retry: Retry) -> (Error, Retry) {
    if chain(&error).any(|cause| simple_class(cause) == "JetDisabledException") {
        let advice = "Jet is disabled on a member: set hazelcast.jet.enabled to true in its config, \
                      or HZ_JET_ENABLED=true";
        return (Error::new(ErrorKind::Unsupported, advice), Retry::Never);
    }
    match simple_class(&error) {
        "JobNotFoundException" => (error.with_kind(ErrorKind::JobNotFound), Retry::Never),
        "MasterNodeChangedException" | "EnteringPassiveClusterStateException" => {
            (error, Retry::Always)
        }
        // Older members have no class for a change of master.
        "JetException" if says(&error, "Cannot ") && error.to_string().contains(" non-master") => {
            (error, Retry::Always)
        }
        "IllegalStateException" if says(&error, "Master ") => (error, Retry::Always),
        // A job that is on its way to suspend or restart can be cancelled once it is there.
        _ if says(&error, "Cannot CANCEL_FORCEFUL: ") => (error, Retry::Always),
        _ => (error, retry),
    }
}

/// A light job ends with its coordinator, and is forgotten.
pub(super) fn reclassify_light(error: Error, retry: Retry) -> (Error, Retry) {
    match simple_class(&error) {
        "TopologyChangedException" => (error.with_kind(ErrorKind::JobNotFound), Retry::Never),
        _ => reclassify(error, retry),
    }
}

/// A light job's failure comes as it was thrown, and only once, so it must not pass for a reason to
/// ask again.
pub(super) fn reclassify_light_result(error: Error, retry: Retry) -> (Error, Retry) {
    let (error, retry) = reclassify(error, retry);
    let is_refusal = matches!(error.kind(), ErrorKind::JobNotFound | ErrorKind::PermissionDenied)
        || matches!(error.code(), None | Some(HAZELCAST_INSTANCE_NOT_ACTIVE | RETRYABLE_HAZELCAST));
    if is_refusal { (error, retry) } else { (error.with_kind(ErrorKind::JobFailed), Retry::Never) }
}

/// For the requests of an upload. Members wrap what goes wrong in an exception that quotes the jar's
/// arguments, which may be secret, so only its cause is kept.
pub(super) fn reclassify_upload(error: Error, retry: Retry) -> (Error, Retry) {
    if says(&error, "Resource upload is not enabled") {
        let advice = "resource upload is disabled on the member: set \
                      hazelcast.jet.resource-upload-enabled to true in its config, or \
                      HZ_JET_RESOURCEUPLOADENABLED=true";
        return (Error::new(ErrorKind::Unsupported, advice), Retry::Never);
    }
    let quotes_arguments = |error: &Error| says(error, "JobMetaDataParameterObject{");
    if !quotes_arguments(&error) {
        return reclassify(error, retry);
    }
    let is_wrapper = |error: &Error| {
        quotes_arguments(error) || simple_class(error) == "InvocationTargetException"
    };
    let cause = chain(&error).find(|cause| !is_wrapper(cause)).cloned();
    let cause = cause.unwrap_or_else(|| Error::new(ErrorKind::Server, "the member refused it"));
    let kind = match chain(&cause).any(|cause| simple_class(cause) == "JobAlreadyExistsException") {
        true => ErrorKind::DuplicateJob,
        false => ErrorKind::Server,
    };
    (cause.with_kind(kind), Retry::Never)
}

/// Whether a member refused a request for the status that the job has.
pub(super) fn is_wrong_status(error: &Error) -> bool {
    error.code() == Some(ILLEGAL_STATE)
}

/// The error of a job that ended with `exception`.
pub(super) fn from_result(job: JobId, exception: Error) -> Error {
    if exception.class_name().is_some_and(|class| CANCELLATIONS.contains(&class)) {
        return cancelled(job);
    }
    exception.context(format_args!("job {job} failed")).with_kind(ErrorKind::JobFailed)
}

/// The same from a printed stack trace.
pub(super) fn from_failure_text(job: JobId, trace: &str) -> Error {
    if CANCELLATIONS.iter().any(|class| trace.starts_with(class)) {
        return cancelled(job);
    }
    from_result(job, member_error(ErrorKind::Server, trace, None))
}

/// `None` if no failure suspended the job.
pub(super) fn from_suspension_cause(job: JobId, cause: &str) -> Option<Error> {
    Some(from_failure_text(job, cause.strip_prefix("Execution failure:\n")?))
}

fn cancelled(job: JobId) -> Error {
    Error::new(ErrorKind::Cancelled, format_args!("job {job} was cancelled"))
}

fn chain(error: &Error) -> impl Iterator<Item = &Error> {
    std::iter::successors(Some(error), |&error| error.source()?.downcast_ref())
}

fn simple_class(error: &Error) -> &str {
    error.class_name().and_then(|class| class.rsplit('.').next()).unwrap_or_default()
}

/// Whether the exception's own message starts with `words`.
fn says(error: &Error, words: &str) -> bool {
    error.to_string().split_once(": ").is_some_and(|(_, message)| message.starts_with(words))
}
