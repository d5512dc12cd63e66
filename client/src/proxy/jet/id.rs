//! A job's id, and its text form.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

/// The id of a job. It converts to and from Java's `long`, and the text that members show.
///
/// ```
/// let id: hazelcast::jet::JobId = "0000-0000-0001-002a".parse()?;
/// assert_eq!(i64::from(id), 0x1_002a);
/// assert_eq!(id.to_string(), "0000-0000-0001-002a");
/// # Ok::<(), hazelcast::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JobId(i64);

impl From<i64> for JobId {
    fn from(id: i64) -> Self {
        Self(id)
    }
}

impl From<JobId> for i64 {
    fn from(id: JobId) -> Self {
        id.0
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [a, b, c, d] = [48, 32, 16, 0].map(|shift| (self.0 >> shift) as u16);
        f.pad(&format!("{a:04x}-{b:04x}-{c:04x}-{d:04x}"))
    }
}

impl fmt::Debug for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "JobId({self})")
    }
}

impl FromStr for JobId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = u64::from_str_radix(&text.replace('-', ""), 16).ok();
        let id = number.map(|number| Self(number.cast_signed()));
        id.filter(|id| id.to_string().eq_ignore_ascii_case(text)).ok_or_else(|| {
            Error::invalid_argument(format_args!(
                "{text:?} is not a job's id, which has the form 0123-4567-89ab-cdef"
            ))
        })
    }
}
