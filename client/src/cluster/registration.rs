//! Keeps a listener registered, through every change of members and links.
//!
//! A listener is *local*, with a registration on every member for that member's own events, or
//! *cluster-wide*, with one registration through which a member passes on all events. Local is
//! preferred, as a stalled member then delays no others.
//!
//! It is *complete* while its registrations cover every member, and else *interrupted*. To change
//! its mode, or after its structure was destroyed, it builds a new set of registrations, and the old
//! set delivers until the new one is complete. The invariant: only one set delivers at a time, and
//! the handler hears of every stretch in which events may have been missed.

use std::future::pending;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use futures_util::future::BoxFuture;
use futures_util::stream::{FuturesUnordered, StreamExt};
use rustc_hash::FxHashMap;
use tokio::sync::{oneshot, watch};
use tokio::time::{Instant, sleep_until};
use uuid::Uuid;

use super::join::sleep_unless_zero;
use super::listener::ActiveListener;
use super::{Routes, Target};
use crate::error::{Error, Result};
use crate::network::{Connection, EventRoute};
use crate::protocol::Retry;
use crate::protocol::codec::errors::REPLICATED_MAP_CANT_BE_CREATED;
use crate::protocol::codec::types::MemberInfo;

/// Members announce a destruction before they carry it out, and would drop a registration that
/// came sooner than this.
pub(crate) const DESTRUCTION_TIME: Duration = Duration::from_secs(1);

/// A listener on one member. Dropping it removes the listener there.
struct Registration {
    active: Arc<ActiveListener>,
    event_route: EventRoute,
    id: Uuid,
}

impl Drop for Registration {
    fn drop(&mut self) {
        let (active, connection, id) =
            (Arc::clone(&self.active), Arc::clone(self.event_route.connection()), self.id);
        // A member removes the listeners of a connection that closes.
        if connection.is_open() && !active.cluster.is_closing() {
            self.active.cluster.in_background(async move {
                let cluster = &active.cluster;
                let remove = || {
                    (active.listener.remove)(cluster, id)
                        .to(Target::Connection(Arc::clone(&connection)))
                        .urgent()
                };
                let is_final = |error: &Error| {
                    !connection.is_open()
                        || cluster.is_closing()
                        || error.code() == Some(REPLICATED_MAP_CANT_BE_CREATED)
                };
                drop(cluster.retry_until_run("remove a listener", remove, is_final).await);
            });
        }
    }
}

/// A connection that has, or is getting, a registration.
struct MemberRegistration {
    number: u64,
    connection: Arc<Connection>,
    registration: Option<Registration>,
    failures: u32,
}

#[derive(Default)]
struct RegistrationSet {
    cluster_wide: bool,
    members: FxHashMap<Uuid, MemberRegistration>,
    /// Also read by attempts that are still under way.
    delivers: Arc<AtomicBool>,
}

impl RegistrationSet {
    fn is_registered(&self) -> bool {
        self.members.values().all(|known| known.registration.is_some())
    }
}

impl Drop for RegistrationSet {
    fn drop(&mut self) {
        self.delivers.store(false, Ordering::Release);
    }
}

/// A try at registering, which ends with its member and the number of its [`MemberRegistration`].
type Attempt = BoxFuture<'static, (Uuid, u64, Result<Registration, (Error, Retry)>)>;

pub(super) struct RegistrationTask {
    active: Arc<ActiveListener>,
    /// Until the listener is first complete.
    ready: Option<oneshot::Sender<Result<()>>>,
    current: RegistrationSet,
    /// Delivers until `current` is complete.
    previous: Option<RegistrationSet>,
    last_number: u64,
    attempts: FuturesUnordered<Attempt>,
    known_members: Arc<Vec<MemberInfo>>,
    is_interrupted: bool,
    lacks_reach: bool,
    was_destroyed: bool,
    /// When the members are done destroying the structure.
    renew_at: Option<Instant>,
    /// A cluster-wide listener hears of a destruction from one member, and another may be stalled.
    /// Its first renewal waits for all of them, so only a second one is sure to come after theirs.
    renews_again: bool,
}

/// Also when the client's runtime ends, which drops the task where it stands.
impl Drop for RegistrationTask {
    fn drop(&mut self) {
        if !self.active.stop.initialized() {
            self.active.handler.closed();
        }
    }
}

