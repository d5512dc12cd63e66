//! From the kernel's error numbers, which have several meanings each, to their causes.

use std::os::fd::AsRawFd;
use std::{fmt, fs, io};

use libc::{E2BIG, EACCES, EBUSY, EINVAL, ENOENT, ENOMEM, ENOSPC, ENOSYS, EOPNOTSUPP, EPERM};
use rustix::fs::{OFlags, fcntl_getfl};

use crate::definition::MapType;
use crate::error::{Error, ErrorKind};
use crate::flags::Flags;
use crate::sys::Handle;

/// The kernel's own "not supported", which libc has no name for.
const ENOTSUPP: i32 = 524;

/// What creating and using maps takes.
pub(crate) const CAP_BPF: &str = "CAP_BPF or CAP_SYS_ADMIN";

/// A call on an open map.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operation {
    Get(Flags),
    Set(Flags),
    Delete,
    GetDelete,
    NextKey,
    Freeze,
    GetBatch(Flags),
    SetBatch(Flags),
    DeleteBatch,
    Push,
    Pop,
    Peek,
}

impl Operation {
    fn reads(self) -> bool {
        matches!(
            self,
            Self::Get(_)
                | Self::GetDelete
                | Self::NextKey
                | Self::GetBatch(_)
                | Self::Pop
                | Self::Peek
        )
    }

    fn writes(self) -> bool {
        !self.reads() || matches!(self, Self::GetDelete | Self::Pop)
    }

    fn verb(self) -> &'static str {
        match self {
            Self::Get(_) => "get from",
            Self::Set(_) => "set in",
            Self::Delete => "delete from",
            Self::GetDelete => "get and delete from",
            Self::NextKey => "iterate over",
            Self::Freeze => "freeze",
            Self::GetBatch(_) => "get a batch from",
            Self::SetBatch(_) => "set a batch in",
            Self::DeleteBatch => "delete a batch from",
            Self::Push => "push to",
            Self::Pop => "pop from",
            Self::Peek => "peek into",
        }
    }
}

/// Explains an error by `known`, or else by what its number means for every command.
#[cold]
pub(crate) fn explain(
    attempt: impl fmt::Display,
    privilege: &str,
    cause: io::Error,
    known: impl FnOnce(i32) -> Option<(ErrorKind, &'static str)>,
) -> Error {
    let number = cause.raw_os_error().unwrap_or(0);
    let error = match (known(number), number) {
        (Some((kind, reason)), _) => Error::new(kind, reason),
        (_, EPERM | EACCES) => Error::new(
            ErrorKind::PermissionDenied,
            format_args!(
                "missing privilege: it takes {privilege}, and no security policy against it"
            ),
        ),
        (_, ENOSYS) => Error::new(ErrorKind::Unsupported, "the kernel has no bpf system call"),
        (_, ENOTSUPP | EOPNOTSUPP) => {
            Error::new(ErrorKind::Unsupported, "this kernel lacks the operation for the map's type")
        }
        (_, EINVAL) => Error::invalid_argument("the kernel finds an argument invalid"),
        _ => Error::new(ErrorKind::Other, &cause),
    };
    error.context(format_args!("cannot {attempt}")).with_source(cause)
}

impl Handle {
    #[cold]
    pub(crate) fn explain(&self, operation: Operation, cause: io::Error) -> Error {
        let attempt = format_args!("{} {self}", operation.verb());
        explain(attempt, CAP_BPF, cause, |number| self.find_cause(operation, number))
    }

    fn find_cause(&self, operation: Operation, number: i32) -> Option<(ErrorKind, &'static str)> {
        use Operation::*;
        let map_type = self.definition().map_type;
        Some(match (number, operation) {
            (EPERM, _) if operation.writes() && self.is_opened(OFlags::RDONLY) => {
                (ErrorKind::AccessMode, "its descriptor is read-only")
            }
            (EPERM, _) if operation.reads() && self.is_opened(OFlags::WRONLY) => {
                (ErrorKind::AccessMode, "its descriptor is write-only")
            }
            // Older kernels answer a second freeze with EBUSY.
            (EPERM, _) | (EBUSY, Freeze) if operation.writes() && self.is_frozen() => {
                (ErrorKind::Frozen, "it is frozen")
            }
            (EBUSY, Freeze) => (ErrorKind::Other, "it is being written, or is mapped for writing"),
            (E2BIG, Set(_) | SetBatch(_)) if map_type.is_array() => {
                (ErrorKind::IndexOutOfRange, "the index is past its end")
            }
            (E2BIG | ENOSPC, Set(_) | SetBatch(_) | Push) => (ErrorKind::Full, "it is full"),
            (ENOMEM, Set(_) | SetBatch(_)) if map_type.is_lru() => {
                (ErrorKind::Full, "it is full, and no entry could be evicted")
            }
            (ENOENT, DeleteBatch) => (ErrorKind::KeyNotFound, "a key is missing"),
            (EINVAL | ENOTSUPP, Delete | GetDelete | DeleteBatch) if map_type.is_array() => {
                (ErrorKind::Unsupported, "an array's entries cannot be deleted")
            }
            (EINVAL, GetBatch(_) | SetBatch(_) | DeleteBatch) if self.kernel_lacks_batches() => {
                (ErrorKind::Unsupported, "batches need Linux 5.6")
            }
            (EINVAL, Get(flags) | Set(flags) | GetBatch(flags) | SetBatch(flags))
                if flags.has(Flags::LOCK) =>
            {
                (ErrorKind::Unsupported, "its values have no spin lock")
            }
            // They have no argument that could be invalid, so the command is unknown.
            (EINVAL, Freeze | GetDelete) => {
                (ErrorKind::Unsupported, "the kernel is too old for it")
            }
            (EINVAL, Set(_) | Delete | SetBatch(_) | DeleteBatch)
                if map_type == MapType::LpmTrie =>
            {
                (ErrorKind::InvalidArgument, "the prefix is longer than the key")
            }
            _ => return None,
        })
    }

    fn is_opened(&self, mode: OFlags) -> bool {
        fcntl_getfl(self.fd()).is_ok_and(|flags| flags & OFlags::RWMODE == mode)
    }

    /// Only /proc tells. Without it, a write that is refused while reads are not means the same.
    fn is_frozen(&self) -> bool {
        match fs::read_to_string(format!("/proc/thread-self/fdinfo/{}", self.fd().as_raw_fd())) {
            Ok(facts) => facts.lines().any(|line| line.split_whitespace().eq(["frozen:", "1"])),
            Err(_) => !fails_with(self.next_key(None, &mut vec![0; self.key_len()]), EPERM),
        }
    }

    fn kernel_lacks_batches(&self) -> bool {
        fails_with(self.write_batch(&[], None, 0).1, EINVAL)
    }
}

fn fails_with(result: io::Result<()>, number: i32) -> bool {
    result.is_err_and(|error| error.raw_os_error() == Some(number))
}

impl fmt::Display for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let definition = self.definition();
        write!(f, "the {:?} map ", definition.map_type)?;
        match definition.name.as_str() {
            "" => write!(f, "{}", self.id())?,
            name => write!(f, "{name:?}")?,
        }
        write!(f, " (max_entries {})", definition.max_entries)
    }
}
