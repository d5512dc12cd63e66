//! What a call is made on: a client, and maybe one of its structures.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use crate::cluster::Cluster;
use crate::error::Error;

/// A client's share of the telemetry.
#[derive(Default)]
pub(in crate::cluster) struct ClientState {
    names: OnceLock<Arc<ClientNames>>,
    events_dropped: AtomicU64,
}

pub(super) struct ClientNames {
    pub(super) client: Arc<str>,
    pub(super) cluster: String,
}

impl Cluster {
    pub(super) fn names(&self) -> Arc<ClientNames> {
        Arc::clone(self.shared().telemetry.names.get_or_init(|| {
            let cluster = self.options().cluster_name.clone();
            Arc::new(ClientNames { client: self.client_name().into(), cluster })
        }))
    }

    /// Counts events that a subscriber will never get.
    pub(crate) fn count_dropped_events(&self, count: u64) {
        self.shared().telemetry.events_dropped.fetch_add(count, Ordering::Relaxed);
    }

    /// Counts them, and gives the error that tells the subscriber.
    pub(crate) fn missed_events(&self, count: u64) -> Error {
        self.count_dropped_events(count);
        Error::events_missed(Some(count))
    }

    pub(crate) fn events_dropped(&self) -> u64 {
        self.shared().telemetry.events_dropped.load(Ordering::Relaxed)
    }
}

#[derive(Default)]
pub(crate) struct Subject<'a> {
    pub(crate) cluster: Option<&'a Cluster>,
    pub(crate) structure: Option<Arc<str>>,
}

impl Subject<'_> {
    /// For a method with the argument `name`, such as one that opens a structure.
    pub(crate) fn or_named(self, name: &str) -> Self {
        Self { structure: self.structure.or_else(|| Some(name.into())), ..self }
    }
}

impl<'a> From<&'a Cluster> for Subject<'a> {
    fn from(cluster: &'a Cluster) -> Self {
        Some(cluster).into()
    }
}

impl<'a> From<Option<&'a Cluster>> for Subject<'a> {
    fn from(cluster: Option<&'a Cluster>) -> Self {
        Self { cluster, structure: None }
    }
}

/// `#[blocking_api]` finds a subject by calling `object` on the handle. That is a structure's own
/// method, or else this one, or else that of [`NoSubject`].
pub(crate) trait HasSubject {
    fn object(&self) -> Subject<'_>;
}

/// The calls of any other handle learn their client from their first request.
pub(crate) trait NoSubject {
    fn object(&self) -> Subject<'static> {
        Subject::default()
    }
}

impl<T> NoSubject for &T {}

/// Implements [`HasSubject`] by an expression that gives a `&Cluster` or an `&Object`.
macro_rules! subject {
    ($name:ident $(<$($parameter:ident),+>)?, |$handle:ident| $subject:expr) => {
        impl $(<$($parameter),+>)? $crate::cluster::telemetry::HasSubject for $name $(<$($parameter),+>)? {
            fn object(&self) -> $crate::cluster::telemetry::Subject<'_> {
                let $handle = self;
                $subject.into()
            }
        }
    };
}
pub(crate) use subject;
