//! Who is measured, and how each is started.

use std::fmt;
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::ValueEnum;
use hazelcast_testkit::Cluster;
use tokio::runtime::Builder;

use crate::workload::{Operation, Workload};
use crate::{ceiling, ours};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Contender {
    /// Prebuilt requests on a raw socket, replies only counted
    Ceiling,
    /// This client on tokio's multi-thread runtime
    Rust,
    /// This client on tokio's current-thread runtime
    RustOneThread,
    /// The official Java client
    Java,
}

impl Contender {
    pub(crate) fn for_workload(workload: &Workload) -> impl Iterator<Item = Self> {
        let has_ceiling = matches!(workload.operation, Operation::Get | Operation::Set);
        Self::value_variants()
            .iter()
            .copied()
            .filter(move |&contender| has_ceiling || contender != Self::Ceiling)
    }

    pub(crate) fn warm_up(self) -> Duration {
        Duration::from_secs(if self == Self::Java { 12 } else { 3 })
    }

    pub(crate) fn command(self, cluster: &Cluster, workload: &Workload) -> Result<Command> {
        let mut command = if self == Self::Java {
            // With the default of one, on two cores, Java starts a thread for each callback.
            cluster.java_main(
                "peer.bench.Worker",
                &["-Djava.util.concurrent.ForkJoinPool.common.parallelism=2"],
            )
        } else {
            let mut command = Command::new(std::env::current_exe()?);
            command.args(["worker", &self.to_string()]);
            command
        };
        command.args([cluster.address(), &serde_json::to_string(workload)?]);
        Ok(command)
    }

    /// The body of a worker process.
    pub(crate) fn serve(self, address: &str, workload: &Workload) -> Result<()> {
        match self {
            Self::Ceiling => ceiling::serve(address, workload),
            Self::Rust => {
                ours::serve(&Builder::new_multi_thread().enable_all().build()?, address, workload)
            }
            Self::RustOneThread => {
                ours::serve(&Builder::new_current_thread().enable_all().build()?, address, workload)
            }
            Self::Java => bail!("{self} has a worker of its own"),
        }
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
