//! Creates, opens and pins maps of any known type.

use std::ffi::CString;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use libc::{E2BIG, EACCES, EEXIST, EINVAL, ENOENT, ENOMEM, EPERM};

use crate::definition::Definition;
use crate::diagnosis::{CAP_BPF, explain};
use crate::error::{Error, ErrorKind, Result};
use crate::sys::{self, Handle};

pub(crate) fn create(definition: &Definition) -> Result<Handle> {
    let known = |number| match number {
        EINVAL => {
            Some((ErrorKind::InvalidArgument, "the type does not allow these sizes or flags"))
        }
        E2BIG => Some((ErrorKind::InvalidArgument, "a size or max_entries is too large")),
        ENOMEM => Some((ErrorKind::Other, "the kernel has no memory for it")),
        _ => None,
    };
    let fd = sys::create(definition.checked_numbers()?, definition.flags, &definition.name);
    let attempt = format_args!("create a map from {definition:?}");
    from_fd(fd.map_err(|cause| explain(attempt, CAP_BPF, cause, known))?)
}

pub(crate) fn from_fd(fd: OwnedFd) -> Result<Handle> {
    let handle = Handle::new(fd, |cause| explain("inspect a map", CAP_BPF, cause, |_| None))?;
    handle.ok_or_else(|| Error::invalid_argument("the file is not an eBPF map"))
}

pub(crate) fn from_id(id: u32) -> Result<Handle> {
    let known = |number| (number == ENOENT).then_some((ErrorKind::MapNotFound, "no map has it"));
    let attempt = format_args!("open the map with the id {id}");
    from_fd(sys::open_id(id).map_err(|cause| explain(attempt, "CAP_SYS_ADMIN", cause, known))?)
}

pub(crate) fn from_pin(path: &Path) -> Result<Handle> {
    let known = |number| match number {
        ENOENT => Some((ErrorKind::MapNotFound, "nothing is pinned there")),
        EACCES if is_outside_bpffs(path) => Some(OUTSIDE_BPFFS),
        _ => None,
    };
    let attempt = format!("open the map at {}", path.display());
    let fd = sys::open_pin(&c_path(path)?);
    from_fd(fd.map_err(|cause| explain(attempt, "access to the file", cause, known))?)
}

pub(crate) fn pin(map: &Handle, path: &Path) -> Result<()> {
    let known = |number| match number {
        EEXIST => Some((ErrorKind::InvalidArgument, "the path is taken")),
        ENOENT => Some((ErrorKind::InvalidArgument, "the directory does not exist")),
        EPERM if is_outside_bpffs(&path.with_file_name(".")) => Some(OUTSIDE_BPFFS),
        EPERM if path.file_name().is_some_and(|name| name.as_bytes().contains(&b'.')) => {
            Some((ErrorKind::InvalidArgument, "a bpf file system allows no dot in a name"))
        }
        _ => None,
    };
    let attempt = format_args!("pin {map} at {}", path.display());
    let pinned = map.pin(&c_path(path)?);
    pinned.map_err(|cause| explain(attempt, "access to the directory", cause, known))
}

const OUTSIDE_BPFFS: (ErrorKind, &str) =
    (ErrorKind::InvalidArgument, "it is not in a bpf file system");

/// The kernel reports this as a lack of permission.
fn is_outside_bpffs(path: &Path) -> bool {
    const BPF_FS_MAGIC: u32 = 0xcafe_4a11;
    rustix::fs::statfs(path).is_ok_and(|found| found.f_type as u32 != BPF_FS_MAGIC)
}

fn c_path(path: &Path) -> Result<CString> {
    CString::new(path.as_os_str().as_bytes())
        .map_err(|_| Error::invalid_argument(format_args!("the path {path:?} has a NUL byte")))
}
