//! Applies the members' invalidations for one map, and repairs the cache when some are lost.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use futures_util::stream::{FuturesUnordered, StreamExt};
use parking_lot::Mutex;
use tokio::sync::{Notify, SetOnce};
use uuid::Uuid;

use super::sequences::{Continuity, Position, Sequences};
use super::store::{Pause, Store};
use super::{Kind, replicated};
use crate::cluster::{Cluster, EventHandler, Listener, ListenerHandle, Partition, Routes, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::map::{
    self, AddNearCacheInvalidationListenerEvent as InvalidationEvent,
    FetchNearCacheInvalidationMetadataResponse as Metadata,
};
use crate::protocol::{Data, Event, Message, Request, Response};

/// The listener flag of Java's `EntryEventType.INVALIDATION`.
const INVALIDATION: i32 = 1 << 8;

/// How long a member has to send its sequences, before its partitions are invalidated.
const METADATA_TIMEOUT: Duration = Duration::from_secs(10);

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
        let listener = match self.store.state.kind {
            Kind::Map => self.map_listener(),
            Kind::ReplicatedMap => {
                replicated::listener(&self.cluster, self.store.state.object_id())
            }
        };
        self.cluster.listen(listener?, Arc::clone(self) as Arc<dyn EventHandler>).await
    }

    fn map_listener(&self) -> Result<Listener> {
        let (name, owned_name) = (&*self.store.state.map, Arc::clone(&self.store.state.map));
        self.cluster.outgoing().listener(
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
        )
    }

    pub(super) fn note_destroyed(&self) {
        let _ = self.destroyed.set(self.store.pause());
    }

    /// Fetches every partition's sequence, and invalidates each partition whose sequence is ahead
    /// of the cache's or was not reported.
    pub(super) async fn reconcile(&self) {
        // It has no sequences, so any of its entries may have missed an event.
        if self.store.state.kind == Kind::ReplicatedMap {
            return self.store.invalidate_all(false);
        }
        let (routes, before) = (self.cluster.routes(), self.sequences.lock().clone());
        let count = routes.partition_count;
        let owners = routes.members.iter().filter(|member| !member.lite_member);
        let mut reports: FuturesUnordered<_> =
            owners.map(|member| self.fetch_metadata(&routes, member.uuid)).collect();
        let mut unreported: HashSet<_> = (0..count).collect();
        while let Some(report) = reports.next().await {
            let Ok(report) = report.inspect_err(|cause| {
                tracing::debug!(%cause, "a member did not report on its invalidations");
            }) else {
                continue;
            };
            let listed = report.name_partition_sequence_list.into_iter();
            let sequences: HashMap<_, _> = listed.flat_map(|(_, sequences)| sequences).collect();
            for (id, partition_uuid) in report.partition_uuid_list {
                let now =
                    Position { partition_uuid, sequence: sequences.get(&id).map_or(0, |&at| at) };
                let partition = Partition { id, count };
                self.handle(partition, self.sequences.lock().reported(partition, now, &before));
                unreported.remove(&id);
            }
        }
        for id in unreported {
            self.store.invalidate_partition(Partition { id, count });
        }
    }

    async fn fetch_metadata(&self, routes: &Routes, uuid: Uuid) -> Result<Metadata> {
        let names = &[self.store.state.map.to_string()];
        // Any other member forwards the request.
        let link = routes.links.iter().find(|(member, _)| *member == uuid);
        let fetch = self
            .cluster
            .invoke(&map::FetchNearCacheInvalidationMetadata { names, uuid })
            .to(link.map_or(Target::Any, |(_, link)| Target::Connection(Arc::clone(link))))
            .repeatable(true)
            .timeout(METADATA_TIMEOUT);
        // A request for a member that has left would be retried until its timeout.
        tokio::select! {
            biased;
            () = self.cluster.routes_until(|routes| !routes.has_member(uuid)) => {
                Err(Error::new(ErrorKind::Connection, "the member has left"))
            }
            report = fetch => report,
        }
    }

    /// Java skips the invalidations of its own writes. Here they cover one that ran after its
    /// call was dropped or timed out.
    fn apply(&self, message: &Message) -> Result<()> {
        let routes = self.cluster.routes();
        let count = routes.partition_count;
        match InvalidationEvent::decode(message)? {
            Some(InvalidationEvent::IMapInvalidation {
                key: Some(key),
                partition_uuid,
                sequence,
                ..
            }) => {
                self.invalidate_key(&key, count, Position { partition_uuid, sequence });
            }
            Some(InvalidationEvent::IMapBatchInvalidation {
                keys,
                partition_uuids,
                sequences,
                ..
            }) => {
                for ((key, partition_uuid), sequence) in
                    keys.iter().zip(partition_uuids).zip(sequences)
                {
                    self.invalidate_key(key, count, Position { partition_uuid, sequence });
                }
            }
            // A member sends this in its own name when it destroys the map.
            Some(InvalidationEvent::IMapInvalidation { source_uuid, .. })
                if routes.members.iter().any(|member| member.uuid == source_uuid) =>
            {
                self.note_destroyed();
            }
            Some(InvalidationEvent::IMapInvalidation { .. }) | None => {
                self.store.invalidate_all(false)
            }
        }
        Ok(())
    }

    fn invalidate_key(&self, key: &Data, partition_count: i32, position: Position) {
        let partition = Partition::of(key.partition_hash(), partition_count);
        self.handle(partition, self.sequences.lock().received(partition, position));
        self.store.invalidate(key, false);
    }

    fn handle(&self, partition: Partition, continuity: Continuity) {
        match continuity {
            Continuity::Complete => {}
            Continuity::Missed => self.store.invalidate_partition(partition),
            Continuity::Destroyed => self.note_destroyed(),
        }
    }
}

impl EventHandler for Invalidations {
    fn event(&self, message: Result<Message>) {
        let applied = message.and_then(|message| match self.store.state.kind {
            Kind::Map => self.apply(&message),
            Kind::ReplicatedMap => replicated::apply(&self.store, &message),
        });
        if let Err(cause) = applied {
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
