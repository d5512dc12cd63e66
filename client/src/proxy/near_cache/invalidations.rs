//! Hears the members' invalidations for one map, and mends the loss of any.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use futures_util::stream::{FuturesUnordered, StreamExt};
use parking_lot::Mutex;
use tokio::sync::{Notify, SetOnce};
use uuid::Uuid;

use super::sequences::{Position, Sequences, Verdict};
use super::store::{Pause, Store};
use crate::cluster::{
    Cluster, EventHandler, ListenerHandle, Partition, Routes, SingleCall, Target,
};
use crate::error::Result;
use crate::protocol::codec::map::{
    self, AddNearCacheInvalidationListenerEvent as Wire,
    FetchNearCacheInvalidationMetadataResponse as Report,
};
use crate::protocol::{Data, Event, Message, Request, Response};

/// The listener flag of Java's `EntryEventType.INVALIDATION`.
const INVALIDATION: i32 = 1 << 8;

/// How long a member has for its report, before its partitions' entries are given up.
const REPORT_TIMEOUT: Duration = Duration::from_secs(10);

/// The state of one registration, which ends when the map is destroyed.
pub(super) struct Invalidations {
    cluster: Cluster,
    store: Arc<Store>,
    sequences: Mutex<Sequences>,
    interruption: Mutex<Option<Pause>>,
    pub(super) resumed: Notify,
    /// Members drop the listeners of a map that is destroyed, and tell the cache nothing more.
    pub(super) destroyed: SetOnce<Pause>,
}

impl Invalidations {
    pub(super) fn new(cluster: Cluster, store: Arc<Store>) -> Self {
        Self {
            cluster,
            store,
            sequences: Mutex::default(),
            interruption: Mutex::default(),
            resumed: Notify::new(),
            destroyed: SetOnce::new(),
        }
    }

    pub(super) async fn listen(self: &Arc<Self>) -> Result<ListenerHandle> {
        let (name, owned_name) = (&*self.store.ledger.map, Arc::clone(&self.store.ledger.map));
        let listener = self.cluster.outgoing().listener(
            |local_only| {
                map::AddNearCacheInvalidationListener {
                    name,
                    listener_flags: INVALIDATION,
                    local_only,
                }
                .encode()
            },
            |reply| Ok(map::AddNearCacheInvalidationListenerResponse::decode(reply)?.response),
            move |cluster, registration_id| {
                cluster.send(&map::RemoveEntryListener { name: &owned_name, registration_id })
            },
        )?;
        self.cluster.listen(listener, Arc::clone(self) as Arc<dyn EventHandler>).await
    }

    pub(super) fn note_destroyed(&self) {
        let _ = self.destroyed.set(self.store.pause());
    }

    /// Asks every member how far its partitions have come, and gives up those that the cache has
    /// not followed, or that no member speaks for.
    pub(super) async fn reconcile(&self) {
        let (routes, before) = (self.cluster.routes(), self.sequences.lock().clone());
        let count = routes.partition_count;
        let owners = routes.members.iter().filter(|member| !member.lite_member);
        let mut reports: FuturesUnordered<_> =
            owners.map(|member| self.ask(&routes, member.uuid)).collect();
        let mut unreported: HashSet<_> = (0..count).collect();
        while let Some(report) = reports.next().await {
            let Ok(report) = report.inspect_err(|cause| {
                tracing::debug!(%cause, "a member did not report on its invalidations");
            }) else {
                continue;
            };
            let listed = report.name_partition_sequence_list.into_iter();
            let sequences: HashMap<_, _> = listed.flat_map(|(_, sequences)| sequences).collect();
            for (id, numbering) in report.partition_uuid_list {
                let now = Position { numbering, sequence: sequences.get(&id).map_or(0, |&at| at) };
                let partition = Partition { id, count };
                self.enforce(partition, self.sequences.lock().reported(partition, now, &before));
                unreported.remove(&id);
            }
        }
        for id in unreported {
            self.store.invalidate_partition(Partition { id, count });
        }
    }

    fn ask(&self, routes: &Routes, uuid: Uuid) -> SingleCall<Report> {
        let names = &[self.store.ledger.map.to_string()];
        // Any member passes the question on.
        let link = routes.links.iter().find(|(member, _)| *member == uuid);
        self.cluster
            .invoke(&map::FetchNearCacheInvalidationMetadata { names, uuid })
            .to(link.map_or(Target::Any, |(_, link)| Target::Connection(Arc::clone(link))))
            .repeatable(true)
            .timeout(REPORT_TIMEOUT)
    }

    /// Java skips the invalidations of its own writes. Here they cover one that ran after its
    /// call was given up.
    fn apply(&self, message: &Message) -> Result<()> {
        let routes = self.cluster.routes();
        let count = routes.partition_count;
        match Wire::decode(message)? {
            Some(Wire::IMapInvalidation { key: Some(key), partition_uuid, sequence, .. }) => {
                self.changed(&key, count, Position { numbering: partition_uuid, sequence });
            }
            Some(Wire::IMapBatchInvalidation { keys, partition_uuids, sequences, .. }) => {
                for ((key, numbering), sequence) in keys.iter().zip(partition_uuids).zip(sequences)
                {
                    self.changed(key, count, Position { numbering, sequence });
                }
            }
            // A member sends this in its own name when it destroys the map.
            Some(Wire::IMapInvalidation { source_uuid, .. })
                if routes.members.iter().any(|member| member.uuid == source_uuid) =>
            {
                self.note_destroyed();
            }
            Some(Wire::IMapInvalidation { .. }) | None => self.store.invalidate_all(false),
        }
        Ok(())
    }

    fn changed(&self, key: &Data, partition_count: i32, position: Position) {
        let partition = Partition::of(key.partition_hash(), partition_count);
        self.enforce(partition, self.sequences.lock().received(partition, position));
        self.store.invalidate(key, false);
    }

    fn enforce(&self, partition: Partition, verdict: Verdict) {
        match verdict {
            Verdict::Whole => {}
            Verdict::Missed => self.store.invalidate_partition(partition),
            Verdict::Destroyed => self.note_destroyed(),
        }
    }
}

impl EventHandler for Invalidations {
    fn event(&self, message: Result<Message>) {
        if let Err(cause) = message.and_then(|message| self.apply(&message)) {
            tracing::warn!(%cause, "could not read an invalidation; emptying the Near Cache");
            self.store.invalidate_all(false);
        }
    }

    fn interrupted(&self) {
        self.interruption.lock().get_or_insert_with(|| self.store.pause());
    }

    fn resumed(&self) {
        self.interruption.lock().take();
        self.resumed.notify_one();
    }
}
