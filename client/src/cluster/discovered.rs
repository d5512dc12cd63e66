//! When the user's discovery is asked, and what it last answered.

use std::collections::HashSet;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use arc_swap::ArcSwap;
use tokio::sync::Mutex;
use tokio::time::Instant;

use super::discovery::{AnyDiscovery, DiscoveredMember};
use super::link::within;
use super::member::{to_address, translate};
use super::{Cluster, Options};
use crate::error::{Error, ErrorKind, Result};
use crate::network::Address;
use crate::protocol::codec::types::MemberInfo;

/// How often members that stay out of reach may have the discovery asked again.
const REFRESH_INTERVAL: Duration = Duration::from_secs(5);
/// After so many failed dials, a member's public address may have changed.
const FAILURES_UNTIL_REFRESH: u32 = 2;

#[derive(Default)]
pub(super) struct Discovered {
    answer: ArcSwap<Vec<Entry>>,
    /// Held during a call, so that those who wait for it share its answer.
    last_call: Mutex<Option<LastCall>>,
}

struct Entry {
    own: Address,
    public: Option<Address>,
}

struct LastCall {
    ended: Instant,
    failed: bool,
}

impl Discovered {
    /// The address that the last answer gives in place of a member's own.
    pub(super) fn public_address(&self, own: &Address) -> Option<Address> {
        let answer = self.answer.load();
        answer.iter().filter(|entry| is_same(&entry.own, own)).find_map(|it| it.public.clone())
    }

    async fn call(
        &self,
        discovery: &AnyDiscovery,
        timeout: Duration,
        last_call: &mut Option<LastCall>,
    ) -> Result<()> {
        let members = within(timeout, "it", discovery.discover()).await;
        let outcome = members.and_then(|members| entries(&members)).map(|answer| {
            tracing::debug!(addresses = answer.len(), "discovery answered");
            self.answer.store(Arc::new(answer));
        });
        let before =
            last_call.replace(LastCall { ended: Instant::now(), failed: outcome.is_err() });
        outcome.map_err(|cause| {
            match before {
                Some(LastCall { failed: true, .. }) => tracing::debug!(%cause, "discovery failed"),
                _ => tracing::warn!(%cause, "discovery failed"),
            }
            cause.context("discovery failed")
        })
    }
}

impl Cluster {
    /// Asks the discovery, if there is one, in a search for the cluster that may last `limit`.
    pub(super) async fn discover(&self, limit: Duration) -> Result<()> {
        let (options, discovered) = (self.options(), &self.shared().discovered);
        let Some(discovery) = &options.discovery else { return Ok(()) };
        // A silent discovery must leave time for the addresses that are known.
        let timeout = match options.addresses.is_empty() && discovered.answer.load().is_empty() {
            true => options.discovery_timeout,
            false => options.discovery_timeout.min(limit / 2),
        };
        discovered.call(discovery, timeout, &mut *discovered.last_call.lock().await).await
    }

    /// Asks again if the last answer may lack the public address of a member that is to be dialed.
    pub(super) async fn discover_member(&self, member: &MemberInfo, failures: u32) {
        let (options, discovered) = (self.options(), &self.shared().discovered);
        let (Some(discovery), Some(own)) = (&options.discovery, to_address(&member.address)) else {
            return;
        };
        let answer = discovered.answer.load_full();
        let translates = answer.iter().any(|entry| entry.public.is_some());
        let is_new = translates && !answer.iter().any(|entry| is_same(&entry.own, &own));
        let may_have_moved =
            failures >= FAILURES_UNTIL_REFRESH && (translates || answer.is_empty());
        if !is_new && !may_have_moved {
            return;
        }
        let max_age = if failures == 0 { Duration::ZERO } else { REFRESH_INTERVAL };
        let now = Instant::now();
        let mut last_call = discovered.last_call.lock().await;
        if last_call.as_ref().is_none_or(|last| last.ended + max_age < now) {
            // A failure is logged, and the dial goes on with what is known.
            let _ = discovered.call(discovery, options.discovery_timeout, &mut last_call).await;
        }
    }

