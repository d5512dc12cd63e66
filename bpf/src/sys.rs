//! The `bpf` system call, and all of the crate's `unsafe` code.
//!
//! The kernel copies keys and values through bare addresses, at the map's own sizes. So a
//! [`Handle`] takes those sizes from the kernel, and asserts them for every buffer. They never
//! change, and the handle owns its descriptor, so it cannot come to mean another map.
//!
//! The one size that the kernel does not report is the number of parts in a per-CPU value.
//! [`Definition::value_len`] reads it from sysfs, so this trusts that sysfs is the kernel's own.

use std::ffi::{CStr, c_char};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd, RawFd};
use std::{io, mem, ptr};

use aya_obj::generated::bpf_cmd::{self, *};
use aya_obj::generated::{
    bpf_attr, bpf_attr__bindgen_ty_2 as ElementAttr,
    bpf_attr__bindgen_ty_2__bindgen_ty_1 as Second, bpf_attr__bindgen_ty_3 as BatchAttr,
    bpf_map_info,
};

use crate::definition::Definition;
use crate::error::Result;

/// # Safety
/// `attr` must be the command's arguments, and each address in it must be null or valid for all
/// that the command reads or writes there.
#[inline]
unsafe fn bpf<T>(command: bpf_cmd, attr: &mut T) -> io::Result<libc::c_long> {
    // SAFETY: the kernel stays within `attr`, and the caller vouches for the addresses in it.
    match unsafe {
        libc::syscall(libc::SYS_bpf, command as u32, ptr::from_mut(attr), size_of::<T>())
    } {
        -1 => Err(io::Error::last_os_error()),
        result => Ok(result),
    }
}

/// # Safety
/// As for [`bpf`], and the command must be one that returns a new descriptor.
unsafe fn open(command: bpf_cmd, attr: &mut bpf_attr) -> io::Result<OwnedFd> {
    // SAFETY: nothing else owns a new descriptor.
    unsafe { bpf(command, attr).map(|fd| OwnedFd::from_raw_fd(fd as RawFd)) }
}

/// The kernel wants zeros in all that a command does not use.
fn blank() -> bpf_attr {
    // SAFETY: the union holds only integers.
    unsafe { mem::zeroed() }
}

#[inline]
fn input(bytes: &[u8]) -> u64 {
    bytes.as_ptr().expose_provenance() as u64
}

/// A queue or a stack refuses any key but null.
#[inline]
fn key_input(key: &[u8]) -> u64 {
    if key.is_empty() { 0 } else { input(key) }
}

#[inline]
fn output<T: ?Sized>(place: &mut T) -> u64 {
    ptr::from_mut(place).expose_provenance() as u64
}

#[inline]
fn element(fd: BorrowedFd<'_>, key: u64, value: u64, flags: u32) -> ElementAttr {
    let map_fd = fd.as_raw_fd().cast_unsigned();
    ElementAttr { map_fd, key, __bindgen_anon_1: Second { value }, flags: flags.into() }
}

pub(crate) fn create(numbers: [u32; 4], flags: u32, name: &str) -> io::Result<OwnedFd> {
    let mut attr = blank();
    // SAFETY: any bytes are valid for a member that holds only integers.
    let map = unsafe { &mut attr.__bindgen_anon_1 };
    [map.map_type, map.key_size, map.value_size, map.max_entries] = numbers;
    map.map_flags = flags;
    map.map_name.iter_mut().zip(name.bytes()).for_each(|(to, letter)| *to = letter as c_char);
    // SAFETY: there is no address, and the result is a new descriptor.
    unsafe { open(BPF_MAP_CREATE, &mut attr) }
}

pub(crate) fn open_id(id: u32) -> io::Result<OwnedFd> {
    let mut attr = blank();
    attr.__bindgen_anon_6.__bindgen_anon_1.map_id = id;
    // SAFETY: there is no address, and the result is a new descriptor.
    unsafe { open(BPF_MAP_GET_FD_BY_ID, &mut attr) }
}

