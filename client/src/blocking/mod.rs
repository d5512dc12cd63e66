//! The same API for code without an async runtime: calls block, and streams are iterators.
//!
//! ```no_run
//! # use std::time::Duration;
//! let client = hazelcast::blocking::Client::connect("127.0.0.1:5701")?;
//! let stock = client.map::<String, i64>("stock")?;
//! stock.set("apples", &12)?;
//! stock.set_with("pears", &7, |call| call.ttl(Duration::from_secs(60)))?;
//! for event in stock.subscribe_with(|call| call.with_values())? {
//!     println!("{:?}", event?.value());
//! }
//! # Ok::<(), hazelcast::Error>(())
//! ```
//!
//! A method whose call has options has a second form, ending in `_with`, that takes a closure to
//! set them. Handles can be shared by any number of threads; one more thread per client does its
//! I/O. Inside an async task every call fails with
//! [`ErrorKind::WouldBlock`]; `spawn_blocking` is fine.

mod map;
mod runtime;

use std::fmt;
use std::time::Duration;

use futures_core::Stream;
use futures_util::StreamExt;

pub(crate) use self::runtime::Runtime;
use crate::error::{Error, ErrorKind, Result};

/// Declares the blocking form of each type. `#[blocking_api]` on the type's `impl` blocks adds the methods.
macro_rules! blocking_types {
    ($($(#[$attribute:meta])* $($module:ident)::+ => $name:ident $(<$($parameter:ident),+>)?;)*) => {$(
        #[doc = concat!("The blocking form of [`", stringify!($name), "`](", $(stringify!($module), "::",)+ stringify!($name), ").")]
        $(#[$attribute])*
        pub struct $name $(<$($parameter),+>)? {
            pub(crate) inner: $($module::)+ $name $(<$($parameter),+>)?,
            pub(crate) runtime: Runtime,
        }

        impl $(<$($parameter),+>)? fmt::Debug for $name $(<$($parameter),+>)? {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.inner.fmt(f)
            }
        }
    )*};
}

/// As `blocking_types!`, for types that can be cloned.
macro_rules! handles {
    ($($(#[$attribute:meta])* $($module:ident)::+ => $name:ident $(<$($parameter:ident),+>)?;)*) => {$(
        blocking_types!($(#[$attribute])* $($module)::+ => $name $(<$($parameter),+>)?;);

        impl $(<$($parameter),+>)? Clone for $name $(<$($parameter),+>)? {
            fn clone(&self) -> Self {
                Self { inner: self.inner.clone(), runtime: self.runtime.clone() }
            }
        }
    )*};
}

/// Makes the blocking form of each stream an iterator.
macro_rules! iterators {
    ($($($module:ident)::+ => $name:ident $(<$($parameter:ident),+>)?: $item:ty;)*) => {$(
        impl $(<$($parameter),+>)? Iterator for $name $(<$($parameter),+>)?
        where
            $($module::)+ $name $(<$($parameter),+>)?: Stream<Item = Result<$item>> + Unpin,
        {
            type Item = Result<$item>;

            fn next(&mut self) -> Option<Self::Item> {
                self.runtime.next(StreamExt::next(&mut self.inner))
            }
        }

        impl $(<$($parameter),+>)? $name $(<$($parameter),+>)?
        where
            $($module::)+ $name $(<$($parameter),+>)?: Stream<Item = Result<$item>> + Unpin,
        {
            /// As `next`, but gives [`ErrorKind::Timeout`] if nothing comes in time. No item is lost.
            pub fn next_timeout(&mut self, timeout: Duration) -> Option<Result<$item>> {
                self.runtime.wait(next_within(&mut self.inner, timeout)).transpose()
            }
        }
    )*};
}

async fn next_within<T>(
    stream: &mut (impl Stream<Item = Result<T>> + Unpin),
    timeout: Duration,
) -> Result<Option<T>> {
    match tokio::time::timeout(timeout, stream.next()).await {
        Ok(item) => item.transpose(),
        Err(_) => Err(Error::new(ErrorKind::Timeout, format_args!("nothing came in {timeout:?}"))),
    }
}

// The handles that protocol-defs/ declares.
include!(concat!(env!("OUT_DIR"), "/index/blocking.rs"));

handles! {
    crate => Client;
    #[must_use]
    crate => ClientBuilder;
    crate::cp => Cp;
    crate::partition => Partitions;
    crate::sql => Sql;
    crate::election => LeaderElection;
    crate::map => ConvMap<K, V, SK, SV>;
    crate => QueryCache<K, V>;
}

blocking_types! {
    #[must_use = "dropping a subscription unsubscribes"]
    crate => Subscription<T>;
    #[must_use = "dropping a guard unlocks"]
    crate::cp => FencedLockGuard;
    #[must_use = "dropping a lease releases it"]
    crate::election => Lease;
    #[must_use = "dropping permits gives them back"]
    crate::cp => Permits;
    #[must_use = "dropping the rows closes their query"]
    crate::sql => Rows;
    #[must_use = "dropping a transaction rolls it back"]
    crate => Transaction;
    #[must_use = "a stream fetches nothing until it is read"]
    crate::map => Scan<T>;
    #[must_use = "a stream removes nothing until it is read"]
    crate::map => Drain<K, V>;
    #[must_use = "a stream fetches nothing until it is read"]
    crate::map => Journal<K, V>;
}

/// Adds `blocking()` to the handles that are no structure. The generator gives it to the others.
macro_rules! from_async {
    ($($($module:ident)::+ => $name:ident;)*) => {$(
        impl $($module::)+ $name {
            /// This handle with blocking methods. It shares the client, whose runtime must keep running.
            pub fn blocking(&self) -> $name {
                $name { inner: self.clone(), runtime: Runtime::of(&self.cluster) }
            }
        }
    )*};
}

from_async! {
    crate => Client;
    crate::election => LeaderElection;
    crate::cp => Cp;
    crate::partition => Partitions;
    crate::sql => Sql;
}

#[cfg(feature = "cluster_config")]
handles! {
    crate::cluster_config => ClusterConfig;
}

#[cfg(feature = "cluster_config")]
from_async! {
    crate::cluster_config => ClusterConfig;
}

impl<K, V> crate::QueryCache<K, V> {
    /// This cache with blocking methods. It shares the client, whose runtime must keep running.
    pub fn blocking(&self) -> QueryCache<K, V> {
        QueryCache { inner: self.clone(), runtime: Runtime::of(self.cluster()) }
    }
}

#[cfg(feature = "jet")]
handles! {
    crate::jet => Jet;
    crate::jet => Job;
}

#[cfg(feature = "jet")]
from_async! {
    crate::jet => Jet;
    crate::jet => Job;
}

impl Default for ClientBuilder {
    fn default() -> Self {
        Client::builder()
    }
}

iterators! {
    crate => Subscription<T>: T;
    crate::sql => Rows: crate::sql::Row;
    crate::map => Scan<T>: T;
    crate::map => Drain<K, V>: (K, V);
    crate::map => Journal<K, V>: crate::map::JournalEvent<K, V>;
}
