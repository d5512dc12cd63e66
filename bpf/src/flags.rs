//! The flags of a read or write.

use std::ops::BitOr;

use aya_obj::generated::{BPF_EXIST, BPF_F_LOCK, BPF_NOEXIST};

use crate::error::{Error, Result};

/// The flags of [`get_with`](crate::KernelMap::get_with),
/// [`set_with`](crate::KernelMap::set_with) and their batches. Combine them with `|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags(pub(crate) u32);

impl Flags {
    /// No flag.
    pub const NONE: Self = Self(0);
    /// Writes only if the key has no value. An array's keys always have one.
    pub const IF_ABSENT: Self = Self(BPF_NOEXIST);
    /// Writes only if the key has a value.
    pub const IF_PRESENT: Self = Self(BPF_EXIST);
    /// Copies the value under its `bpf_spin_lock`, which the map's BTF must declare.
    pub const LOCK: Self = Self(BPF_F_LOCK);

    #[inline]
    pub(crate) fn has(self, flags: Self) -> bool {
        self.0 & flags.0 == flags.0
    }

    #[inline]
    pub(crate) fn is_conditional(self) -> bool {
        self.has(Self::IF_ABSENT) || self.has(Self::IF_PRESENT)
    }

    #[inline]
    pub(crate) fn check_for_read(self) -> Result<()> {
        if self.is_conditional() {
            return Err(Error::invalid_argument("IF_ABSENT and IF_PRESENT are only for writes"));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn check_for_write(self) -> Result<()> {
        if self.has(Self::IF_ABSENT | Self::IF_PRESENT) {
            return Err(Error::invalid_argument("IF_ABSENT and IF_PRESENT exclude each other"));
        }
        Ok(())
    }
}

impl BitOr for Flags {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
