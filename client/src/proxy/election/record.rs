//! The entry of an election.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::protocol::Data;
use crate::proxy::map::StoredEntry;
use crate::serialization::Json;

/// A member waits 5 s for a backup, and then reports success without it. A write that took that
/// long may have reached only one side of a split, so it does not count.
const WRITE_TIMEOUT: Duration = Duration::from_secs(4);

/// Stored as JSON. No two writes store the same bytes, so equal bytes mean that there was none.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Record {
    /// The leader's client name; none after a release.
    pub(super) leader: Option<String>,
    /// Random, and the same for all writes of one lease.
    pub(super) lease_id: String,
    pub(super) fence: i64,
    pub(super) ttl_millis: u64,
    pub(super) renewals: u64,
}

impl Record {
    /// The stored bytes, and what they say.
    pub(super) async fn read(entry: &StoredEntry) -> Result<Option<(Data, Self)>> {
        let Some(view) = entry.view().await? else { return Ok(None) };
        let Json(record) = entry.cluster().incoming().value(&view.value).map_err(|error| {
            let name = entry.map().name();
            error.context(format_args!("the map {name:?} holds something else than an election"))
        })?;
        Ok(Some((view.value, record)))
    }

    /// Gives the new bytes, if `old` was still there to be replaced.
    pub(super) async fn replace(
        &self,
        entry: &StoredEntry,
        old: Option<&Data>,
    ) -> Result<Option<Data>> {
        let new = entry.cluster().serialize(&Json(self))?;
        let write = entry.compare_and_set(old, Some(&new)).urgent().timeout(WRITE_TIMEOUT);
        Ok(write.await?.then(|| new.data().clone()))
    }

    pub(super) fn ttl(&self) -> Duration {
        Duration::from_millis(self.ttl_millis)
    }
}