    /// Where to look for a first member: at the configured addresses, and then at the discovered
    /// ones in random order, so that clients spread over the members.
    pub(super) fn seed_addresses(&self) -> Vec<Address> {
        let (options, answer) = (self.options(), self.shared().discovered.answer.load());
        with_shuffled(options.addresses.clone(), answer.iter().flat_map(|it| it.dialed(options)))
    }
}

impl Entry {
    fn dialed(&self, options: &Options) -> Vec<Address> {
        translate(&self.own, self.public.as_ref().unwrap_or(&self.own), options)
    }
}

/// `first`, and after them those `others` that are new, in random order.
pub(super) fn with_shuffled(
    mut first: Vec<Address>,
    others: impl Iterator<Item = Address>,
) -> Vec<Address> {
    let mut seen: HashSet<_> = first.iter().cloned().collect();
    let mut others: Vec<_> = others.filter(|address| seen.insert(address.clone())).collect();
    fastrand::shuffle(&mut others);
    first.append(&mut others);
    first
}

/// A malformed address costs only its own member.
fn entries(members: &[DiscoveredMember]) -> Result<Vec<Entry>> {
    let (mut entries, mut fault) = (Vec::new(), None);
    for (number, member) in (1..).zip(members) {
        match entries_of(member) {
            Ok(more) => entries.extend(more),
            Err(cause) => {
                fault = Some(cause.context(format_args!("member {number} of {}", members.len())));
            }
        }
    }
    if entries.is_empty() {
        return Err(
            fault.unwrap_or_else(|| Error::new(ErrorKind::Connection, "it found no member"))
        );
    }
    if let Some(cause) = fault {
        tracing::warn!(%cause, "ignored a discovered member");
    }
    Ok(entries)
}

fn entries_of(member: &DiscoveredMember) -> Result<Vec<Entry>> {
    let mut own = Address::parse(member.address())?;
    let Some(mut public) = member.public_address().map(Address::parse).transpose()? else {
        return Ok(own.into_iter().map(|own| Entry { own, public: None }).collect());
    };
    // An address without a port has several candidates, and the other's port settles it.
    match (&mut own[..], &mut public[..]) {
        ([given], [first, _, ..]) | ([first, _, ..], [given]) => first.port = given.port,
        _ => {}
    }
    let pairs = own.into_iter().zip(public);
    Ok(pairs.map(|(own, public)| Entry { own, public: Some(public) }).collect())
}

/// Java writes an IPv6 address in full and with its scope, and Kubernetes in short.
fn is_same(one: &Address, other: &Address) -> bool {
    let ip = |address: &Address| address.host.split('%').next()?.parse::<IpAddr>().ok();
    one.port == other.port
        && (one.host.eq_ignore_ascii_case(&other.host) || ip(one).is_some() && ip(one) == ip(other))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn an_address_is_translated_however_it_is_written() {
        for (own, public, advertised, expected) in [
            ("[fd00::1]:1", "a:2", "[fd00:0:0:0:0:0:0:1%eth0]:1", Some("a:2")),
            ("Member:1", "a:2", "member:1", Some("a:2")),
            ("10.0.0.1", "a:2", "10.0.0.1:2", Some("a:2")),
            ("10.0.0.1", "a:2", "10.0.0.1:5702", None),
            ("10.0.0.1:1", "a", "10.0.0.1:1", Some("a:1")),
            ("10.0.0.1", "a", "10.0.0.1:5702", Some("a:5702")),
            ("one:1", "a:2", "other:1", None),
        ] {
            let answer = entries(&[DiscoveredMember::new(own).with_public_address(public)]);
            let discovered = Discovered::default();
            discovered.answer.store(Arc::new(answer.unwrap()));
            let found = discovered.public_address(&Address::parse(advertised).unwrap()[0]);
            assert_eq!(found.map(|found| found.to_string()).as_deref(), expected, "{own}");
        }
    }
}
