//! Finding a first member, at the start and after every link is lost.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Notify;
use tokio::time::{Instant, sleep, timeout};
use uuid::Uuid;

use super::Cluster;
use super::link::{Link, within};
use super::member::addresses_of;
use crate::error::{Error, ErrorKind, Result};
use crate::network::Address;

/// The last failure at each address, in the order they were tried.
#[derive(Default)]
struct Failures(Vec<(Address, Error)>);

impl Failures {
    fn record(&mut self, address: &Address, cause: Error) {
        tracing::debug!(%cause, "could not connect");
        self.0.retain(|(earlier, _)| earlier != address);
        self.0.push((address.clone(), cause));
    }

    /// Whether a server turned the client down and no other is left to wait for.
    fn are_final(&self) -> bool {
        self.0.iter().all(|(_, cause)| {
            matches!(cause.kind(), ErrorKind::Authentication | ErrorKind::Protocol)
        })
    }

    fn to_error(&self) -> Error {
        let telling = [ErrorKind::Authentication, ErrorKind::Protocol];
        let kind =
            telling.into_iter().find(|&kind| self.0.iter().any(|(_, cause)| cause.kind() == kind));
        let causes: Vec<_> = self.0.iter().map(|(_, cause)| format!("{cause:#}")).collect();
        Error::new(
            kind.unwrap_or(ErrorKind::Connection),
            format_args!("cannot connect to {}", causes.join("; nor to ")),
        )
    }
}

/// The first link of a client, within the connect timeout.
pub(super) async fn join(cluster: &Cluster, changed: &Arc<Notify>) -> Result<Link> {
    let options = cluster.options();
    let mut failures = Failures::default();
    // Silent addresses must leave time for the others, and for their own error.
    let share =
        options.connect_timeout / u32::try_from(options.addresses.len()).unwrap_or(u32::MAX).max(1);
    let patience = options.attempt_timeout.min(share.mul_f32(0.9));
    let search = async {
        for round in 0.. {
            sleep_unless_zero(options.backoff.pause(round)).await;
            let link =
                try_each(cluster, &options.addresses, patience, changed, &mut failures).await;
            if link.is_some() || failures.are_final() {
                return link;
            }
        }
        None
    };
    let started = Instant::now();
    if let Ok(Some(link)) = timeout(options.connect_timeout, search).await {
        return Ok(link);
    }
    for address in &options.addresses {
        if !failures.0.iter().any(|(tried, _)| tried == address) {
            let silence = format_args!("{address}: no answer in {:.1?}", started.elapsed());
            failures.0.push((address.clone(), Error::new(ErrorKind::Connection, silence)));
        }
    }
    Err(failures.to_error())
}

/// A new first link, however long it takes. `round` sets the pause before the first try, and is
/// left at the number of tries.
pub(super) async fn rejoin(cluster: &Cluster, changed: &Arc<Notify>, round: &mut u32) -> Link {
    let options = cluster.options();
    let mut addresses: Vec<_> =
        cluster.routes().members.iter().flat_map(|member| addresses_of(member, options)).collect();
    fastrand::shuffle(&mut addresses);
    addresses.retain(|address| !options.addresses.contains(address));
    // The configured ones go first, as the advertised ones may be out of reach.
    addresses.splice(..0, options.addresses.iter().cloned());

    let mut failures = Failures::default();
    loop {
        sleep_unless_zero(options.backoff.pause(*round)).await;
        *round = round.saturating_add(1);
        if let Some(link) =
            try_each(cluster, &addresses, options.attempt_timeout, changed, &mut failures).await
        {
            return link;
        }
        cluster.publish(cluster.routes().during_outage(failures.to_error()));
    }
}

async fn try_each(
    cluster: &Cluster,
    addresses: &[Address],
    patience: Duration,
    changed: &Arc<Notify>,
    failures: &mut Failures,
) -> Option<Link> {
    for address in addresses {
        let attempt = async {
            let link = Link::open(cluster, address, patience, changed).await?;
            let restored = within(patience, "the member", cluster.restore_schemas(&link)).await;
            restored.map(|()| link).map_err(|cause| cause.context(address))
        };
        match attempt.await {
            Ok(link) => return Some(link),
            Err(cause) => failures.record(address, cause),
        }
    }
    None
}

/// A link to one more member of the cluster that the client is in.
pub(super) async fn reach(
    cluster: &Cluster,
    member: Uuid,
    addresses: &[Address],
    changed: &Arc<Notify>,
) -> Result<Link> {
    let mut failures = Failures::default();
    for address in addresses {
        // Behind NAT or after a restart, another member or cluster may answer at the address.
        let cause = match Link::open(cluster, address, cluster.options().attempt_timeout, changed)
            .await
        {
            Ok(link) if link.member == member && link.cluster_id == cluster.routes().cluster_id => {
                return Ok(link);
            }
            Ok(_) => Error::new(ErrorKind::Connection, "another member answered").context(address),
            Err(cause) => cause,
        };
        failures.record(address, cause);
    }
    Err(failures.to_error())
}

/// A timer of zero still waits for the next tick.
pub(super) async fn sleep_unless_zero(pause: Duration) {
    if !pause.is_zero() {
        sleep(pause).await;
    }
}
