//! Starts real Hazelcast members for tests and examples.
//!
//! It needs a JDK 17 or newer and Maven. Members listen on free loopback ports, and end when their
//! [`Cluster`] is dropped or the test process dies. Every call is synchronous, so a cluster can
//! live in a `static` that many tests share:
//!
//! ```no_run
//! use std::sync::LazyLock;
//!
//! use hazelcast_testkit::Cluster;
//!
//! static CLUSTER: LazyLock<Cluster> = LazyLock::new(|| Cluster::start().unwrap());
//!
//! println!("connect to {}", CLUSTER.address());
//! ```

mod cache;
mod class_archive;
mod cluster;
mod error;
mod example;
mod java;
mod jvm;
mod listener;
mod maven;
#[cfg(feature = "peer")]
mod peer;
mod port;
mod process;
mod proxy;
mod scripted;
#[cfg(feature = "peer")]
mod tls;
mod tool;
pub mod wire;

pub use cluster::{Cluster, ClusterBuilder};
pub use error::{Error, Result};
pub use example::ExampleCluster;
pub use maven::artifact;
#[cfg(feature = "peer")]
pub use peer::{Peer, Scalar};
pub use proxy::{Proxy, Rule, Traffic};
#[cfg(feature = "peer")]
pub use scripted::ScriptedCluster;
pub use scripted::ScriptedMember;
pub use serde_json::json;
#[cfg(feature = "peer")]
pub use tls::{Authority, Identity, TlsFront};

/// How long anything may take: long enough for a busy machine, so that only a hang exceeds it.
const WAIT_TIMEOUT: std::time::Duration = std::time::Duration::from_secs(120);

#[cfg(all(doctest, feature = "peer"))]
#[doc = include_str!("../../docs/testing.md")]
mod guide {}
