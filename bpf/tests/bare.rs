//! The system call without the crate: for the benchmark's baseline, and to make a map with BTF.
#![allow(unsafe_code)]

/// Takes the command's arguments as the 64-bit words that they are in memory.
///
/// # Safety
/// Each address among them must be valid for all that the command reads or writes there.
#[inline]
pub(crate) unsafe fn bpf<const N: usize>(
    command: aya_obj::generated::bpf_cmd,
    mut attr: [u64; N],
) -> i32 {
    // SAFETY: the kernel stays within `attr`, and the caller vouches for the addresses in it.
    unsafe {
        libc::syscall(libc::SYS_bpf, command as u32, attr.as_mut_ptr(), size_of_val(&attr)) as i32
    }
}

/// Two 32-bit arguments that share a word.
#[inline]
pub(crate) fn pair(first: u32, second: u32) -> u64 {
    let (low, high) =
        if cfg!(target_endian = "little") { (first, second) } else { (second, first) };
    u64::from(high) << 32 | u64::from(low)
}