impl RegistrationTask {
    pub(super) fn new(active: Arc<ActiveListener>, ready: oneshot::Sender<Result<()>>) -> Self {
        Self {
            active,
            ready: Some(ready),
            current: RegistrationSet::default(),
            previous: None,
            last_number: 0,
            attempts: FuturesUnordered::new(),
            known_members: Arc::default(),
            is_interrupted: false,
            lacks_reach: false,
            was_destroyed: false,
            renew_at: None,
            renews_again: false,
        }
    }

    pub(super) async fn run(mut self) {
        let active = Arc::clone(&self.active);
        let cluster = &active.cluster;
        let mut destructions = active.listener.object.as_ref().map(|id| cluster.destructions(id));
        let keep = async {
            while !active.stop.initialized() {
                let changed = cluster.shared().members_or_links_changed.notified();
                self.follow(&cluster.routes());
                let renew_at = self.renew_at;
                tokio::select! {
                    () = changed => {}
                    _ = active.stop.wait() => {}
                    () = self.settle_attempts() => {}
                    () = next_change(&mut destructions) => {
                        (self.was_destroyed, self.renew_at) = (true, Some(Instant::now() + DESTRUCTION_TIME));
                        self.renews_again = self.current.cluster_wide
                            && self.known_members.len() > 1
                            && !active.listener.is_of_replicated_map();
                    }
                    () = async { sleep_until(renew_at.unwrap_or_else(Instant::now)).await }, if renew_at.is_some() => {
                        self.renew_at = None;
                        if !active.listener.is_of_replicated_map() {
                            self.begin_set(self.current.cluster_wide);
                        }
                    }
                }
            }
            (self.current, self.previous) = Default::default();
            // A registration that still comes back is dropped here, and so removed.
            while self.attempts.next().await.is_some() {}
        };
        tokio::select! {
            () = keep => {}
            () = cluster.closing() => {}
        }
    }

    fn follow(&mut self, routes: &Routes) {
        let is_replicated = self.active.listener.is_of_replicated_map();
        let can_host = |member| !(is_replicated && routes.is_lite(member));
        let mut has_gap = self.drop_lost(routes, can_host);

        // A replicated map's local events are those of the calls that came through that member.
        let needs_cluster_wide = !self.active.listener.is_always_local()
            && (!routes.reach_all || !routes.members.iter().all(|member| can_host(member.uuid)));
        self.report_reach(routes);
        if self.current.members.is_empty() || (needs_cluster_wide && !self.current.cluster_wide) {
            self.begin_set(needs_cluster_wide);
        }
        for (member, connection) in
            routes.links.iter().filter(|(member, link)| link.is_open() && can_host(*member))
        {
            let set = &self.current;
            let is_covered = match set.cluster_wide {
                true => !set.members.is_empty(),
                false => set.members.contains_key(member),
            };
            if !is_covered {
                has_gap |= self.previous.is_none() || !self.was_destroyed;
                self.register_on(*member, connection);
            }
        }
        if is_replicated && self.current.members.is_empty() && routes.is_connected() {
            self.active.cluster.require_data_member();
        }

        let set = &self.current;
        let covers = |id| set.members.contains_key(&id);
        let covers_all = !set.members.is_empty()
            && (set.cluster_wide || routes.members.iter().all(|member| covers(member.uuid)));
        if (has_gap || !covers_all)
            && !std::mem::replace(&mut self.is_interrupted, true)
            && self.ready.is_none()
        {
            self.active.handler.interrupted();
        }
        if covers_all && set.is_registered() {
            self.complete();
        }
    }

    fn report_reach(&mut self, routes: &Routes) {
        let fault = self.active.listener.check_reach(routes).err();
        if !std::mem::replace(&mut self.lacks_reach, fault.is_some())
            && let Some(cause) = fault
        {
            tracing::warn!(%cause, "a subscription misses the events of some members");
        }
    }

    /// Drops the registrations that can no longer deliver, and tells whether events may be lost.
    fn drop_lost(&mut self, routes: &Routes, can_host: impl Fn(Uuid) -> bool) -> bool {
        let is_live = |member, known: &MemberRegistration| {
            can_host(member)
                && routes.link_to(member).is_some_and(|link| Arc::ptr_eq(link, &known.connection))
        };
        let mut has_gap = false;
        for set in self.previous.iter_mut().chain([&mut self.current]) {
            has_gap |= set.members.extract_if(|&member, known| !is_live(member, known)).count() > 0;
        }
        // A member takes along the events that it has not sent, also those for another to pass on.
        let before = std::mem::replace(&mut self.known_members, Arc::clone(&routes.members));
        has_gap
            || (!Arc::ptr_eq(&before, &routes.members)
                && before.iter().any(|member| !routes.has_member(member.uuid)))
    }

