//! What is measured. Every contender gets the same description, as JSON.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Workload {
    /// Also the name of its structure. A map named `near-cache-*` has a Near Cache.
    pub(crate) name: String,
    pub(crate) operation: Operation,
    pub(crate) topology: Topology,
    pub(crate) in_flight: usize,
    /// Values are strings this long, unless they are `compact` records of ten fields.
    pub(crate) value_size: usize,
    pub(crate) compact: bool,
    /// The map holds the keys from 0 up to this.
    pub(crate) keys: i64,
    /// The entries of one call, each of which counts as an operation.
    pub(crate) batch: i64,
    /// Whether latency is measured too.
    pub(crate) paced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Operation {
    /// A new process connects, and gets one value.
    FirstCall,
    Get,
    Set,
    PutAll,
    GetAll,
    Query,
    Stream,
    /// A batch is put, and its events arrive with their values.
    Events,
    /// A batch of hits in a Near Cache that keeps deserialized values. Each thread has its own keys.
    NearCacheRead,
    /// A batch of reads from a query cache of the whole map.
    QueryCacheRead,
    /// A query cache of the whole map is loaded and dropped.
    QueryCacheLoad,
    CompactEncode,
    CompactDecode,
    CpIncrement,
    CpLock,
    /// A query gives a batch of rows.
    SqlRows,
}

/// The cluster that a workload runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Topology {
    OneMember,
    ThreeMembers,
    Raft,
    Sql,
}

impl Workload {
    /// Those of one topology stand together, so that each cluster starts once.
    pub(crate) fn all() -> Vec<Self> {
        use Operation::*;

        let new = |name: &str, operation, in_flight| Self {
            name: name.to_owned(),
            operation,
            topology: Topology::OneMember,
            in_flight,
            value_size: 100,
            compact: false,
            keys: 10_000,
            batch: 1,
            paced: false,
        };
        let both = |suffix: &str, base: Self| {
            [("get", Get), ("set", Set)].map(|(verb, operation)| Self {
                name: format!("{verb}-{suffix}"),
                operation,
                ..base.clone()
            })
        };
        let small = |in_flight| new("", Get, in_flight);
        let mut all = [
            both("256", Self { paced: true, ..small(256) }),
            both("1", small(1)),
            both("64", small(64)),
            both("2560", small(2560)),
            both("10kb", Self { value_size: 10_000, keys: 1_000, ..small(64) }),
            both("1mb", Self { value_size: 1_000_000, keys: 80, ..small(4) }),
            both("10mb", Self { value_size: 10_000_000, keys: 8, ..small(4) }),
            both("compact", Self { compact: true, ..small(256) }),
        ]
        .concat();
        all.extend([
            new("first-call", FirstCall, 1),
            new("near-cache-hit", Get, 1),
            Self { batch: 10_000, ..new("near-cache-shared-1", NearCacheRead, 1) },
            Self { batch: 5_000, ..new("near-cache-shared-2", NearCacheRead, 2) },
            Self { keys: 100_000, batch: 100_000, ..new("put-all", PutAll, 1) },
            Self { keys: 100_000, batch: 100_000, ..new("get-all", GetAll, 1) },
            Self { compact: true, batch: 1_000, ..new("query", Query, 1) },
            Self { batch: 10_000, ..new("events", Events, 1) },
            Self { keys: 1_000_000, batch: 1_000_000, ..new("stream", Stream, 1) },
            Self { batch: 10_000, ..new("query-cache-read", QueryCacheRead, 1) },
            Self {
                keys: 100_000,
                batch: 100_000,
                ..new("query-cache-load-100k", QueryCacheLoad, 1)
            },
            Self {
                keys: 1_000_000,
                batch: 1_000_000,
                ..new("query-cache-load-1m", QueryCacheLoad, 1)
            },
            Self { keys: 0, batch: 1_000, ..new("compact-encode", CompactEncode, 1) },
            Self { keys: 0, batch: 1_000, ..new("compact-decode", CompactDecode, 1) },
        ]);
        for in_flight in [256, 64, 1] {
            let three = Self { topology: Topology::ThreeMembers, ..small(in_flight) };
            all.extend(both(&format!("{in_flight}-three"), three));
        }
        all.push(Self {
            topology: Topology::Sql,
            keys: 0,
            batch: 1_000_000,
            ..new("sql-rows", SqlRows, 1)
        });
        let cp = |name, operation, in_flight| Self {
            topology: Topology::Raft,
            keys: 0,
            ..new(name, operation, in_flight)
        };
        all.extend([
            cp("cp-increment-1", CpIncrement, 1),
            cp("cp-increment-64", CpIncrement, 64),
            cp("cp-lock-1", CpLock, 1),
            cp("cp-lock-16", CpLock, 16),
        ]);
        all
    }

    /// The workload of a tenth the size, against which this one's CPU time shows how the client scales.
    pub(crate) fn tenth(&self) -> Option<Self> {
        let name = self.name.replace("-2560", "-256").replace("-10mb", "-1mb");
        Self::all().into_iter().find(|other| other.name == name && name != self.name)
    }

    pub(crate) fn value(&self) -> String {
        "v".repeat(self.value_size)
    }
}
