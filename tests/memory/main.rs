//! What the client allocates. A binary of its own, as it replaces the allocator.
//!
//! Each test runs its client on one thread, and counts for that thread alone.

mod faults;
mod query_cache;
mod reads;

use std::sync::LazyLock;

use hazelcast_testkit::Cluster;

static MEMBER: LazyLock<Cluster> = LazyLock::new(|| Cluster::start().unwrap());
