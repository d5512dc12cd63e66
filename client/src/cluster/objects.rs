//! The structures that the client has opened, so that it asks for each once, creates them again in
//! a new cluster, and hears when one is destroyed.

use std::any::Any;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use futures_util::stream::{self, StreamExt};
use parking_lot::Mutex;
use tokio::sync::watch;
use tokio::time::Instant;

use super::link::Link;
use super::prerequisite::{Channel, Prerequisite};
use super::{Cluster, Target, deadline};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Request;
use crate::protocol::codec::client::{CreateProxy, DestroyProxy};
use crate::protocol::codec::errors::CACHE_NOT_EXISTS;

/// How many names without a handle are remembered at least, for programs that open one per request.
const IDLE_NAMES: usize = 10_000;
const CREATIONS_IN_FLIGHT: usize = 32;
/// The other members create a structure in the background. One that is still doing so when the
/// structure is destroyed drops its listeners without a notice.
const CREATION_TIME: Duration = Duration::from_secs(1);

/// A structure's service and name. Its handles share the name, which tells whether it has any.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct ObjectId {
    pub(crate) service: &'static str,
    pub(crate) name: Arc<str>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    /// Opening it asks the cluster.
    #[default]
    Unconfirmed,
    Created,
    /// The client creates it in the background, as soon as the cluster allows.
    Pending,
    /// As `Unconfirmed`, and a new cluster does not get it.
    Destroyed,
}

#[derive(Default)]
struct Entry {
    state: State,
    /// Counts what may have undone a creation whose reply is still on its way.
    version: u64,
    destructions: Option<watch::Sender<()>>,
    /// A `destroy` of this client's went unanswered, so it may yet run.
    is_destroy_in_doubt: bool,
    shared: Option<Arc<dyn Any + Send + Sync>>,
    prerequisite: Option<Arc<dyn Prerequisite>>,
}

impl Entry {
    fn note_destroyed(&mut self) {
        (self.state, self.version) = (State::Destroyed, self.version + 1);
        self.destructions.as_ref().inspect(|watchers| watchers.send_replace(()));
    }
}

#[derive(Default)]
pub(super) struct Objects(Mutex<Registry>);

#[derive(Default)]
struct Registry {
    services: HashMap<&'static str, HashMap<Arc<str>, Entry>>,
    added_since_prune: usize,
    kept_at_prune: usize,
    is_creating: bool,
}

impl Registry {
    fn entry(&mut self, service: &'static str, name: &str) -> (ObjectId, &mut Entry) {
        let known = self.services.get(service).and_then(|names| names.get_key_value(name));
        let name = known.map(|(name, _)| Arc::clone(name)).unwrap_or_else(|| {
            self.added_since_prune += 1;
            if self.added_since_prune > IDLE_NAMES.max(self.kept_at_prune) {
                self.prune();
            }
            name.into()
        });
        let entry = self.services.entry(service).or_default().entry(Arc::clone(&name)).or_default();
        (ObjectId { service, name }, entry)
    }

    /// Forgets the names that have no handle.
    fn prune(&mut self) {
        self.services
            .values_mut()
            .for_each(|names| names.retain(|name, _| Arc::strong_count(name) > 1));
        (self.added_since_prune, self.kept_at_prune) =
            (0, self.services.values().map(HashMap::len).sum());
    }

    fn pending(&self) -> Vec<(ObjectId, u64)> {
        let mut pending = Vec::new();
        for (&service, names) in &self.services {
            let entries = names.iter().filter(|(_, entry)| entry.state == State::Pending);
            pending.extend(entries.map(|(name, entry)| {
                (ObjectId { service, name: Arc::clone(name) }, entry.version)
            }));
        }
        pending
    }
}

impl Objects {
    /// A member has announced a destruction. One that `is_own` was noted when its call was
    /// answered, and the name may have been opened again since.
    pub(super) fn note_announced(&self, service: &str, name: &str, is_own: bool) {
        let mut registry = self.0.lock();
        if let Some(entry) =
            registry.services.get_mut(service).and_then(|names| names.get_mut(name))
            && (!is_own || std::mem::take(&mut entry.is_destroy_in_doubt))
        {
            entry.note_destroyed();
        }
    }

    fn note_own_destroy(&self, id: &ObjectId, is_in_doubt: bool) {
        let mut registry = self.0.lock();
        let (_, entry) = registry.entry(id.service, &id.name);
        entry.is_destroy_in_doubt |= is_in_doubt;
        entry.note_destroyed();
    }

    fn state(&self, service: &'static str, name: &str) -> (ObjectId, State, u64) {
        let mut registry = self.0.lock();
        let (id, entry) = registry.entry(service, name);
        (id, entry.state, entry.version)
    }

