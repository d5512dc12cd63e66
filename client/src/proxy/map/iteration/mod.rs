//! Going through a whole map: in streams, lazily, while removing, and by its event journal.

#[cfg(feature = "jcache")]
mod cache;
mod converted;
mod cursor;
mod drain;
mod journal;
mod journal_event;
mod lazy;
mod reader;
mod scan;
mod source;
mod streams;

pub use self::cursor::{JournalCursor, ScanCursor};
pub use self::drain::Drain;
pub use self::journal::{Journal, JournalCall};
pub use self::journal_event::JournalEvent;
pub use self::lazy::Lazy;
pub use self::scan::Scan;
use crate::error::{Error, Result};

/// Members reserve room for a whole batch before they look for entries.
const MAX_BATCH_SIZE: i32 = 100_000;

fn batch_size(size: usize) -> Result<i32> {
    i32::try_from(size).ok().filter(|size| (1..=MAX_BATCH_SIZE).contains(size)).ok_or_else(|| {
        Error::invalid_argument(format_args!(
            "a batch's size must be from 1 to {MAX_BATCH_SIZE}, not {size}"
        ))
    })
}
