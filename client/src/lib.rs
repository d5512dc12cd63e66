//! An async client for Hazelcast clusters.

// The derives name this crate by its path.
extern crate self as hazelcast;

pub mod blocking;
mod client;
mod cluster;
mod config;
mod error;
mod network;
mod observe;
mod protocol;
mod proxy;
pub mod serialization;

pub use client::Client;
pub use cluster::{
    Backoff, Call, Credentials, LifecycleEvent, Member, MembershipEvent, Reconnect, Routing,
    Subscription,
};
#[cfg(feature = "config-file")]
pub use config::ConfigFile;
pub use config::{ClientBuilder, NearCache};
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "tls")]
pub use network::Tls;
pub use observe::Statistics;
pub use protocol::Data;
pub use proxy::collection::{self, List, Queue, Set};
pub use proxy::counting::{CardinalityEstimator, FlakeIdGenerator, PnCounter};
pub use proxy::cp;
pub use proxy::map::{self, Map};
pub use proxy::multi_map::{self, MultiMap};
pub use proxy::near_cache::NearCacheStatistics;
pub use proxy::query::predicate::{self, Predicate};
pub use proxy::query::{aggregator, projection};
pub use proxy::replicated_map::{self, ReplicatedMap};
pub use proxy::ringbuffer::{self, Ringbuffer};
pub use proxy::topic::{self, ReliableTopic, Topic};
pub use proxy::transaction::{self, Transaction};
pub use proxy::{ObjectEvent, ObjectEventKind, ObjectInfo, SubscribeCall, TryCall};
pub use proxy::{executor, sql};
pub use serialization::{Compact, FromData, Identified, Json, Portable, ToData, Value};

/// Compiles the code in the README and in docs/.
#[cfg(doctest)]
mod guide {
    macro_rules! pages {
        ($($name:ident = $path:literal,)*) => {$(
            #[doc = include_str!(concat!("../../", $path))]
            mod $name {}
        )*};
    }

    pages! {
        readme = "README.md",
        configuration = "docs/configuration.md",
        security = "docs/security.md",
        batches = "docs/batches.md",
        near_cache = "docs/near-cache.md",
        structures = "docs/structures.md",
        collections = "docs/collections.md",
        messaging = "docs/messaging.md",
        map = "docs/map.md",
        events = "docs/events.md",
        locks = "docs/locks.md",
        blocking = "docs/blocking.md",
        observability = "docs/observability.md",
        sql = "docs/sql.md",
        transactions = "docs/transactions.md",
        executors = "docs/executors.md",
        compact = "docs/compact.md",
        iteration = "docs/iteration.md",
        queries = "docs/queries.md",
        cp = "docs/cp.md",
        serialization = "docs/serialization.md",
    }
}