pub(crate) fn open_pin(path: &CStr) -> io::Result<OwnedFd> {
    let mut attr = blank();
    attr.__bindgen_anon_4.pathname = input(path.to_bytes_with_nul());
    // SAFETY: the path is read up to its NUL, and the result is a new descriptor.
    unsafe { open(BPF_OBJ_GET, &mut attr) }
}

/// `None` if `fd` is not a map.
fn info(fd: BorrowedFd<'_>) -> io::Result<Option<bpf_map_info>> {
    // A program or a link would answer with an info of its own kind. For a lookup, only what is
    // not a map is invalid: a map fails later, at the null key or value.
    // SAFETY: both addresses are null.
    let lookup = unsafe { bpf(BPF_MAP_LOOKUP_ELEM, &mut element(fd, 0, 0, 0)) };
    if lookup.is_err_and(|error| error.raw_os_error() == Some(libc::EINVAL)) {
        return Ok(None);
    }
    // SAFETY: the struct holds only integers.
    let mut info: bpf_map_info = unsafe { mem::zeroed() };
    let mut attr = blank();
    attr.info.bpf_fd = fd.as_raw_fd().cast_unsigned();
    attr.info.info_len = size_of::<bpf_map_info>() as u32;
    attr.info.info = output(&mut info);
    // SAFETY: the kernel writes at most `info_len` bytes.
    unsafe { bpf(BPF_OBJ_GET_INFO_BY_FD, &mut attr) }.map(|_| Some(info))
}

/// How many entries a batch did, and why it stopped there.
pub(crate) type Progress = (usize, io::Result<()>);

/// An open map of one of the types whose sizes are known.
pub(crate) struct Handle {
    fd: OwnedFd,
    id: u32,
    definition: Definition,
    value_len: usize,
}

impl Handle {
    /// `None` if `fd` is not a map. `refused` explains why the kernel would not tell.
    pub(crate) fn new(fd: OwnedFd, refused: fn(io::Error) -> crate::Error) -> Result<Option<Self>> {
        let Some(info) = info(fd.as_fd()).map_err(refused)? else { return Ok(None) };
        let definition = Definition::from_kernel(&info)?;
        Ok(Some(Self { fd, id: info.id, value_len: definition.value_len()?, definition }))
    }

