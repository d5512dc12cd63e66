//! Keeps a link to each member, and publishes the routes.
//!
//! Without a link it looks for any member. With one, it follows the view that [`view::choose`]
//! picks, dials the members in it and closes its links to all others. So the client is on one side
//! of a split, and comes to the other only by losing every link, which changes the routes' epoch.

use std::collections::{HashMap, VecDeque};
use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use futures_util::future::BoxFuture;
use futures_util::stream::{FuturesUnordered, StreamExt};
use tokio::time::{Instant, sleep_until, timeout};
use uuid::Uuid;

use super::join::{Dialed, dial, join, rejoin, sleep_unless_zero};
use super::link::Link;
use super::member::addresses_of;
use super::reachability::{Dialing, Reachability};
use super::view;
use super::{Cluster, Reconnect, Routes, Routing};
use crate::error::{Error, ErrorKind, Result};
use crate::network::Traffic;
use crate::protocol::codec::types::MemberInfo;

/// How long connecting waits for the other members, once one has answered.
const FIRST_LINKS_WAIT: Duration = Duration::from_millis(500);
/// A link that breaks sooner than this counts as a failed attempt, so that retries back off.
const STABLE_AFTER: Duration = Duration::from_secs(5);
/// How often the sides of a split are compared, as no event tells that one has stopped answering.
const SPLIT_CHECK_INTERVAL: Duration = Duration::from_secs(1);
const REMEMBERED_DEPARTURES: usize = 1024;

enum Step {
    Dialed { member: Uuid, outcome: Dialed },
    Closed { member: Uuid, cause: Error, lasted: Duration },
}

pub(super) struct Supervisor {
    cluster: Cluster,
    links: Vec<Link>,
    dialing: HashMap<Uuid, Dialing>,
    reachability: Reachability,
    /// The members that left the view. One that still answers is on the other side of a split.
    departed: VecDeque<Uuid>,
    epoch: u64,
    rejoins: u32,
    past_traffic: Traffic,
    pending: FuturesUnordered<BoxFuture<'static, Step>>,
    next_check: Option<Instant>,
}

impl Supervisor {
    pub(super) fn new(cluster: Cluster) -> Self {
        Self {
            cluster,
            links: Vec::new(),
            dialing: HashMap::new(),
            reachability: Reachability::default(),
            departed: VecDeque::new(),
            epoch: 0,
            rejoins: 0,
            past_traffic: Traffic::default(),
            pending: FuturesUnordered::new(),
            next_check: None,
        }
    }

    pub(super) async fn start(&mut self) -> Result<()> {
        let link = join(&self.cluster).await?;
        self.enter(link);
        let first_links = async {
            while self.dialing.values().any(|dialing| dialing.running && dialing.failures == 0) {
                self.step().await;
            }
        };
        let _ = timeout(FIRST_LINKS_WAIT, first_links).await;
        Ok(())
    }

    pub(super) async fn run(mut self) -> Infallible {
        loop {
            if self.links.is_empty() {
                match self.reconnect().await {
                    Ok(link) => {
                        self.restore(&link).await;
                        self.enter(link);
                    }
                    Err(cause) => {
                        tracing::warn!(%cause, "shutting down");
                        self.cluster.shared().lifecycle.give_up(cause);
                        return std::future::pending().await;
                    }
                }
            }
            self.step().await;
        }
    }

    async fn reconnect(&mut self) -> Result<Link> {
        let (cluster, options) = (&self.cluster, self.cluster.options());
        let outage = || cluster.routes().outage.clone();
        if let Some(cause) = outage().filter(|_| {
            options.reconnect == Reconnect::Off && !cluster.routes().cluster_id.is_nil()
        }) {
            return Err(cause);
        }
        let search = timeout(options.reconnect_timeout, rejoin(cluster, &mut self.rejoins));
        search.await.map_err(|_| {
            outage().unwrap_or_else(|| Error::new(ErrorKind::Connection, "no member answered"))
        })
    }