    fn begin_set(&mut self, cluster_wide: bool) {
        let old = std::mem::take(&mut self.current);
        self.previous = self.previous.take().or(Some(old)).filter(|set| !set.members.is_empty());
        self.current.cluster_wide = cluster_wide;
        self.current.delivers.store(self.previous.is_none(), Ordering::Release);
    }

    fn complete(&mut self) {
        let previous = self.previous.take();
        previous.iter().for_each(|set| set.delivers.store(false, Ordering::Release));
        self.current.delivers.store(true, Ordering::Release);
        if self.renew_at.is_none() && std::mem::take(&mut self.renews_again) {
            self.renew_at = Some(Instant::now() + DESTRUCTION_TIME);
        }
        if self.renew_at.is_some() {
            return;
        }
        let (was_interrupted, was_destroyed) =
            (std::mem::take(&mut self.is_interrupted), std::mem::take(&mut self.was_destroyed));
        if let Some(ready) = self.ready.take() {
            return drop(ready.send(Ok(())));
        }
        if was_destroyed {
            self.active.handler.destroyed();
        }
        if was_interrupted {
            self.active.handler.resumed();
        }
    }

    fn register_on(&mut self, member: Uuid, connection: &Arc<Connection>) {
        self.last_number += 1;
        let (number, connection) = (self.last_number, Arc::clone(connection));
        let known = MemberRegistration { number, connection, registration: None, failures: 0 };
        self.attempts.push(self.attempt(member, &known));
        self.current.members.insert(member, known);
    }

    fn attempt(&self, member: Uuid, known: &MemberRegistration) -> Attempt {
        let (active, delivers) = (Arc::clone(&self.active), Arc::clone(&self.current.delivers));
        let (listener, connection) = (&active.listener, Arc::clone(&known.connection));
        let request =
            if self.current.cluster_wide { &listener.cluster_wide } else { &listener.local }
                .clone();
        let (number, pause) =
            (known.number, active.cluster.options().backoff.pause(known.failures));
        let register = async move {
            sleep_unless_zero(pause).await;
            let handler = Arc::clone(&active.handler);
            let callback = move |message| {
                if delivers.load(Ordering::Acquire) {
                    handler.event(message);
                }
            };
            let (reply, event_route) = connection.listen(request, Arc::new(callback)).await?;
            let id =
                (active.listener.registration_id)(&reply).map_err(|error| (error, Retry::Never))?;
            Ok(Registration { active, event_route, id })
        };
        Box::pin(async move { (member, number, register.await) })
    }

    /// Ends once an attempt has failed or none is missing, so that each success costs no pass over the members.
    async fn settle_attempts(&mut self) {
        while let Some((member, number, result)) = self.attempts.next().await {
            let failed = result.is_err();
            self.settle(member, number, result);
            if failed || self.current.is_registered() {
                return;
            }
        }
        pending().await
    }

    fn settle(&mut self, member: Uuid, number: u64, result: Result<Registration, (Error, Retry)>) {
        let known = self.current.members.get_mut(&member);
        let Some(known) = known.filter(|known| known.number == number) else { return };
        match result {
            Ok(registration) => known.registration = Some(registration),
            // The view will soon show a member that has just become lite.
            Err((cause, Retry::Never))
                if self.ready.is_some() && cause.code() != Some(REPLICATED_MAP_CANT_BE_CREATED) =>
            {
                let _ = self.ready.take().map(|ready| ready.send(Err(cause)));
                let _ = self.active.stop.set(());
            }
            Err((cause, _)) if known.connection.is_open() => {
                tracing::warn!(%cause, "could not register a listener; trying again");
                known.failures = known.failures.saturating_add(1);
                self.attempts.push(self.attempt(member, &self.current.members[&member]));
            }
            Err(_) => {}
        }
    }
}

async fn next_change(changes: &mut Option<watch::Receiver<()>>) {
    if let Some(changes) = changes
        && changes.changed().await.is_ok()
    {
        return;
    }
    pending().await
}
