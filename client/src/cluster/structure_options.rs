//! The settings that a client has for kinds of structures.

use std::time::Duration;

use super::ByPattern;

#[derive(Clone, Debug, Default)]
pub(crate) struct StructureOptions {
    pub(crate) flake_ids: ByPattern<Prefetch>,
    pub(crate) reliable_topics: ByPattern<TopicOptions>,
    pub(crate) sql_resubmission: ResubmissionMode,
}

/// How many flake ids one request fetches, and for how long they are handed out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prefetch {
    pub(crate) count: usize,
    pub(crate) validity: Duration,
}

/// The limit and the defaults are Java's.
impl Prefetch {
    pub(crate) const MAX_COUNT: usize = 100_000;
}

impl Default for Prefetch {
    fn default() -> Self {
        Self { count: 100, validity: Duration::from_secs(600) }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TopicOptions {
    pub(crate) overload: Overload,
    pub(crate) read_batch_size: Option<usize>,
}

/// What publishing does when the topic is full of messages whose time to live has not run out. A
/// topic whose ringbuffer has no time to live is never full: it overwrites its oldest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Overload {
    /// It waits for room.
    #[default]
    Wait,
    /// It overwrites the oldest messages.
    DiscardOldest,
    /// It drops the new messages, and succeeds.
    DiscardNewest,
    /// It fails with [`ErrorKind::Overloaded`](crate::ErrorKind::Overloaded).
    Fail,
}

/// Which SQL statements are run again after they lost their member, or the cluster changed under
/// them. A statement counts as a query if it starts with `SELECT`, `WITH`, `VALUES`, `SHOW` or
/// `EXPLAIN`.
///
/// ```
/// use hazelcast::{Client, sql::ResubmissionMode};
///
/// let builder = Client::builder().sql_resubmission(ResubmissionMode::RetrySelects);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[doc(alias = "ClientSqlResubmissionMode")]
#[non_exhaustive]
pub enum ResubmissionMode {
    /// None is.
    #[default]
    Never,
    /// A query is, until you have read a row of it. `fetch_all` starts over at any row.
    RetrySelects,
    /// A query is at any time. Its stream then starts again, so rows may come twice.
    RetrySelectsAllowDuplicates,
    /// Every statement is at any time, so a write may run twice.
    RetryAll,
}