    /// Prepares the cluster behind a new first link, before any call can reach it.
    async fn restore(&mut self, link: &Link) {
        let before = self.cluster.routes().cluster_id;
        let is_other =
            !before.is_nil() && (before != link.cluster_id || self.departed.contains(&link.member));
        if is_other {
            tracing::warn!(member = %link.member, "connected to a new cluster, or to the other side of a split");
            self.epoch += 1;
            self.cluster.shared().configs.note_new_cluster();
            if let Some(forget) = self.cluster.shared().on_cluster_change.get() {
                forget();
            }
        }
        self.cluster.restore_configs(link).await;
        self.cluster.restore_objects(link, is_other).await;
        self.cluster.finish_restoring_configs(link).await;
    }

    fn enter(&mut self, link: Link) {
        self.reachability.reset(link.view().view.members.iter().map(|member| member.uuid));
        self.add(link);
        self.reconcile();
    }

    async fn step(&mut self) {
        let next_check = self.next_check;
        tokio::select! {
            () = self.cluster.shared().reconcile.notified() => {}
            () = async { sleep_until(next_check.unwrap_or_else(Instant::now)).await }, if next_check.is_some() => {}
            Some(step) = self.pending.next() => match step {
                Step::Dialed { member, outcome } => self.dialed(member, outcome),
                Step::Closed { member, cause, lasted } => self.closed(member, cause, lasted),
            },
        }
        self.reconcile();
    }

    fn add(&mut self, link: Link) {
        let (member, connection, since) =
            (link.member, Arc::clone(&link.connection), Instant::now());
        self.pending.push(Box::pin(async move {
            let cause = connection.closed().await.context(connection.address());
            Step::Closed { member, cause, lasted: since.elapsed() }
        }));
        self.links.push(link);
    }

    fn dialed(&mut self, member: Uuid, outcome: Dialed) {
        let Some(dialing) = self.dialing.get_mut(&member) else { return };
        dialing.running = false;
        dialing.misdirected.extend(outcome.misdirected);
        match outcome.link {
            // It left meanwhile, so its view is that of another side.
            Ok(_) if !self.cluster.routes().has_member(member) => {}
            Ok(link) => {
                dialing.warned = false;
                self.add(link);
            }
            Err(cause) => {
                dialing.failures = dialing.failures.saturating_add(1);
                self.reachability.dial_failed(member);
                if !std::mem::replace(&mut dialing.warned, true) {
                    tracing::warn!(%member, %cause, "cannot reach a member; its calls go through the others");
                }
            }
        }
    }

    fn closed(&mut self, member: Uuid, cause: Error, lasted: Duration) {
        tracing::info!(%member, %cause, "lost a connection");
        for link in self.links.extract_if(.., |link| link.member == member) {
            self.past_traffic = self.past_traffic + link.connection.traffic();
        }
        let stable = lasted >= STABLE_AFTER;
        if let Some(dialing) = self.dialing.get_mut(&member) {
            dialing.failures = if stable { 0 } else { dialing.failures.saturating_add(1) };
        }
        if stable {
            self.rejoins = 0;
        }
        if self.links.is_empty() {
            tracing::warn!(%cause, "lost the last connection to the cluster");
            self.pending.clear();
            self.dialing.clear();
            self.cluster.shared().configs.note_outage();
            self.cluster.publish(self.cluster.routes().during_outage(cause));
        }
    }

