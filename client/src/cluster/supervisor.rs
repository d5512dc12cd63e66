//! Keeps a link to each member, and publishes the routes.

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;
use futures_util::stream::{FuturesUnordered, StreamExt};
use tokio::sync::Notify;
use tokio::time::{Instant, timeout};
use uuid::Uuid;

use super::join::{join, reach, rejoin, sleep_unless_zero};
use super::link::Link;
use super::member::addresses_of;
use super::{Cluster, Reconnect, Routes, Routing};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::types::MemberInfo;

/// How long connecting waits for the other members, once one has answered.
const FIRST_LINKS_WAIT: Duration = Duration::from_millis(500);
/// A link that breaks sooner than this counts as a failed attempt, so that retries back off.
const STABLE_AFTER: Duration = Duration::from_secs(5);
/// A member that died stays in the list for a moment. One that stays longer is out of reach.
const LEAVING_TIME: Duration = Duration::from_secs(5);

enum Step {
    Dialed { member: Uuid, result: Result<Link> },
    Closed { member: Uuid, cause: Error, lasted: Duration },
}

/// The attempts to reach one member.
#[derive(Default)]
struct Attempts {
    failures: u32,
    running: bool,
    warned: bool,
    /// When its link closed, if it had one.
    lost_at: Option<Instant>,
}

pub(super) struct Supervisor {
    cluster: Cluster,
    links: Vec<Link>,
    attempts: HashMap<Uuid, Attempts>,
    rejoins: u32,
    past_requests: u64,
    pending: FuturesUnordered<BoxFuture<'static, Step>>,
    view_changed: Arc<Notify>,
}

impl Supervisor {
    pub(super) fn new(cluster: Cluster) -> Self {
        Self {
            cluster,
            links: Vec::new(),
            attempts: HashMap::new(),
            rejoins: 0,
            past_requests: 0,
            pending: FuturesUnordered::new(),
            view_changed: Arc::default(),
        }
    }

    pub(super) async fn start(&mut self) -> Result<()> {
        let link = join(&self.cluster, &self.view_changed).await?;
        self.add(link);
        self.reconcile();
        let first_links = async {
            while self.attempts.values().any(|attempts| attempts.running && attempts.failures == 0)
            {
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
                    Ok(link) => self.add(link),
                    Err(cause) => {
                        tracing::warn!(%cause, "shutting down");
                        let why = cause
                            .context("the client gave up on the cluster")
                            .with_kind(ErrorKind::Closed);
                        self.cluster.shared().lifetime.begin_closing(why);
                        return std::future::pending().await;
                    }
                }
                self.reconcile();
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
        let search = timeout(
            options.reconnect_timeout,
            rejoin(cluster, &self.view_changed, &mut self.rejoins),
        );
        search.await.map_err(|_| {
            outage().unwrap_or_else(|| Error::new(ErrorKind::Connection, "no member answered"))
        })
    }

    async fn step(&mut self) {
        tokio::select! {
            () = self.view_changed.notified() => {}
            Some(step) = self.pending.next() => match step {
                Step::Dialed { member, result } => self.dialed(member, result),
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

    fn dialed(&mut self, member: Uuid, result: Result<Link>) {
        let Some(attempts) = self.attempts.get_mut(&member) else { return };
        attempts.running = false;
        let cause = match result {
            Ok(link) => {
                attempts.warned = false;
                return self.add(link);
            }
            Err(cause) => cause,
        };
        attempts.failures = attempts.failures.saturating_add(1);
        if !std::mem::replace(&mut attempts.warned, true) {
            tracing::warn!(%member, %cause, "cannot reach a member; its calls go through the others");
        }
    }

    fn closed(&mut self, member: Uuid, cause: Error, lasted: Duration) {
        tracing::info!(%member, %cause, "lost a connection");
        for link in self.links.extract_if(.., |link| link.member == member) {
            self.past_requests += link.connection.load().requests;
        }
        let stable = lasted >= STABLE_AFTER;
        if let Some(attempts) = self.attempts.get_mut(&member) {
            attempts.lost_at = Some(Instant::now());
            attempts.failures = if stable { 0 } else { attempts.failures.saturating_add(1) };
        }
        if stable {
            self.rejoins = 0;
        }
        if self.links.is_empty() {
            tracing::warn!(%cause, "lost the last connection to the cluster");
            self.pending.clear();
            self.attempts.clear();
            self.cluster.publish(self.cluster.routes().during_outage(cause));
        }
    }

    /// Brings the links in line with the newest view, and publishes the result.
    fn reconcile(&mut self) {
        let views = self.links.iter().map(|link| (link.view(), link.partition_count));
        let Some((view, partition_count)) = views.max_by_key(|(view, _)| view.recency()) else {
            return;
        };
        let is_member = |id: Uuid| view.members.iter().any(|member| member.uuid == id);

        if self.links.iter().any(|link| is_member(link.member)) {
            for link in self.links.iter().filter(|link| !is_member(link.member)) {
                link.connection
                    .close(Error::new(ErrorKind::Connection, "the member left the cluster"));
            }
        }
        self.attempts.retain(|&id, attempts| attempts.running || is_member(id));
        let to_all = self.cluster.options().routing == Routing::AllMembers;
        if to_all {
            view.members.iter().for_each(|member| self.dial(member));
        }
        let links =
            self.links.iter().map(|link| (link.member, Arc::clone(&link.connection))).collect();
        let out_of_reach = |(&id, attempts): (_, &Attempts)| {
            is_member(id)
                && attempts.warned
                && attempts.lost_at.is_none_or(|at| at.elapsed() >= LEAVING_TIME)
        };
        let reach_all = to_all && !self.attempts.iter().any(out_of_reach);
        let routes = Routes {
            cluster_id: self.links[0].cluster_id,
            members: view.members,
            partition_count,
            links,
            reach_all,
            past_requests: self.past_requests,
            ..Routes::default()
        };
        self.cluster.publish(routes.with_owners(&view.partitions));
    }

    /// Starts an attempt, unless the member has a link or an attempt already.
    fn dial(&mut self, info: &MemberInfo) {
        let member = info.uuid;
        let attempts = self.attempts.entry(member).or_default();
        if attempts.running || self.links.iter().any(|link| link.member == member) {
            return;
        }
        attempts.running = true;
        let (cluster, changed) = (self.cluster.clone(), Arc::clone(&self.view_changed));
        let pause = cluster.options().backoff.pause(attempts.failures);
        let addresses = addresses_of(info, cluster.options());
        self.pending.push(Box::pin(async move {
            sleep_unless_zero(pause).await;
            Step::Dialed { member, result: reach(&cluster, member, &addresses, &changed).await }
        }));
    }
}