    async fn provide_prerequisite(&self, id: &ObjectId, channel: Channel<'_>) -> Result<()> {
        let prerequisite = self.0.lock().entry(id.service, &id.name).1.prerequisite.clone();
        match prerequisite {
            Some(prerequisite) => prerequisite.provide(channel).await,
            None => Ok(()),
        }
    }

    /// Records the outcome of a creation that was asked for at `version`.
    fn settle(&self, id: &ObjectId, version: u64, state: State) {
        let mut registry = self.0.lock();
        let (_, entry) = registry.entry(id.service, &id.name);
        if entry.version == version {
            entry.state = state;
        } else if entry.state == State::Destroyed {
            // Which came first is not known.
            entry.state = State::Unconfirmed;
        }
    }
}

impl Cluster {
    /// Creates the structure in the cluster, unless the client knows that it exists. With
    /// `lazy_start` and no connection, that is left for when there is one.
    pub(crate) async fn open_object(&self, service: &'static str, name: &str) -> Result<ObjectId> {
        if self.is_closed() {
            return Err(self.why_closed());
        }
        let objects = &self.shared().objects;
        let (id, state, version) = objects.state(service, name);
        if matches!(state, State::Created | State::Pending) {
            return Ok(id);
        }
        let state = match self.unless_offline(self.create(&id, Target::Any)).await {
            Ok(Some(())) => State::Created,
            Ok(None) => State::Pending,
            // A passive cluster creates nothing, but still serves reads.
            Err(error) if error.is_passive() => State::Pending,
            Err(error) => return Err(error),
        };
        objects.settle(&id, version, state);
        if state == State::Pending {
            self.create_pending();
        }
        Ok(id)
    }

    /// Gives a structure its prerequisite, unless it has one since it was last destroyed. The
    /// result keeps the name known.
    #[cfg(feature = "jcache")]
    pub(crate) fn require(
        &self,
        service: &'static str,
        name: &str,
        prerequisite: Arc<dyn Prerequisite>,
    ) -> ObjectId {
        let mut registry = self.shared().objects.0.lock();
        let (id, entry) = registry.entry(service, name);
        if entry.prerequisite.is_none() || entry.state == State::Destroyed {
            entry.prerequisite = Some(prerequisite);
        }
        id
    }

    /// Whether `cause` says that a cache is missing, while the client has one yet to create.
    pub(super) fn will_create(&self, cause: &Error) -> bool {
        let is_due = |entry: &Entry| entry.state == State::Pending && entry.prerequisite.is_some();
        cause.code() == Some(CACHE_NOT_EXISTS)
            && self
                .shared()
                .objects
                .0
                .lock()
                .services
                .values()
                .flat_map(HashMap::values)
                .any(is_due)
    }

    /// A member announces the destruction only of a structure that it has created by name, and hears
    /// late of one that another member created. So both requests go over one connection.
    pub(crate) async fn destroy_object(&self, service: &'static str, name: &str) -> Result<()> {
        let started = Instant::now();
        loop {
            let (_, connection) = self.coordinator(Target::Any).await?;
            let target = Target::Connection(Arc::clone(&connection));
            let result = self.create_and_destroy(service, name, target).await;
            let may_repeat = result.as_ref().is_err_and(|error| match error.kind() {
                ErrorKind::Connection => true,
                kind => kind == ErrorKind::OutcomeUnknown && self.options().redo,
            });
            let is_in_time = started.elapsed() < self.options().call_timeout;
            if !(may_repeat && is_in_time) || connection.is_open() {
                return result;
            }
        }
    }

    async fn create_and_destroy(
        &self,
        service: &'static str,
        name: &str,
        target: Target,
    ) -> Result<()> {
        let objects = Arc::clone(&self.shared().objects);
        let (id, state, _) = objects.state(service, name);
        self.create(&id, target.clone()).await?;
        if state != State::Created && self.routes().members.len() > 1 {
            tokio::time::sleep(CREATION_TIME.min(deadline::remaining() / 2)).await;
        }
        let destroy = self.invoke(&DestroyProxy { name, service_name: service }).to(target);
        let unanswered = scopeguard::guard(&id, |id| objects.note_own_destroy(id, true));
        let result = destroy.await;
        if !result.as_ref().is_err_and(|error| error.kind() == ErrorKind::OutcomeUnknown) {
            scopeguard::ScopeGuard::into_inner(unanswered);
        }
        if result.is_ok() {
            objects.note_own_destroy(&id, false);
        }
        result
    }

    /// Changes whenever the structure is destroyed, for as long as `id` lives. With several links,
    /// it may change once for each.
    pub(crate) fn destructions(&self, id: &ObjectId) -> watch::Receiver<()> {
        let mut registry = self.shared().objects.0.lock();
        registry.entry(id.service, &id.name).1.destructions.get_or_insert_default().subscribe()
    }

