//! The one error type of the crate.

use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;

/// The result of a call to the cluster.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, in terms of what a caller can do about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No member could be reached, or the link to one broke.
    Connection,
    /// The cluster refused the cluster name or the credentials.
    Authentication,
    /// The cluster does not allow this client to make the call.
    PermissionDenied,
    /// Time ran out. The call changed nothing, or is safe to repeat.
    Timeout,
    /// The call may or may not have run, and repeating it could apply it twice.
    OutcomeUnknown,
    /// The client was shut down.
    Closed,
    /// The member's version or edition lacks the feature.
    Unsupported,
    /// A value could not be written, or could not be read as the type asked for.
    Serialization,
    /// An argument is out of range or malformed.
    InvalidArgument,
    /// A setting is out of range or malformed.
    Config,
    /// The structure was destroyed while the call used it, or a cache does not exist.
    Destroyed,
    /// The cluster has fewer members than its split-brain protection asks for.
    SplitBrain,
    /// The member is out of room for the call.
    Overloaded,
    /// A subscription left events out; [`Error::missed_events`] tells how many. It goes on.
    EventsMissed,
    /// A guard no longer owns its lock, so another may have held it meanwhile.
    LockLost,
    /// A lock has been entered as often as its config allows.
    ReentryLimit,
    /// An index is past the end of a list.
    IndexOutOfRange,
    /// A ringbuffer no longer has the item with that sequence.
    StaleSequence,
    /// No replica of a PN counter has all that this handle has seen.
    ConsistencyLost,
    /// An SQL statement is wrong, or failed; [`Error::sql_code`] tells more.
    Sql,
    /// The transaction cannot commit, and none of its changes take effect.
    TransactionAborted,
    /// The task or job was cancelled, so it has no result.
    Cancelled,
    /// The executor no longer knows the task.
    StaleTask,
    /// The executor already has a task of that name.
    DuplicateTask,
    /// The blocking API was used inside an async task.
    WouldBlock,
    /// The peer sent bytes that are not the Hazelcast protocol.
    Protocol,
    /// Any other exception on the member; [`Error::class_name`] tells which.
    Server,
    /// A query that had to give a row gave none.
    RowNotFound,
    /// More entries match than a query cache may hold.
    CacheFull,
    /// A Jet job ended with an exception, which the message and its causes tell.
    JobFailed,
    /// The cluster no longer knows the Jet job.
    JobNotFound,
    /// A Jet job of that name has not ended yet.
    DuplicateJob,
}

/// An error of the client or an exception of a member. Cheap to clone.
///
/// [`source`](StdError::source) walks the chain of causes, a member's included. `{}` prints this
/// error, and `{:#}` the whole chain. Neither prints the member's [`stack_trace`](Self::stack_trace).
///
/// ```no_run
/// async fn get_or_skip(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<Option<i64>> {
///     match stock.get("apples").await {
///         Err(error) if error.kind() == hazelcast::ErrorKind::Timeout => Ok(None),
///         result => result,
///     }
/// }
/// ```
#[doc(alias = "HazelcastException")]
#[derive(Clone)]
pub struct Error(Arc<Inner>);

#[derive(Clone)]
struct Inner {
    kind: ErrorKind,
    message: String,
    exception: Option<Exception>,
    stack_trace: Option<String>,
    detail: Option<Detail>,
    suggestion: Option<String>,
    source: Option<Arc<dyn StdError + Send + Sync>>,
}

/// A number that goes with one kind of error.
#[derive(Clone, Copy)]
enum Detail {
    SqlCode(i32),
    MissingSchema(i64),
    MissedEvents(u64),
    EntriesDone(usize),
}

/// The Java side of an error that a member raised.
#[derive(Clone)]
pub(crate) struct Exception {
    pub(crate) code: i32,
    pub(crate) class_name: String,
}

impl Error {
    /// An error of any kind, with which to test your own error handling.
    ///
    /// ```
    /// use hazelcast::{Error, ErrorKind};
    ///
    /// assert!(Error::new(ErrorKind::Timeout, "no reply").is_retryable());
    /// assert!(!Error::new(ErrorKind::OutcomeUnknown, "no reply").is_retryable());
    /// ```
    #[cold]
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self(Arc::new(Inner {
            kind,
            message: message.to_string(),
            exception: None,
            stack_trace: None,
            detail: None,
            suggestion: None,
            source: None,
        }))
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether making the same call again later is safe, and may succeed.
    ///
    /// The cause is one that passes, such as an outage, and the call changed nothing or is
    /// idempotent. After [`TransactionAborted`](ErrorKind::TransactionAborted), repeat the whole
    /// transaction. [`OutcomeUnknown`](ErrorKind::OutcomeUnknown) is not retryable, as only you
    /// know whether running twice does harm.
    pub fn is_retryable(&self) -> bool {
        match self.kind() {
            ErrorKind::Connection
            | ErrorKind::Timeout
            | ErrorKind::SplitBrain
            | ErrorKind::Overloaded
            | ErrorKind::ConsistencyLost
            | ErrorKind::TransactionAborted => true,
            ErrorKind::Server => self.is_passive(),
            ErrorKind::Authentication
            | ErrorKind::PermissionDenied
            | ErrorKind::OutcomeUnknown
            | ErrorKind::Closed
            | ErrorKind::Unsupported
            | ErrorKind::Serialization
            | ErrorKind::InvalidArgument
            | ErrorKind::Config
            | ErrorKind::Destroyed
            | ErrorKind::EventsMissed
            | ErrorKind::LockLost
            | ErrorKind::ReentryLimit
            | ErrorKind::IndexOutOfRange
            | ErrorKind::StaleSequence
            | ErrorKind::Sql
            | ErrorKind::Cancelled
            | ErrorKind::StaleTask
            | ErrorKind::DuplicateTask
            | ErrorKind::RowNotFound
            | ErrorKind::WouldBlock
            | ErrorKind::CacheFull
            | ErrorKind::JobFailed
            | ErrorKind::JobNotFound
            | ErrorKind::DuplicateJob
            | ErrorKind::Protocol => false,
        }
    }

