//! A client for Hazelcast 5 clusters: async on tokio, or [`blocking`].
//!
//! ```no_run
//! # async fn example() -> hazelcast::Result<()> {
//! let client = hazelcast::Client::connect("127.0.0.1:5701").await?;
//! let stock = client.map::<String, i64>("stock").await?;
//! stock.set("apples", &12).ttl(std::time::Duration::from_secs(60)).await?;
//! assert_eq!(stock.get("apples").await?, Some(12));
//! # Ok(()) }
//! ```
//!
//! A [`Client`] gives a handle to each structure, such as a [`Map`], a [`Queue`] or those of [`cp`].
//! Handles are cheap to clone, `Send` and `Sync`. [`serialization`] says which types they hold.
//! The [`guide`] has a page for each subject.
//!
//! # Calls
//! An operation returns a [`Call`], or a future like it whose methods set options. It sends
//! nothing until it is polled. It borrows only what a closure of yours does, except for
//! [`Map::get_shared`], which borrows the handle and the key to save a copy.
//!
//! # Errors
//! A method's docs name the [`ErrorKind`]s of its own. Any call can also fail with these:
//!
//! | Kind | When |
//! | --- | --- |
//! | [`Timeout`](ErrorKind::Timeout), [`Connection`](ErrorKind::Connection) | No member answered, and the call is safe to repeat |
//! | [`OutcomeUnknown`](ErrorKind::OutcomeUnknown) | No member answered, and a write may have run |
//! | [`Serialization`](ErrorKind::Serialization) | A key or value does not fit its type |
//! | [`Server`](ErrorKind::Server) | Code on the member threw |
//! | [`PermissionDenied`](ErrorKind::PermissionDenied), [`SplitBrain`](ErrorKind::SplitBrain), [`Overloaded`](ErrorKind::Overloaded), [`Unsupported`](ErrorKind::Unsupported) | The cluster refused the call |
//! | [`Closed`](ErrorKind::Closed) | The client was shut down |
//!
//! # Cancel safety
//! Every call and stream may be dropped at any time. An unsent call is never sent. One that was
//! sent may still take effect, and a lock, a permit or an item that it gets is given back.
//!
//! # Features
//! | Feature | Adds | Default |
//! | --- | --- | --- |
//! | `cluster_config` | `Client::cluster_config`, which adds the configs of structures to the cluster | On |
//! | `config-file` | `ClientBuilder::config_file`, for Java's YAML and XML files | On |
//! | `jcache` | `Client::cache`, for the caches of Java's JCache API | Off |
//! | `tls` | `Tls`, on rustls | Off |
//! | `pkcs12` | `Tls::key_store` and `Tls::trust_store`, for PKCS #12 files | Off |
//! | `kubernetes`, `hazelcast-cloud` | [`discovery`] of the members through that service | Off |
//! | `jet` | `Client::jet`, which finds and controls Jet jobs, and submits jars | Off |
//! | `metrics` | Statistics, and the durations and errors of calls, through the `metrics` facade | Off |
//! | `opentelemetry` | A `tracing` span for each call, by OpenTelemetry's conventions | Off |
//! | `chrono`, `time`, `rust_decimal` | That crate's types as fields, keys, values, operands and SQL values | Off |

// The derives name this crate by its path.
extern crate self as hazelcast;

pub mod blocking;
mod client;
mod cluster;
mod config;
pub mod discovery;
mod error;
#[cfg(any(doc, doctest))]
pub mod guide;
mod network;
mod observe;
mod protocol;
mod proxy;
pub mod serialization;
mod serialize_macro;

pub use client::Client;
pub use cluster::{
    Backoff, Call, Credentials, LifecycleEvent, Member, MembershipEvent, Reconnect, Routing,
    Subscription,
};
pub use config::ClientBuilder;
#[cfg(feature = "config-file")]
pub use config::ConfigFile;
pub use discovery::Discovery;
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "tls")]
pub use network::Tls;
pub use observe::Statistics;
pub use protocol::Data;
#[cfg(feature = "cluster_config")]
pub use proxy::cluster_config;
pub use proxy::exports::root::*;
#[cfg(feature = "jcache")]
pub use proxy::jcache;
#[cfg(feature = "jet")]
pub use proxy::jet;
pub use proxy::map::QueryCache;
pub use proxy::near_cache::{NearCache, NearCacheStatistics, SharedCall};
pub use proxy::query::predicate::{self, Predicate};
pub use proxy::query::{aggregator, projection};
pub use proxy::transaction::{self, Transaction};
pub use proxy::{
    BatchEntry, BatchItem, ObjectEvent, ObjectEventKind, ObjectInfo, PutCall, SubscribeCall,
    TryCall,
};
pub use proxy::{
    collection, cp, election, executor, map, multi_map, partition, ringbuffer, sql, topic,
};
pub use serialization::{
    Compact, FromData, Identified, Java, JavaObject, Json, Portable, ToData, Value,
};
