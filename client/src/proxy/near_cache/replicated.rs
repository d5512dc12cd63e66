//! The invalidation of a replicated map's cache, for which members send plain entry events.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use super::store::Store;
use crate::cluster::{Cluster, Listener, ObjectId};
use crate::error::Result;
use crate::protocol::codec::replicated_map::{
    self, AddNearCacheEntryListenerEvent as Change, AddNearCacheEntryListenerResponse as Added,
};
use crate::protocol::{Event, Message, Request, Response};

const CLEAR_CHECK_INTERVAL: Duration = Duration::from_secs(5);

/// Has every member report every change to its copy. With `localOnly`, only the member that took
/// the call would, and that one says nothing if it finds its copy newer than the change.
pub(super) fn listener(cluster: &Cluster, map: ObjectId) -> Result<Listener> {
    let name = Arc::clone(&map.name);
    let add = replicated_map::AddNearCacheEntryListener {
        name: &map.name,
        include_value: false,
        local_only: false,
    };
    let listener = cluster.outgoing().listener(
        |_| add.encode(),
        |reply| Ok(Added::decode(reply)?.response),
        move |cluster, registration_id| {
            cluster.send(&replicated_map::RemoveEntryListener { name: &name, registration_id })
        },
    )?;
    Ok(listener.of(map))
}

pub(super) fn apply(store: &Store, message: &Message) -> Result<()> {
    match Change::decode(message)? {
        Some(Change::Entry { key: Some(key), .. }) => store.invalidate(&key, false),
        Some(Change::Entry { key: None, .. }) | None => store.invalidate_all(false),
    }
    Ok(())
}

/// Only the member that a `clear` went through reports it, and the client may not listen there. A
/// `clear` that concerns any cached value has removed the oldest, so one key tells.
pub(super) async fn watch_for_clear(cluster: &Cluster, store: &Store) -> Infallible {
    loop {
        tokio::time::sleep(CLEAR_CHECK_INTERVAL).await;
        if cluster.routes().members.len() > 1
            && let Some(oldest) = store.oldest_present()
        {
            let (name, key) = (&store.state.map, oldest.key());
            let call = cluster.invoke(&replicated_map::ContainsKey { name, key });
            let is_gone = call.await.is_ok_and(|found| !found.response);
            if is_gone && oldest.staleness().is_none() {
                store.invalidate_all(false);
            }
        }
    }
}
