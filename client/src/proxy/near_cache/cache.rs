//! A map's cache and its background task. The cache serves only while that runs.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::sleep;

use super::invalidations::Invalidations;
use super::store::{Pause, Store};
use super::{Kind, NearCache, replicated};
use crate::cluster::Cluster;
use crate::error::{Error, Result};
use crate::proxy::object::Object;

const SWEEP_INTERVAL: Duration = Duration::from_secs(5);

/// The least time between two registrations. One made while members are still destroying the map
/// would be dropped with it.
const RESTART_DELAY: Duration = Duration::from_secs(1);

/// For a client that has not connected yet. With a wrong count, a lost invalidation empties the
/// whole cache and not just one partition.
const DEFAULT_PARTITION_COUNT: i32 = 271;

pub(crate) struct Cache {
    pub(crate) store: Arc<Store>,
    status: watch::Sender<Status>,
}

enum Status {
    /// Until the next miss or the next handle.
    Idle {
        _pause: Pause,
    },
    Starting {
        _pause: Pause,
    },
    Serving(Arc<Invalidations>),
    /// The map was destroyed, or the members refused the listener.
    BackingOff {
        _pause: Pause,
        refusal: Option<Error>,
    },
}

impl Cache {
    pub(super) fn new(kind: Kind, map: &Object, settings: NearCache) -> Self {
        let known = Some(map.cluster.routes().partition_count).filter(|&count| count > 0);
        let partition_count = known.unwrap_or(DEFAULT_PARTITION_COUNT);
        let store = Arc::new(Store::new(kind, Arc::clone(&map.name), settings, partition_count));
        Self { status: watch::Sender::new(Status::Idle { _pause: store.pause() }), store }
    }

    /// Starts the background task, if there is none.
    pub(crate) fn start(self: &Arc<Self>, cluster: &Cluster) {
        let was_idle = self.status.send_if_modified(|status| {
            let idle = matches!(status, Status::Idle { .. });
            if idle {
                *status = Status::Starting { _pause: self.store.pause() };
            }
            idle
        });
        if was_idle {
            let (cache, detached) = (Arc::clone(self), cluster.detached());
            cluster.in_background(async move {
                tokio::select! {
                    () = detached.closing() => {}
                    () = cache.run(&detached) => {}
                }
                cache.status.send_replace(Status::Idle { _pause: cache.store.pause() });
            });
        }
    }

    pub(super) async fn started(self: &Arc<Self>, cluster: &Cluster) -> Result<()> {
        self.start(cluster);
        let mut statuses = self.status.subscribe();
        tokio::select! {
            () = cluster.closing() => Err(Error::closed()),
            status = statuses.wait_for(|status| !matches!(status, Status::Starting { .. })) => {
                match status.as_deref() {
                    Ok(Status::BackingOff { refusal: Some(refusal), .. }) => Err(refusal.clone()),
                    _ => Ok(()),
                }
            }
        }
    }

    /// This client destroyed the map, or may have.
    pub(crate) fn note_destroyed(&self) {
        if let Status::Serving(invalidations) = &*self.status.borrow() {
            invalidations.note_destroyed();
        }
    }

    async fn run(&self, cluster: &Cluster) {
        let refusal = self.serve(cluster).await.err();
        self.status.send_replace(Status::BackingOff { _pause: self.store.pause(), refusal });
        sleep(RESTART_DELAY).await;
    }

    async fn serve(&self, cluster: &Cluster) -> Result<()> {
        let invalidations = Arc::new(Invalidations::new(cluster.clone(), Arc::clone(&self.store)));
        let state = &self.store.state;
        // Members tell a replicated map's listeners nothing of its destruction.
        let mut destructions = cluster.destructions(&state.object_id());
        let mut listener = None;
        if state.settings.invalidate_on_change {
            listener = Some(invalidations.listen().await?);
            invalidations.reconcile().await;
        }
        self.status.send_replace(Status::Serving(Arc::clone(&invalidations)));
        let repair = repair(&invalidations, state.settings.reconciliation_interval);
        let is_replicated = state.kind == Kind::ReplicatedMap;
        let clears = replicated::watch_for_clear(cluster, &self.store);
        tokio::select! {
            _ = invalidations.destroyed.wait() => Ok(()),
            Ok(()) = destructions.changed(), if is_replicated => Ok(()),
            never = repair, if listener.is_some() => match never {},
            never = clears, if listener.is_some() && is_replicated => match never {},
            never = self.sweep() => match never {},
        }
    }

    async fn sweep(&self) -> Infallible {
        loop {
            sleep(SWEEP_INTERVAL).await;
            self.store.sweep();
        }
    }
}

async fn repair(invalidations: &Invalidations, interval: Duration) -> Infallible {
    loop {
        tokio::select! {
            () = sleep(interval), if !interval.is_zero() => {}
            () = invalidations.resumed.notified() => {}
        }
        invalidations.reconcile().await;
    }
}
