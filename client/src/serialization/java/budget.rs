//! The bound on the memory and the time that one read may take.

use std::cell::Cell;

use crate::{Error, Result};

/// Back references and gzip let a few bytes stand for a huge value. A read may make this many
/// bytes of each one that it was given, plus [`SPARE`].
const PER_BYTE: usize = 256;
const SPARE: usize = 8 << 20;
/// Printing goes on after it has run out, so a list of small values would multiply a large spare.
const SPARE_FOR_PRINTING: usize = 64 << 10;

/// What a field or an item counts for, beside its text.
pub(super) const ITEM_COST: usize = 16;

/// How many more bytes a read may make.
#[derive(Clone)]
pub(crate) struct Budget(Cell<usize>);

impl Budget {
    #[inline]
    pub(super) fn for_reading(size: usize) -> Self {
        Self(Cell::new(size.saturating_mul(PER_BYTE).saturating_add(SPARE)))
    }

    pub(super) fn for_printing(size: usize) -> Self {
        Self(Cell::new(size.saturating_mul(PER_BYTE).saturating_add(SPARE_FOR_PRINTING)))
    }

    /// Once this has failed, it fails for any amount.
    pub(super) fn spend(&self, amount: usize) -> Result<()> {
        self.0.set(self.0.get().saturating_sub(amount));
        if self.0.get() > 0 {
            return Ok(());
        }
        Err(Error::serialization(format_args!(
            "shared references or compression expand the value to more than {PER_BYTE} times its \
             size, plus {} MiB",
            SPARE >> 20
        )))
    }

    /// Takes over what is left of a clone.
    pub(super) fn update(&self, clone: &Self) {
        self.0.set(clone.0.get());
    }
}
