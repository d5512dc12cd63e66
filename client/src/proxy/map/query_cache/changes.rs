//! The stream of changes to a query cache.

use std::sync::{Arc, OnceLock};

use futures_util::stream;
use parking_lot::Mutex;
use tokio::sync::broadcast::{self, error::RecvError};

use crate::cluster::{Cluster, Subscription};
use crate::error::Error;

const CAPACITY: usize = 65_536;

/// A change to a [`QueryCache`](crate::QueryCache).
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum QueryCacheChange<K, V> {
    /// An entry was added, or has begun to match.
    Entered {
        /// Its key.
        key: K,
        /// Its value.
        value: Arc<V>,
    },
    /// An entry has another value, and still matches.
    Updated {
        /// Its key.
        key: K,
        /// The value that the cache had.
        old_value: Arc<V>,
        /// The value that the cache has now.
        value: Arc<V>,
    },
    /// An entry is gone from the map, or no longer matches.
    Left {
        /// Its key.
        key: K,
        /// The value that the cache had.
        old_value: Arc<V>,
    },
}

impl<K, V> QueryCacheChange<K, V> {
    /// The key of the entry.
    pub fn key(&self) -> &K {
        let (Self::Entered { key, .. } | Self::Updated { key, .. } | Self::Left { key, .. }) = self;
        key
    }

    /// The entry's value after the change, unless it has left.
    pub fn value(&self) -> Option<&Arc<V>> {
        match self {
            Self::Entered { value, .. } | Self::Updated { value, .. } => Some(value),
            Self::Left { .. } => None,
        }
    }
}

/// The derive would ask for `V: Clone`.
impl<K: Clone, V> Clone for QueryCacheChange<K, V> {
    fn clone(&self) -> Self {
        let key = self.key().clone();
        match self {
            Self::Entered { value, .. } => Self::Entered { key, value: Arc::clone(value) },
            Self::Updated { old_value, value, .. } => {
                Self::Updated { key, old_value: Arc::clone(old_value), value: Arc::clone(value) }
            }
            Self::Left { old_value, .. } => Self::Left { key, old_value: Arc::clone(old_value) },
        }
    }
}

pub(super) struct Changes<K, V> {
    channel: Mutex<Channel<K, V>>,
    /// The last item of each stream, unless the cache was simply dropped.
    failure: Arc<OnceLock<Error>>,
}

enum Channel<K, V> {
    /// A channel allocates its whole capacity, so there is none without a subscriber.
    Unused,
    Open(broadcast::Sender<QueryCacheChange<K, V>>),
    Closed,
}

impl<K, V> Changes<K, V> {
    pub(super) fn new() -> Self {
        Self { channel: Mutex::new(Channel::Unused), failure: Arc::default() }
    }

    pub(super) fn publish(&self, change: impl FnOnce() -> QueryCacheChange<K, V>) {
        let mut channel = self.channel.lock();
        if let Channel::Open(sender) = &*channel
            && sender.send(change()).is_err()
        {
            *channel = Channel::Unused;
        }
    }

    pub(super) fn close(&self, failure: Option<Error>) {
        if let Some(failure) = failure {
            let _ = self.failure.set(failure);
        }
        *self.channel.lock() = Channel::Closed;
    }
}

impl<K: Clone + Send + 'static, V: Send + Sync + 'static> Changes<K, V> {
    pub(super) fn subscribe(&self, cluster: Cluster) -> Subscription<QueryCacheChange<K, V>> {
        let mut channel = self.channel.lock();
        let receiver = match &*channel {
            Channel::Open(sender) => sender.subscribe(),
            Channel::Closed => broadcast::channel(1).1,
            Channel::Unused => {
                let (sender, receiver) = broadcast::channel(CAPACITY);
                *channel = Channel::Open(sender);
                receiver
            }
        };
        let reader = (receiver, cluster, Arc::clone(&self.failure));
        Subscription::new(stream::unfold(Some(reader), async |reader| {
            let (mut receiver, cluster, failure) = reader?;
            let item = match receiver.recv().await {
                Ok(change) => Ok(change),
                Err(RecvError::Lagged(count)) => Err(cluster.missed_events(count)),
                Err(RecvError::Closed) => return Some((Err(failure.get()?.clone()), None)),
            };
            Some((item, Some((receiver, cluster, failure))))
        }))
    }
}