    /// Brings the links in line with the chosen view, and publishes the result.
    fn reconcile(&mut self) {
        let (now, before) = (Instant::now(), self.cluster.routes());
        // A link that was closed here keeps its view until its step comes.
        let open: Vec<_> = self.links.iter().filter(|link| link.connection.is_open()).collect();
        let views: Vec<_> = open.iter().map(|link| link.view()).collect();
        self.next_check = None;
        let Some(chosen) = view::choose(&views) else { return };
        let (leader, view) = (open[chosen], views[chosen].view.clone());

        let mut routes = Routes {
            cluster_id: leader.cluster_id,
            epoch: self.epoch,
            members: Arc::clone(&view.members),
            partitions: Arc::clone(&view.partitions),
            partition_count: leader.partition_count,
            past_traffic: self.past_traffic,
            ..Routes::default()
        };
        let is_listed = view.has(leader.member);
        for (link, seen) in open.iter().zip(&views) {
            if is_listed && !view.has(link.member) {
                link.connection
                    .close(Error::new(ErrorKind::Connection, "the member left the cluster"));
            } else if is_listed && seen.has_removed(&views[chosen]) {
                // It gets no calls, but its side is followed if this one stops answering.
                self.next_check = Some(now + SPLIT_CHECK_INTERVAL);
            } else {
                routes.links.push((link.member, Arc::clone(&link.connection)));
            }
        }
        routes.build_indexes();
        self.note_departures(&before, &routes);
        self.dialing.retain(|&id, dialing| dialing.running || routes.has_member(id));
        if self.cluster.options().routing == Routing::AllMembers {
            view.members.iter().for_each(|member| self.dial(member));
            let known = before.members.iter().chain(&*view.members).map(|member| member.uuid);
            self.reachability.update(
                known,
                |id| routes.has_member(id),
                |id| routes.link_indexes.contains_key(&id),
            );
            routes.reach_all =
                !view.members.iter().any(|member| self.reachability.is_unreachable(member.uuid));
        } else {
            self.reachability = Reachability::default();
            self.dial_data_member(&routes);
        }
        self.next_check =
            self.next_check.into_iter().chain(self.reachability.next_change(now)).min();
        self.cluster
            .publish(routes.with_owners(&view.partitions, |id| self.reachability.is_awaited(id)));
    }

    fn note_departures(&mut self, before: &Routes, after: &Routes) {
        let ids = before.members.iter().map(|member| member.uuid);
        self.departed.extend(ids.filter(|&id| !after.has_member(id)));
        self.departed.retain(|&id| !after.has_member(id));
        self.departed.drain(..self.departed.len().saturating_sub(REMEMBERED_DEPARTURES));
    }

    /// Adds to a single link one to a data member, if a listener needs that.
    fn dial_data_member(&mut self, routes: &Routes) {
        if self.cluster.shared().needs_data_member.load(Ordering::Relaxed)
            && routes.links.iter().all(|(id, _)| routes.is_lite(*id))
            && !self.dialing.values().any(|dialing| dialing.running)
        {
            let failures = |member: &&MemberInfo| {
                self.dialing.get(&member.uuid).map_or(0, |dialing| dialing.failures)
            };
            if let Some(member) =
                routes.members.iter().filter(|member| !member.lite_member).min_by_key(failures)
            {
                self.dial(member);
            }
        }
    }

    /// Starts an attempt, unless the member has a link or an attempt already.
    fn dial(&mut self, info: &MemberInfo) {
        let member = info.uuid;
        let dialing = self.dialing.entry(member).or_default();
        if dialing.running || self.links.iter().any(|link| link.member == member) {
            return;
        }
        dialing.running = true;
        dialing.misdirected.retain(|link| link.connection.is_open());
        let cluster = self.cluster.clone();
        let (info, failures) = (info.clone(), dialing.failures);
        let misdirected: Vec<_> =
            dialing.misdirected.iter().map(|link| link.connection.address().clone()).collect();
        self.pending.push(Box::pin(async move {
            sleep_unless_zero(cluster.options().backoff.pause(failures)).await;
            cluster.discover_member(&info, failures).await;
            let mut addresses = addresses_of(&info, &cluster);
            addresses.retain(|address| !misdirected.contains(address));
            Step::Dialed { member, outcome: dial(&cluster, member, &addresses).await }
        }));
    }
}