    #[inline]
    pub(crate) fn fd(&self) -> BorrowedFd<'_> {
        self.fd.as_fd()
    }

    pub(crate) fn id(&self) -> u32 {
        self.id
    }

    #[inline]
    pub(crate) fn definition(&self) -> &Definition {
        &self.definition
    }

    #[inline]
    pub(crate) fn key_len(&self) -> usize {
        self.definition.key_size
    }

    #[inline]
    pub(crate) fn value_len(&self) -> usize {
        self.value_len
    }

    /// The position of a batched read is a `u32` bucket in a hash table, and a key in other maps.
    pub(crate) fn token_len(&self) -> usize {
        self.key_len().max(size_of::<u32>())
    }

    pub(crate) fn pin(&self, path: &CStr) -> io::Result<()> {
        let mut attr = blank();
        attr.__bindgen_anon_4.pathname = input(path.to_bytes_with_nul());
        attr.__bindgen_anon_4.bpf_fd = self.fd.as_raw_fd().cast_unsigned();
        // SAFETY: the path is read up to its NUL.
        unsafe { bpf(BPF_OBJ_PIN, &mut attr) }.map(drop)
    }

    pub(crate) fn freeze(&self) -> io::Result<()> {
        // SAFETY: the command's only argument is the descriptor.
        unsafe { bpf(BPF_MAP_FREEZE, &mut self.fd.as_raw_fd()) }.map(drop)
    }

    #[inline]
    pub(crate) fn lookup(
        &self,
        key: &[u8],
        value: &mut [u8],
        flags: u32,
        delete: bool,
    ) -> io::Result<()> {
        assert!(key.len() == self.key_len() && value.len() == self.value_len);
        let command = if delete { BPF_MAP_LOOKUP_AND_DELETE_ELEM } else { BPF_MAP_LOOKUP_ELEM };
        // SAFETY: the kernel reads one key and writes one value.
        unsafe { bpf(command, &mut element(self.fd(), key_input(key), output(value), flags)) }
            .map(drop)
    }

    #[inline]
    pub(crate) fn update(&self, key: &[u8], value: &[u8], flags: u32) -> io::Result<()> {
        assert!(key.len() == self.key_len() && value.len() == self.value_len);
        let mut attr = element(self.fd(), key_input(key), input(value), flags);
        // SAFETY: the kernel reads one key and one value.
        unsafe { bpf(BPF_MAP_UPDATE_ELEM, &mut attr) }.map(drop)
    }

    #[inline]
    pub(crate) fn delete(&self, key: &[u8]) -> io::Result<()> {
        assert!(key.len() == self.key_len());
        // SAFETY: the kernel reads one key.
        unsafe { bpf(BPF_MAP_DELETE_ELEM, &mut element(self.fd(), input(key), 0, 0)) }.map(drop)
    }

    pub(crate) fn next_key(&self, key: Option<&[u8]>, next: &mut [u8]) -> io::Result<()> {
        assert!(key.is_none_or(|key| key.len() == self.key_len()) && next.len() == self.key_len());
        let mut attr = element(self.fd(), key.map_or(0, input), output(next), 0);
        // SAFETY: the kernel reads one key unless it is null, and writes one.
        unsafe { bpf(BPF_MAP_GET_NEXT_KEY, &mut attr) }.map(drop)
    }

    /// Fills `keys` and `values` from the position `from`, and writes the next one to `to`.
    pub(crate) fn lookup_batch(
        &self,
        (from, to): (Option<&[u8]>, &mut [u8]),
        keys: &mut [u8],
        values: &mut [u8],
        flags: u32,
    ) -> Progress {
        assert!(from.is_none_or(|from| from.len() == to.len()) && to.len() == self.token_len());
        let mut attr = self.batch_of(keys, Some(values), flags);
        (attr.in_batch, attr.out_batch) = (from.map_or(0, input), output(to));
        (attr.keys, attr.values) = (output(keys), output(values));
        // SAFETY: the kernel reads one token, and writes one and at most `count` entries.
        unsafe { run_batch(BPF_MAP_LOOKUP_BATCH, attr) }
    }

    /// Stores the entries or, without `values`, deletes the keys.
    pub(crate) fn write_batch(&self, keys: &[u8], values: Option<&[u8]>, flags: u32) -> Progress {
        let command = if values.is_some() { BPF_MAP_UPDATE_BATCH } else { BPF_MAP_DELETE_BATCH };
        // SAFETY: the kernel reads `count` keys, and as many values for an update.
        unsafe { run_batch(command, self.batch_of(keys, values, flags)) }
    }

    fn batch_of(&self, keys: &[u8], values: Option<&[u8]>, flags: u32) -> BatchAttr {
        let count = keys.len() / self.key_len();
        assert!(values.is_none_or(|values| values.len() / self.value_len == count));
        BatchAttr {
            in_batch: 0,
            out_batch: 0,
            keys: input(keys),
            values: values.map_or(0, input),
            count: count.try_into().expect("a batch is limited in size"),
            map_fd: self.fd.as_raw_fd().cast_unsigned(),
            elem_flags: flags.into(),
            flags: 0,
        }
    }
}

/// # Safety
/// As for [`bpf`].
unsafe fn run_batch(command: bpf_cmd, mut attr: BatchAttr) -> Progress {
    let asked = attr.count;
    // SAFETY: the caller vouches for the addresses.
    let result = unsafe { bpf(command, &mut attr) }.map(drop);
    // The kernel leaves the count alone if it refuses the whole call. The one error that can come
    // with all entries done is the end of the map.
    let refused = attr.count == asked
        && result.as_ref().is_err_and(|error| error.raw_os_error() != Some(libc::ENOENT));
    (if refused { 0 } else { attr.count as usize }, result)
}
