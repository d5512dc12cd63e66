//! The one error type of the crate.

use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;

/// The result of a call on a kernel map.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, in terms of what a caller can do about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The process lacks a privilege; the message names it.
    PermissionDenied,
    /// The map is frozen, so user space can no longer change it.
    Frozen,
    /// The map's descriptor is read-only or write-only, and the call needs the other.
    AccessMode,
    /// The map has no room for another key or value.
    Full,
    /// An index is past the end of an array.
    IndexOutOfRange,
    /// The kernel or the map's type lacks the operation, or this crate lacks the type.
    Unsupported,
    /// A key or a value has another size than the map's. The kernel was not called.
    WrongSize,
    /// An argument is out of range or malformed.
    InvalidArgument,
    /// No map has that id or path.
    MapNotFound,
    /// A key that the call needs is not in the map.
    KeyNotFound,
    /// An iteration gave up, as the map kept changing under it.
    Interrupted,
    /// A conversion failed, or a cluster's entry is not of the type asked for.
    Serialization,
    /// Another key of the cluster map has the same bytes in the kernel.
    KeyCollision,
    /// A call to the cluster failed. The source is its [`hazelcast::Error`].
    Cluster,
    /// Anything else; the message tells what.
    Other,
}

/// An error of a kernel map or of a mirror. Cheap to clone.
///
/// If the kernel refused the call, the [`source`](StdError::source) is its [`std::io::Error`].
#[derive(Clone)]
pub struct Error(Arc<Inner>);

#[derive(Clone)]
struct Inner {
    kind: ErrorKind,
    message: String,
    entries_done: Option<usize>,
    source: Option<Arc<dyn StdError + Send + Sync>>,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// For a batch, how many entries were written, deleted or yielded before the error.
    pub fn entries_done(&self) -> Option<usize> {
        self.0.entries_done
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        let message = message.to_string();
        Self(Arc::new(Inner { kind, message, entries_done: None, source: None }))
    }

    pub(crate) fn invalid_argument(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::InvalidArgument, message)
    }

    pub(crate) fn with_source(self, source: impl StdError + Send + Sync + 'static) -> Self {
        self.edit(|inner| inner.source = Some(Arc::new(source)))
    }

    pub(crate) fn with_entries_done(self, count: usize) -> Self {
        self.edit(|inner| inner.entries_done = Some(count))
    }

    /// Puts `context` before the message, and keeps everything else.
    pub(crate) fn context(self, context: impl fmt::Display) -> Self {
        self.edit(|inner| inner.message = format!("{context}: {}", inner.message))
    }

    fn edit(mut self, change: impl FnOnce(&mut Inner)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }
}

impl From<hazelcast::Error> for Error {
    #[cold]
    fn from(cause: hazelcast::Error) -> Self {
        let kind = match cause.kind() {
            hazelcast::ErrorKind::Serialization => ErrorKind::Serialization,
            _ => ErrorKind::Cluster,
        };
        Self::new(kind, &cause).with_source(cause)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(self.0.source.as_deref()?)
    }
}
