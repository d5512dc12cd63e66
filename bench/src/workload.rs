//! What is measured. Every contender gets the same description, as JSON.

use serde::{Deserialize, Serialize};

/// Maps hold the keys from 0 up to this.
pub(crate) const KEYS: i64 = 10_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Workload {
    pub(crate) name: String,
    pub(crate) operation: Operation,
    pub(crate) in_flight: usize,
    pub(crate) value_size: usize,
    /// The entries of one call, each of which counts as an operation.
    pub(crate) batch: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Operation {
    Get,
    Set,
    PutAll,
    GetAll,
    NearCacheHit,
    Query,
    Stream,
    CpIncrement,
    CpLock,
    CompactEncode,
    CompactDecode,
}

impl Workload {
    pub(crate) fn all() -> Vec<Self> {
        let mut all = Vec::new();
        for (operation, label) in [(Operation::Get, "get"), (Operation::Set, "set")] {
            for in_flight in [1, 256] {
                all.push(Self {
                    name: format!("{label}-{in_flight}"),
                    operation,
                    in_flight,
                    value_size: 100,
                    batch: 1,
                });
            }
        }
        for (operation, name, batch) in [
            (Operation::Query, "query-1k", 1_000),
            (Operation::Stream, "stream-1m", 1_000_000),
            (Operation::PutAll, "put-all", 100_000),
            (Operation::GetAll, "get-all", 100_000),
            (Operation::NearCacheHit, "near-cache-hit", 1),
        ] {
            all.push(Self { name: name.into(), operation, in_flight: 1, value_size: 100, batch });
        }
        for (operation, name) in [
            (Operation::CompactEncode, "compact-encode"),
            (Operation::CompactDecode, "compact-decode"),
        ] {
            all.push(Self { name: name.into(), operation, in_flight: 1, value_size: 0, batch: 1 });
        }
        for (operation, label, most) in
            [(Operation::CpIncrement, "cp-increment", 64), (Operation::CpLock, "cp-lock", 16)]
        {
            for in_flight in [1, most] {
                let name = format!("{label}-{in_flight}");
                all.push(Self { name, operation, in_flight, value_size: 0, batch: 1 });
            }
        }
        all
    }

    pub(crate) fn needs_cp(&self) -> bool {
        matches!(self.operation, Operation::CpIncrement | Operation::CpLock)
    }

    pub(crate) fn value(&self) -> String {
        "v".repeat(self.value_size)
    }
}
