//! The clients and their workloads. Each workload runs until the cluster has healed, and then
//! checks what it saw.

mod cp;
mod destroy;
mod holder;
mod locks;
mod map;
mod near_cache;
mod open;
mod query_cache;
mod queue;

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use futures_util::future::join_all;
use hazelcast::{Backoff, Client, NearCache, Routing};

use crate::options::{Options, name_of};
use crate::round::Round;
use crate::schedule::MEMBERS;

pub(crate) const HEARTBEAT_TIMEOUT: Duration = Duration::from_secs(4);
/// Short enough to pass in a long fault.
const CALL_TIMEOUT: Duration = Duration::from_secs(8);
/// The least that a client allows.
const MAX_MESSAGE_SIZE: usize = 64 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum Workload {
    Map,
    Locks,
    Queue,
    PollAll,
    NearCache,
    QueryCache,
    Destroy,
    Open,
    Cp,
}

/// One client with `Routing::AllMembers`, and one with `Routing::SingleMember`.
type Clients = [Client; 2];
const ROUTINGS: [Routing; 2] = [Routing::AllMembers, Routing::SingleMember];

/// A workload with the handles and subscriptions that it keeps from round to round.
#[derive(Debug)]
enum Running {
    Map(map::MapLoad),
    Locks(locks::LockLoad),
    Queue,
    PollAll,
    NearCache(near_cache::NearCacheLoad),
    QueryCache(query_cache::QueryCacheLoad),
    Destroy(destroy::DestroyLoad),
    Open,
    Cp,
}

#[derive(Debug)]
pub(crate) struct Load {
    clients: Clients,
    workloads: Vec<(Workload, Running)>,
}

impl Load {
    pub(crate) async fn start(
        addresses: Vec<String>,
        options: &Options,
        has_cp: bool,
    ) -> Result<Self> {
        let cache = NearCache::default().max_entries(64);
        let builder = Client::builder()
            .addresses(addresses)
            .connect_timeout(options.hang_timeout())
            .call_timeout(CALL_TIMEOUT)
            .heartbeat_interval(Duration::from_secs(1))
            .heartbeat_timeout(HEARTBEAT_TIMEOUT)
            .backoff(Backoff::default().max(Duration::from_secs(1)))
            .max_message_size(MAX_MESSAGE_SIZE)
            .near_cache(near_cache::MAP, cache.reconciliation_interval(Duration::from_secs(3)));
        let [all, single] = ROUTINGS.map(|routing| builder.clone().routing(routing).connect());
        let clients = [all.await?, single.await?];

        let setup = Round::new(0, fastrand::Rng::new(), options.hang_timeout());
        let mut workloads = Vec::new();
        for workload in options.workloads() {
            if has_cp || workload != Workload::Cp {
                let running = setup.eventually(async || Running::start(workload, &clients).await);
                workloads.push((workload, running.await?));
            }
        }
        ensure!(!workloads.is_empty(), "the cp workload needs an odd seed");
        Ok(Self { clients, workloads })
    }

    /// Runs all workloads side by side, and returns what their checks found.
    pub(crate) async fn run(&mut self, round: &Round) -> Vec<anyhow::Error> {
        let clients = &self.clients;
        let runs = self.workloads.iter_mut().map(async |(workload, running)| {
            running.run(clients, round).await.with_context(|| name_of(workload))
        });
        join_all(runs).await.into_iter().filter_map(Result::err).collect()
    }

    /// Each client knows the members, and has the connections of its routing.
    pub(crate) fn ensure_connected(&self) -> Result<()> {
        for (client, expected) in self.clients.iter().zip([MEMBERS, 1]) {
            let (members, connections) = (client.members().len(), client.statistics().connections);
            ensure!(
                (members, connections) == (MEMBERS, expected),
                "a client knows {members} members, and has {connections} of {expected} connections"
            );
        }
        Ok(())
    }

    pub(crate) fn ensure_idle(&self) -> Result<()> {
        let calls: usize =
            self.clients.iter().map(|client| client.statistics().calls_in_flight).sum();
        ensure!(calls == 0, "{calls} calls are still in flight");
        self.ensure_connected()
    }

    pub(crate) async fn shut_down(self) {
        join_all(self.clients.iter().map(Client::shutdown)).await;
    }
}

impl Running {
    async fn start(workload: Workload, clients: &Clients) -> Result<Self> {
        Ok(match workload {
            Workload::Map => Self::Map(map::MapLoad::start(clients).await?),
            Workload::Locks => Self::Locks(locks::LockLoad::start(clients).await?),
            Workload::Queue => Self::Queue,
            Workload::PollAll => Self::PollAll,
            Workload::NearCache => {
                Self::NearCache(near_cache::NearCacheLoad::start(clients).await?)
            }
            Workload::QueryCache => {
                Self::QueryCache(query_cache::QueryCacheLoad::start(clients).await?)
            }
            Workload::Destroy => Self::Destroy(destroy::DestroyLoad::start(clients).await?),
            Workload::Open => Self::Open,
            Workload::Cp => Self::Cp,
        })
    }

    async fn run(&mut self, clients: &Clients, round: &Round) -> Result<()> {
        match self {
            Self::Map(load) => load.run(round).await,
            Self::Locks(load) => load.run(round).await,
            Self::Queue => queue::run(clients, round).await,
            Self::PollAll => queue::run_poll_all(clients, round).await,
            Self::NearCache(load) => load.run(round).await,
            Self::QueryCache(load) => load.run(round).await,
            Self::Destroy(load) => load.run(clients, round).await,
            Self::Open => open::run(clients, round).await,
            Self::Cp => cp::run(clients, round).await,
        }
    }
}

/// Gets a handle from each client.
async fn on_both<T: Send + 'static>(
    clients: &Clients,
    open: impl Fn(&Client) -> hazelcast::Call<T>,
) -> Result<[T; 2]> {
    Ok([open(&clients[0]).await?, open(&clients[1]).await?])
}