    /// The Java class of the exception, if a member raised this error.
    pub fn class_name(&self) -> Option<&str> {
        Some(&self.0.exception.as_ref()?.class_name)
    }

    /// The member's stack trace, one frame a line, if a member raised this error.
    pub fn stack_trace(&self) -> Option<&str> {
        self.0.stack_trace.as_deref()
    }

    /// For [`ErrorKind::EventsMissed`], how many were left out, if that is known.
    pub fn missed_events(&self) -> Option<u64> {
        match self.0.detail? {
            Detail::MissedEvents(count) => Some(count),
            _ => None,
        }
    }

    /// For a batch that writes, how many of its entries are known to be done. Others may be too.
    pub fn entries_done(&self) -> Option<usize> {
        match self.0.detail? {
            Detail::EntriesDone(count) => Some(count),
            _ => None,
        }
    }

    /// The member's code for a failed SQL statement, such as 1008 for one that does not parse.
    pub fn sql_code(&self) -> Option<i32> {
        match self.0.detail? {
            Detail::SqlCode(code) => Some(code),
            _ => None,
        }
    }

    /// A statement that the member suggests running first, such as a missing `CREATE MAPPING`.
    pub fn sql_suggestion(&self) -> Option<&str> {
        self.0.suggestion.as_deref()
    }

    /// An error of kind [`ErrorKind::Serialization`], for serializers and conversions of your own.
    #[cold]
    pub fn serialization(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Serialization, message)
    }

    #[cold]
    pub(crate) fn protocol(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Protocol, message)
    }

    #[cold]
    pub(crate) fn invalid_argument(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::InvalidArgument, message)
    }

    pub(crate) fn closed() -> Self {
        Self::new(ErrorKind::Closed, "the client is shut down")
    }

    pub(crate) fn events_missed(count: Option<u64>) -> Self {
        let message = match count {
            Some(count) => format!("the subscriber fell behind, and missed {count} events"),
            None => "the links to the cluster changed, so events may have been missed".to_owned(),
        };
        Self::new(ErrorKind::EventsMissed, message)
            .edit(|inner| inner.detail = count.map(Detail::MissedEvents))
    }

    /// A read met a Compact schema that the client has yet to fetch.
    pub(crate) fn unknown_schema(id: i64) -> Self {
        Self::serialization(format_args!("the Compact schema {id} is unknown"))
            .edit(|inner| inner.detail = Some(Detail::MissingSchema(id)))
    }

    pub(crate) fn with_source(self, source: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        self.edit(|inner| inner.source = Some(source.into().into()))
    }

    pub(crate) fn with_exception(self, exception: Exception) -> Self {
        self.edit(|inner| inner.exception = Some(exception))
    }

    pub(crate) fn with_stack_trace(self, trace: &str) -> Self {
        self.edit(|inner| inner.stack_trace.get_or_insert_default().push_str(trace))
    }

    pub(crate) fn with_entries_done(self, count: usize) -> Self {
        self.edit(|inner| inner.detail = Some(Detail::EntriesDone(count)))
    }

    pub(crate) fn with_sql(self, code: i32, suggestion: Option<String>) -> Self {
        self.edit(|inner| {
            (inner.detail, inner.suggestion) = (Some(Detail::SqlCode(code)), suggestion)
        })
    }

    pub(crate) fn with_kind(self, kind: ErrorKind) -> Self {
        self.edit(|inner| inner.kind = kind)
    }

    /// Puts `context` before the message, and keeps everything else.
    #[cold]
    pub(crate) fn context(self, context: impl fmt::Display) -> Self {
        self.edit(|inner| inner.message = format!("{context}: {}", inner.message))
    }

    /// The message for a log, which a serialization error's would not suit: it may quote the value.
    pub(crate) fn without_data(&self) -> &str {
        match self.kind() {
            ErrorKind::Serialization => "a key or value could not be serialized or deserialized",
            _ => &self.0.message,
        }
    }

    /// The protocol's code for the member's exception.
    pub(crate) fn code(&self) -> Option<i32> {
        Some(self.0.exception.as_ref()?.code)
    }

    /// Whether a member refused a write because the cluster is passive, which has no error code.
    pub(crate) fn is_passive(&self) -> bool {
        self.class_name() == Some("java.lang.IllegalStateException")
            && self.0.message.contains("PASSIVE state")
    }

    /// The schema whose fetch would let the failed read go on.
    pub(crate) fn missing_schema(&self) -> Option<i64> {
        match self.0.detail? {
            Detail::MissingSchema(id) => Some(id),
            _ => None,
        }
    }

    fn edit(mut self, change: impl FnOnce(&mut Inner)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        if f.alternate() {
            for cause in std::iter::successors(self.source(), |&cause| cause.source()) {
                write!(f, "; caused by {cause}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self:#}", self.kind())
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(self.0.source.as_deref()?)
    }
}
