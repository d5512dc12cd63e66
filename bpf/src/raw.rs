//! An open map, and its single calls on bytes.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use libc::{EEXIST, ENOENT};

use crate::bytes::RawBytes;
use crate::definition::Definition;
use crate::diagnosis::Operation;
use crate::error::{Error, ErrorKind, Result};
use crate::flags::Flags;
use crate::open;
use crate::sys::Handle;

/// A kernel map of fixed-size byte keys and values. Its calls are those of
/// [`KernelMap`](crate::KernelMap).
///
/// Clones share one descriptor, which closes when the last is dropped. The kernel frees the map
/// once no descriptor, pin or program holds it.
#[derive(Clone)]
pub struct RawMap(pub(crate) Arc<Handle>);

impl RawMap {
    fn new(handle: Handle) -> Result<Self> {
        let map_type = handle.definition().map_type;
        if !map_type.has_keys() {
            let name = map_type.kernel_type();
            let message = format!("a map of type {name:?} has no keys; open it as a RawQueue");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(Self(Arc::new(handle)))
    }

    /// Creates a map.
    ///
    /// # Errors
    /// [`InvalidArgument`](ErrorKind::InvalidArgument) for a definition that its type does not
    /// allow, and [`PermissionDenied`](ErrorKind::PermissionDenied) without `CAP_BPF`.
    pub fn create(definition: &Definition) -> Result<Self> {
        Self::new(open::create(definition)?)
    }

    /// Takes over a map's descriptor. To share one with a loader, pass
    /// [`try_clone_to_owned`](BorrowedFd::try_clone_to_owned) of it.
    ///
    /// # Errors
    /// [`InvalidArgument`](ErrorKind::InvalidArgument) if it is not a map, and
    /// [`Unsupported`](ErrorKind::Unsupported) unless it is of a [`MapType`](crate::MapType) with keys.
    pub fn from_fd(fd: OwnedFd) -> Result<Self> {
        Self::new(open::from_fd(fd)?)
    }

    /// Opens the map with that id.
    ///
    /// # Errors
    /// [`MapNotFound`](ErrorKind::MapNotFound), [`PermissionDenied`](ErrorKind::PermissionDenied)
    /// without `CAP_SYS_ADMIN`, and those of [`from_fd`](Self::from_fd).
    pub fn from_id(id: u32) -> Result<Self> {
        Self::new(open::from_id(id)?)
    }

    /// Opens the map that is pinned at `path`, for reading and writing.
    ///
    /// # Errors
    /// [`MapNotFound`](ErrorKind::MapNotFound), [`PermissionDenied`](ErrorKind::PermissionDenied)
    /// without access to the file, and those of [`from_fd`](Self::from_fd).
    pub fn from_pin(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(open::from_pin(path.as_ref())?)
    }

    /// Keeps the map alive at `path`, a new file in a bpf file system, until that is removed.
    ///
    /// # Errors
    /// [`InvalidArgument`](ErrorKind::InvalidArgument) if the path is taken or elsewhere, and
    /// [`PermissionDenied`](ErrorKind::PermissionDenied) without access to its directory.
    pub fn pin(&self, path: impl AsRef<Path>) -> Result<()> {
        open::pin(&self.0, path.as_ref())
    }

    /// The id by which the whole system knows the map.
    pub fn id(&self) -> u32 {
        self.0.id()
    }

    /// The bytes in a value that calls take and give. This is the definition's `value_size`, except
    /// in a per-CPU map: there it is one value for each possible CPU, each padded to a multiple of 8.
    #[inline]
    pub fn value_len(&self) -> usize {
        self.0.value_len()
    }

    #[inline]
    pub(crate) fn check_key(&self, key: &[u8]) -> Result<()> {
        if key.len() == self.0.key_len() {
            return Ok(());
        }
        Err(self.wrong_size("key", key, self.0.key_len()))
    }

    #[inline]
    pub(crate) fn check_value(&self, value: &[u8]) -> Result<()> {
        if value.len() == self.value_len() {
            return Ok(());
        }
        let per_cpu = self.0.definition().map_type.is_per_cpu();
        Err(self.wrong_size(
            if per_cpu { "value for all CPUs" } else { "value" },
            value,
            self.value_len(),
        ))
    }

    #[cold]
    fn wrong_size(&self, what: &str, given: &[u8], size: usize) -> Error {
        let message = format!("a {what} of {} has {size} bytes, not {}", self.0, given.len());
        Error::new(ErrorKind::WrongSize, message)
    }

    /// Fills `value`, and tells whether there was one.
    #[inline]
    pub(crate) fn read(&self, key: &[u8], value: &mut [u8], flags: Flags) -> Result<bool> {
        self.check_key(key)?;
        flags.check_for_read()?;
        self.took_effect(Operation::Get(flags), self.0.lookup(key, value, flags.0, false))
    }

    #[inline]
    pub(crate) fn take(&self, key: &[u8]) -> Result<Option<RawBytes>> {
        self.check_key(key)?;
        let mut value = RawBytes::zeroed(self.value_len());
        let result = self.0.lookup(key, &mut value, 0, true);
        Ok(self.took_effect(Operation::GetDelete, result)?.then_some(value))
    }

    #[inline]
    pub(crate) fn write(&self, key: &[u8], value: &[u8], flags: Flags) -> Result<bool> {
        self.check_key(key)?;
        self.check_value(value)?;
        flags.check_for_write()?;
        self.took_effect(Operation::Set(flags), self.0.update(key, value, flags.0))
    }

    #[inline]
    pub(crate) fn remove(&self, key: &[u8]) -> Result<bool> {
        self.check_key(key)?;
        self.took_effect(Operation::Delete, self.0.delete(key))
    }

    /// Deletes the entry or, in an array, gives it the zeros that it started with.
    pub(crate) fn erase(&self, key: &[u8]) -> Result<bool> {
        if self.0.definition().map_type.is_array() {
            return self.write(key, &RawBytes::zeroed(self.value_len()), Flags::NONE);
        }
        self.remove(key)
    }

    /// The first key if `key` is `None`, and also if it is not in the map.
    pub(crate) fn key_after(&self, key: Option<&[u8]>) -> Result<Option<RawBytes>> {
        let mut next = RawBytes::zeroed(self.0.key_len());
        let result = self.0.next_key(key, &mut next);
        Ok(self.took_effect(Operation::NextKey, result)?.then_some(next))
    }

    /// That a key is absent or present is an answer, not an error.
    #[inline]
    pub(crate) fn took_effect(&self, operation: Operation, result: io::Result<()>) -> Result<bool> {
        match result {
            Ok(()) => Ok(true),
            Err(cause) if matches!(cause.raw_os_error(), Some(ENOENT | EEXIST)) => Ok(false),
            Err(cause) => Err(self.0.explain(operation, cause)),
        }
    }
}

impl AsFd for RawMap {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.fd()
    }
}

impl fmt::Debug for RawMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RawMap")
            .field("id", &self.id())
            .field("definition", self.0.definition())
            .finish()
    }
}
