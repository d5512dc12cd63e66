//! Finding a first member, at the start and after every link is lost.

use std::sync::Arc;
use std::time::Duration;

use futures_util::TryFutureExt;
use parking_lot::Mutex;
use tokio::time::{Instant, sleep, timeout};
use uuid::Uuid;

use super::Cluster;
use super::discovered::with_shuffled;
use super::discovery::is_permanent;
use super::link::{Link, within};
use super::member::addresses_of;
use super::stagger::first_success;
use crate::error::{Error, ErrorKind, Result};
use crate::network::Address;

#[derive(Default)]
struct Failures {
    /// The last failure at each address, in the order they failed.
    addresses: Vec<(Address, Error)>,
    /// Why the last call of the discovery failed, if it did.
    discovery: Option<Error>,
}

impl Failures {
    fn record(&mut self, address: &Address, cause: Error) {
        tracing::debug!(%cause, "could not connect");
        self.addresses.retain(|(earlier, _)| earlier != address);
        self.addresses.push((address.clone(), cause));
    }

    /// Forgets the addresses that discovery no longer gives.
    fn keep_only(&mut self, addresses: &[Address]) {
        self.addresses.retain(|(address, _)| addresses.contains(address));
    }

    /// Whether a server turned the client down and no other is left to wait for.
    fn are_final(&self) -> bool {
        self.discovery.iter().all(is_permanent)
            && self.addresses.iter().all(|(_, cause)| {
                matches!(cause.kind(), ErrorKind::Authentication | ErrorKind::Protocol)
            })
    }

    fn to_error(&self) -> Error {
        let causes = || self.addresses.iter().map(|(_, cause)| cause);
        let kind = [ErrorKind::Authentication, ErrorKind::Protocol]
            .into_iter()
            .find(|&kind| causes().any(|cause| cause.kind() == kind))
            .or(self.discovery.as_ref().map(Error::kind))
            .unwrap_or(ErrorKind::Connection);
        let causes: Vec<_> = causes().map(|cause| format!("{cause:#}")).collect();
        let message = format!("cannot connect to {}", causes.join("; nor to "));
        match &self.discovery {
            Some(discovery) if causes.is_empty() => discovery.clone(),
            Some(discovery) => Error::new(kind, format_args!("{discovery:#}; {message}")),
            None => Error::new(kind, message),
        }
    }
}

/// The first link of a client, within the connect timeout.
pub(super) async fn join(cluster: &Cluster) -> Result<Link> {
    let (options, started) = (cluster.options(), Instant::now());
    let mut failures = Failures::default();
    let search = async {
        for round in 0.. {
            sleep_unless_zero(options.backoff.pause(round)).await;
            failures.discovery = cluster.discover(options.connect_timeout).await.err();
            let addresses = cluster.seed_addresses();
            failures.keep_only(&addresses);
            let attempt = |address| async move {
                // A silent address must leave time for its own error.
                let left = options.connect_timeout.saturating_sub(started.elapsed());
                Link::open(cluster, address, options.attempt_timeout.min(left / 10 * 9)).await
            };
            let link = try_all(cluster, &addresses, attempt, &mut failures).await;
            if link.is_some() || failures.are_final() {
                return link;
            }
        }
        None
    };
    if let Ok(Some(link)) = timeout(options.connect_timeout, search).await {
        return Ok(link);
    }
    let silence =
        Error::new(ErrorKind::Connection, format_args!("no answer in {:.1?}", started.elapsed()));
    for address in cluster.seed_addresses() {
        if !failures.addresses.iter().any(|(tried, _)| *tried == address) {
            let cause = silence.clone().context(&address);
            failures.addresses.push((address, cause));
        }
    }
    if failures.addresses.is_empty() {
        failures.discovery.get_or_insert(silence.context("discovery failed"));
    }
    Err(failures.to_error())
}

/// A new first link, however long it takes. `round` sets the pause before the first try, and is
/// left at the number of tries.
pub(super) async fn rejoin(cluster: &Cluster, round: &mut u32) -> Link {
    let (options, members) = (cluster.options(), Arc::clone(&cluster.routes().members));
    let mut failures = Failures::default();
    if *round == 0 && !cluster.routes().cluster_id.is_nil() {
        sleep_unless_zero(options.backoff.first_pause()).await;
    }
    loop {
        sleep_unless_zero(options.backoff.pause(*round)).await;
        *round = round.saturating_add(1);
        failures.discovery = cluster.discover(options.reconnect_timeout).await.err();
        // The seeds go first, as the advertised addresses may be out of reach. Their order is
        // random, or all clients would come back to the same member at the same time.
        let seeds = with_shuffled(Vec::new(), cluster.seed_addresses().into_iter());
        let advertised = members.iter().flat_map(|member| addresses_of(member, cluster));
        let addresses = with_shuffled(seeds, advertised);
        failures.keep_only(&addresses);
        let attempt = |address| async move {
            let link = Link::open(cluster, address, options.attempt_timeout).await?;
            let restored =
                within(options.attempt_timeout, "the member", cluster.restore_schemas(&link)).await;
            restored.map(|()| link).map_err(|cause| cause.context(address))
        };
        if let Some(link) = try_all(cluster, &addresses, attempt, &mut failures).await {
            return link;
        }
        cluster.publish(cluster.routes().during_outage(failures.to_error()));
    }
}

async fn try_all<'a, F: Future<Output = Result<Link>>>(
    cluster: &Cluster,
    addresses: &'a [Address],
    attempt: impl Fn(&'a Address) -> F,
    failures: &mut Failures,
) -> Option<Link> {
    let attempts: Vec<_> = addresses
        .iter()
        .map(|address| attempt(address).map_err(move |cause| (address, cause)))
        .collect();
    first_success(cluster.options(), attempts.into_iter(), |(address, cause)| {
        failures.record(address, cause)
    })
    .await
}

/// The outcome of dialing one more member of the cluster that the client is in.
pub(super) struct Dialed {
    pub(super) link: Result<Link>,
    /// Links on which another member answered, as happens behind NAT or after a restart.
    pub(super) misdirected: Vec<Link>,
}

pub(super) async fn dial(cluster: &Cluster, member: Uuid, addresses: &[Address]) -> Dialed {
    let (mut failures, misdirected) = (Failures::default(), &Mutex::new(Vec::new()));
    let attempt = |address| async move {
        let link = Link::open(cluster, address, cluster.options().attempt_timeout).await?;
        let is_ours = link.cluster_id == cluster.routes().cluster_id;
        if is_ours && link.member == member {
            return Ok(link);
        }
        misdirected.lock().extend(is_ours.then_some(link));
        Err(Error::new(ErrorKind::Connection, "another member answered").context(address))
    };
    let link = try_all(cluster, addresses, attempt, &mut failures).await;
    Dialed {
        link: link.ok_or_else(|| failures.to_error()),
        misdirected: std::mem::take(&mut misdirected.lock()),
    }
}

/// A timer of zero still waits for the next tick.
pub(super) async fn sleep_unless_zero(pause: Duration) {
    if !pause.is_zero() {
        sleep(pause).await;
    }
}
