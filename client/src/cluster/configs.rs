//! The configs that the client has added, so that a new cluster gets them before any call.
//!
//! A structure keeps the config that it was created with. So a link that cannot deliver them is
//! closed, and not used without them.

use std::fmt;
use std::sync::Arc;

use parking_lot::Mutex;

use super::config_conflict::reclassify;
use super::invocation::Invocation;
use super::link::Link;
use super::{Cluster, Routes, SingleCall};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::{RequestMessage, Retry};

/// What a cluster has at most one config for.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct ConfigId {
    pub(crate) kind: &'static str,
    pub(crate) name: Arc<str>,
}

impl fmt::Display for ConfigId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} `{}`", self.kind, self.name)
    }
}

#[derive(Default)]
pub(super) struct Configs(Mutex<Registry>);

#[derive(Default)]
struct Registry {
    entries: Vec<Entry>,
    /// Counts the new clusters.
    generation: u64,
    /// False for as long as the next link is sure to deliver what is pending.
    is_restored: bool,
}

#[derive(Clone)]
struct Entry {
    id: ConfigId,
    request: RequestMessage,
    /// Whether the current cluster has yet to answer it.
    is_pending: bool,
    /// Whether any cluster has taken it.
    was_accepted: bool,
}

impl Configs {
    pub(super) fn note_outage(&self) {
        self.0.lock().is_restored = false;
    }

    pub(super) fn note_new_cluster(&self) {
        let mut registry = self.0.lock();
        registry.generation += 1;
        registry.entries.iter_mut().for_each(|entry| entry.is_pending = true);
    }

    /// Leaves a config for the next link, and tells whether that was in time.
    fn defer(&self, id: &ConfigId, request: &RequestMessage) -> Result<bool> {
        let mut registry = self.0.lock();
        if registry.is_restored {
            return Ok(false);
        }
        match registry.entries.iter().find(|entry| entry.id == *id) {
            Some(known) if known.request.bytes() == request.bytes() => {}
            Some(_) => {
                let conflict = "this client has added a different config of that name";
                return Err(Error::new(ErrorKind::Config, conflict));
            }
            None => registry.entries.push(Entry {
                id: id.clone(),
                request: request.clone(),
                is_pending: true,
                was_accepted: false,
            }),
        }
        Ok(true)
    }

    /// Keeps a config that was accepted at `generation`, unless a new cluster has come since.
    fn remember(&self, id: &ConfigId, request: &RequestMessage, generation: u64) -> bool {
        let mut registry = self.0.lock();
        if registry.generation != generation {
            return false;
        }
        let (id, request) = (id.clone(), request.clone());
        let entry = Entry { id, request, is_pending: false, was_accepted: true };
        match registry.entries.iter_mut().find(|known| known.id == entry.id) {
            Some(known) => *known = entry,
            None => registry.entries.push(entry),
        }
        true
    }

    /// Records a cluster's last word on a pending config.
    fn settle(&self, id: &ConfigId, generation: u64, outcome: Result<()>) {
        if let Err(cause) = &outcome {
            tracing::warn!(%cause, "the cluster refused {id}, and its structures go without it");
        }
        let mut registry = self.0.lock();
        let is_current = registry.generation == generation;
        registry.entries.retain_mut(|entry| {
            if is_current && entry.id == *id {
                entry.is_pending = false;
                entry.was_accepted |= outcome.is_ok();
            }
            entry.is_pending || entry.was_accepted
        });
    }
}

impl Registry {
    fn next_pending(&self) -> Option<(Entry, u64)> {
        Some((self.entries.iter().find(|entry| entry.is_pending)?.clone(), self.generation))
    }
}

impl Cluster {
    /// Adds a config to the cluster. With `lazy_start` and no connection, that is left for when
    /// there is one.
    pub(crate) async fn add_config(&self, id: &ConfigId, request: RequestMessage) -> Result<()> {
        let configs = &self.shared().configs;
        loop {
            if self.options().lazy_start && !self.is_closing() && configs.defer(id, &request)? {
                return Ok(());
            }
            let generation = configs.0.lock().generation;
            self.send_config(request.clone()).await?;
            if configs.remember(id, &request, generation) {
                return Ok(());
            }
        }
    }

    /// Sends the pending configs over a first link, and closes it if one may succeed later.
    pub(super) async fn restore_configs(&self, link: &Link) {
        let configs = &self.shared().configs;
        loop {
            let Some((entry, generation)) = configs.0.lock().next_pending() else { return };
            let call = link.connection.call(entry.request);
            let reply = tokio::time::timeout(self.options().call_timeout, call).await;
            let timed_out = |_| (Error::new(ErrorKind::Timeout, "no reply came"), Retry::Always);
            let reply = reply.map_err(timed_out).flatten();
            match reply.map_err(|(cause, retry)| reclassify(cause, retry)) {
                Ok(_) => configs.settle(&entry.id, generation, Ok(())),
                // It takes no config and creates nothing, but still serves reads.
                Err((cause, _)) if cause.is_passive() => return,
                Err((cause, Retry::Never)) if !cause.is_retryable() => {
                    configs.settle(&entry.id, generation, Err(cause));
                }
                Err((cause, _)) => {
                    let cause = cause.context(format_args!("cannot add {}", entry.id));
                    return link.connection.close(cause.with_kind(ErrorKind::Connection));
                }
            }
        }
    }

    /// Ends the time in which a lazy client leaves configs to `link`, and sends the last of them.
    pub(super) async fn finish_restoring_configs(&self, link: &Link) {
        let configs = &self.shared().configs;
        configs.0.lock().is_restored = true;
        self.restore_configs(link).await;
        if link.connection.is_open() && configs.0.lock().next_pending().is_some() {
            let cluster = self.detached();
            self.in_background(async move {
                let send = || cluster.send_pending_configs();
                tokio::select! {
                    () = cluster.closing() => {}
                    _ = cluster.retry_until_run("add a config", send, |_| false) => {}
                }
            });
        }
    }

    /// Sends what a passive cluster has left pending.
    pub(super) async fn send_pending_configs(&self) -> Result<()> {
        let configs = &self.shared().configs;
        loop {
            if configs.0.lock().next_pending().is_some() {
                // The next link sends them itself.
                self.routes_until(Routes::is_connected).await;
            }
            let Some((entry, generation)) = configs.0.lock().next_pending() else { return Ok(()) };
            match self.send_config(entry.request).await {
                Err(error) if error.is_retryable() || error.kind() == ErrorKind::Closed => {
                    return Err(error);
                }
                outcome => configs.settle(&entry.id, generation, outcome),
            }
        }
    }

    /// Members take an equal config any number of times.
    fn send_config(&self, request: RequestMessage) -> SingleCall<()> {
        let invocation = Invocation::new(self.clone(), request, Vec::new());
        SingleCall::new(invocation, |_, _| Ok(())).repeatable(true).reclassified(reclassify)
    }
}