    /// What all handles of one structure share. A service must keep to one type.
    pub(crate) fn shared_by_handles<T: Default + Send + Sync + 'static>(
        &self,
        id: &ObjectId,
    ) -> Arc<T> {
        let mut registry = self.shared().objects.0.lock();
        let shared = registry
            .entry(id.service, &id.name)
            .1
            .shared
            .get_or_insert_with(|| Arc::new(T::default()));
        Arc::clone(shared).downcast().unwrap_or_default()
    }

    /// After an outage, in which anything may have been destroyed. If the cluster `is_other`, it
    /// gets every structure that has a handle: over `link` at first, so that this precedes all calls.
    ///
    /// Java's `createProxies` answers before the members have created anything, so a write could
    /// overtake a map's configured listeners.
    pub(super) async fn restore_objects(&self, link: &Link, is_other: bool) {
        let objects = &self.shared().objects;
        {
            let mut registry = objects.0.lock();
            if is_other {
                registry.prune();
            }
            for entry in registry.services.values_mut().flat_map(HashMap::values_mut) {
                entry.version += u64::from(is_other);
                entry.state = match entry.state {
                    State::Created | State::Unconfirmed if is_other => State::Pending,
                    State::Created => State::Unconfirmed,
                    state => state,
                };
            }
        }
        let create_one = |(id, version): (ObjectId, u64)| async move {
            if let Ok(request) = (CreateProxy { name: &id.name, service_name: id.service }).encode()
                && objects
                    .provide_prerequisite(&id, Channel::Direct(&link.connection))
                    .await
                    .is_ok()
                && link.connection.call(request).await.is_ok()
            {
                objects.settle(&id, version, State::Created);
            }
        };
        let create = async {
            // A lazy client may open more meanwhile.
            let mut tried = HashSet::new();
            loop {
                let mut pending = objects.0.lock().pending();
                pending.retain(|(id, _)| tried.insert(id.clone()));
                if pending.is_empty() {
                    break;
                }
                // It may have added their configs meanwhile too.
                self.restore_configs(link).await;
                stream::iter(pending).for_each_concurrent(CREATIONS_IN_FLIGHT, create_one).await;
            }
        };
        // A map that loads eagerly can take longer than calls should wait.
        let _ = tokio::time::timeout(self.options().attempt_timeout, create).await;
        self.create_pending();
    }

    async fn create(&self, id: &ObjectId, target: Target) -> Result<()> {
        self.shared().objects.provide_prerequisite(id, Channel::Routed(self)).await?;
        let call = self.invoke(&CreateProxy { name: &id.name, service_name: id.service });
        call.to(target).repeatable(true).await
    }

    fn create_pending(&self) {
        if std::mem::replace(&mut self.shared().objects.0.lock().is_creating, true) {
            return;
        }
        let cluster = self.detached();
        self.in_background(async move {
            tokio::select! {
                () = cluster.closing() => {}
                () = cluster.create_all_pending() => {}
            }
        });
    }

    async fn create_all_pending(&self) {
        let objects = &self.shared().objects;
        loop {
            let pending = {
                let mut registry = objects.0.lock();
                let pending = registry.pending();
                registry.is_creating = !pending.is_empty();
                pending
            };
            if pending.is_empty() {
                return;
            }
            // Here, so that the creations below seldom find any to send. They retry a failure.
            let _ = self.send_pending_configs().await;
            let create_one = |(id, version): (ObjectId, u64)| async move {
                let attempt = || async {
                    self.send_pending_configs().await?;
                    match objects.state(id.service, &id.name) {
                        (_, State::Pending, _) => self
                            .create(&id, Target::Any)
                            .await
                            .map(|()| objects.settle(&id, version, State::Created)),
                        _ => Ok(()),
                    }
                };
                let is_final = |error: &Error| {
                    error.class_name().is_some()
                        && error.kind() != ErrorKind::Timeout
                        && !error.is_passive()
                };
                if let Err(cause) =
                    self.retry_until_run("create a structure", attempt, is_final).await
                {
                    tracing::warn!(name = &*id.name, %cause, "cannot create a structure");
                    objects.settle(&id, version, State::Unconfirmed);
                }
            };
            stream::iter(pending).for_each_concurrent(CREATIONS_IN_FLIGHT, create_one).await;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn names_without_a_handle_do_not_pile_up() {
        let mut registry = Registry::default();
        let (held, entry) = registry.entry("map", "held");
        entry.state = State::Created;
        for number in 0..5 * IDLE_NAMES {
            registry.entry("map", &number.to_string());
        }
        assert!(registry.services["map"].len() <= IDLE_NAMES + 2);
        assert!(registry.entry("map", &held.name).1.state == State::Created);
    }
}
