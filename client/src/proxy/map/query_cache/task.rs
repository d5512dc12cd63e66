//! The task of a query cache, which replaces its publisher whenever that is in doubt.

use std::collections::HashSet;
use std::hash::{Hash, RandomState};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use futures_util::FutureExt;
use tokio::sync::watch;
use tokio::time::sleep;

use super::call::Settings;
use super::follower::Follower;
use super::publisher::Publishers;
use super::store::Store;
use super::{QueryCacheState, Status};
use crate::cluster::{DESTRUCTION_TIME, Routes};
use crate::error::{Error, ErrorKind, Result};
use crate::serialization::FromData;

const PANICKED: &str = "the query cache has stopped, as reading a key or value panicked";

/// What outlasts a publisher.
pub(super) struct Task<K, V> {
    pub(super) settings: Settings<V>,
    pub(super) store: Arc<Store<K, V>>,
    pub(super) digests: RandomState,
    /// The number of the last load that has started.
    pub(super) load_number: u32,
    status: watch::Sender<Status>,
    /// The state in `status`, to compare without its lock.
    state: QueryCacheState,
    was_loaded: bool,
    /// How many publishers were given up since the cache was last loaded.
    restarts: u32,
}

/// Also when the client's runtime ends, which drops the task where it stands.
impl<K, V> Drop for Task<K, V> {
    fn drop(&mut self) {
        if self.state != QueryCacheState::Closed {
            let cluster = self.settings.query.cluster();
            let (why, is_closing) = (cluster.why_closed(), cluster.is_closing());
            self.report(QueryCacheState::Closed, Some(why.clone()));
            self.store.changes.close(is_closing.then_some(why));
        }
    }
}

impl<K, V> Task<K, V> {
    pub(super) fn new(
        settings: Settings<V>,
        store: &Arc<Store<K, V>>,
        status: watch::Sender<Status>,
    ) -> Self {
        Self {
            settings,
            store: Arc::clone(store),
            digests: RandomState::new(),
            load_number: 0,
            status,
            state: QueryCacheState::Stale,
            was_loaded: false,
            restarts: 0,
        }
    }

    pub(super) fn was_loaded(&self) -> bool {
        self.was_loaded
    }

    pub(super) fn report(&mut self, state: QueryCacheState, error: Option<Error>) {
        if state == self.state && error.is_none() {
            return;
        }
        if state != QueryCacheState::Stale {
            (self.was_loaded, self.restarts) = (true, 0);
        }
        if let (QueryCacheState::Incomplete, Some(cause)) = (state, &error)
            && state != self.state
        {
            let map = &*self.settings.query.map.object.name;
            tracing::warn!(map, cause = cause.without_data(), "a query cache leaves entries out");
        }
        self.state = state;
        self.status.send_replace(Status { state, error });
    }
}

impl<K: FromData + Clone + Eq + Hash + Send + Sync + 'static, V: Send + Sync + 'static> Task<K, V> {
    pub(super) async fn run(mut self) {
        let cluster = self.settings.query.cluster().clone();
        let failure = tokio::select! {
            biased;
            () = cluster.closing() => cluster.why_closed(),
            // It runs the user's `FromData` and `Hash`.
            result = AssertUnwindSafe(self.keep_current()).catch_unwind() => {
                result.unwrap_or_else(|_| Error::new(ErrorKind::Closed, PANICKED))
            }
        };
        self.report(QueryCacheState::Closed, Some(failure.clone()));
        self.store.changes.close(Some(failure));
    }

    /// Ends only if the first load fails.
    async fn keep_current(&mut self) -> Error {
        let map = self.settings.query.map.object.clone();
        let id = map.id();
        let mut destructions = map.cluster.destructions(&id);
        loop {
            let backoff = map.cluster.options().backoff;
            let (cause, least_pause) = tokio::select! {
                biased;
                // The members keep the publisher of a destroyed map, but it hears nothing more.
                Ok(()) = destructions.changed() => {
                    (Error::new(ErrorKind::Destroyed, "the map was destroyed"), DESTRUCTION_TIME)
                }
                result = self.follow_publisher() => match result {
                    Ok(cause) => (cause, backoff.initial),
                    Err(failure) if !self.was_loaded => return failure,
                    Err(cause) => {
                        tracing::warn!(map = &*map.name, cause = cause.without_data(), "could not load a query cache; trying again");
                        (cause, backoff.initial)
                    }
                },
            };
            tracing::debug!(
                map = &*map.name,
                cause = cause.without_data(),
                "a query cache starts anew"
            );
            self.report(QueryCacheState::Stale, Some(cause));
            self.restarts = self.restarts.saturating_add(1);
            sleep(backoff.pause(self.restarts).max(least_pause)).await;
        }
    }

    /// Follows a new publisher, and gives the reason why it needs another.
    async fn follow_publisher(&mut self) -> Result<Error> {
        let cluster = self.settings.query.cluster().clone();
        let mut publishers = Publishers::listen(&self.settings.query).await?;
        let count = cluster.partition_count().await?;
        let before = cluster.routes();
        let members = |routes: &Routes| routes.members.iter().map(|it| it.uuid).collect::<Vec<_>>();
        // `start` reaches only the owners of partitions, and other members hold their events back.
        let owners: HashSet<_> = before.partition_owners().collect();
        let has_new_owner = |now: &Routes| {
            !owners.is_empty() && now.partition_owners().any(|id| !owners.contains(&id))
        };
        let has_changed = |now: &Routes| {
            (now.epoch, now.partition_count) != (before.epoch, count)
                || members(now) != members(&before)
                || has_new_owner(now)
        };
        let changed = || Error::new(ErrorKind::Connection, "the cluster's members have changed");
        let follow = async {
            if !publishers.start().await? {
                return Ok(changed());
            }
            Follower::new(self, publishers, count).run().await
        };
        tokio::select! {
            biased;
            () = cluster.routes_until(has_changed) => Ok(changed()),
            result = follow => result,
        }
    }
}
