//! The command line.

use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum};

use crate::load::Workload;
use crate::schedule::FaultKind;

/// Runs mixed load on three real members under random faults, and checks the client's promises.
#[derive(Debug, Parser)]
pub(crate) struct Options {
    /// The first seed. Even seeds run on 5.7.0, and odd ones on 5.4.0 with the CP subsystem.
    #[arg(long)]
    pub(crate) seed: u64,
    /// How many seeds to run, one after the other.
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// Starts further seeds until this many minutes have passed.
    #[arg(long, conflicts_with = "seeds")]
    minutes: Option<u32>,
    /// Rounds with faults in each seed. The default is one for each kind of fault.
    #[arg(long)]
    pub(crate) rounds: Option<usize>,
    /// Injects only these kinds of fault.
    #[arg(long, value_delimiter = ',')]
    faults: Vec<FaultKind>,
    /// Runs only these workloads.
    #[arg(long, value_delimiter = ',')]
    workloads: Vec<Workload>,
    /// Seconds after which a call, or a wait for the client to recover, counts as a hang.
    #[arg(long, default_value_t = 120)]
    hang_timeout: u32,
    /// Goes without namespaces and partitions between members, and so without root.
    #[arg(long)]
    pub(crate) no_partitions: bool,
    /// Prints the client's log, and after a failure the members' logs.
    #[arg(long)]
    pub(crate) verbose: bool,
}

impl Options {
    pub(crate) fn validate(&self) -> Result<()> {
        ensure!(
            !(self.no_partitions && self.faults.contains(&FaultKind::Partition)),
            "--no-partitions rules out --faults partition"
        );
        Ok(())
    }

    pub(crate) fn fault_kinds(&self) -> Vec<FaultKind> {
        let mut kinds = chosen_or_all(&self.faults);
        kinds.retain(|&kind| !(self.no_partitions && kind == FaultKind::Partition));
        kinds
    }

    pub(crate) fn workloads(&self) -> Vec<Workload> {
        chosen_or_all(&self.workloads)
    }

    pub(crate) fn hang_timeout(&self) -> Duration {
        Duration::from_secs(self.hang_timeout.into())
    }

    pub(crate) fn is_done(&self, seeds: u64, elapsed: Duration) -> bool {
        match self.minutes {
            Some(minutes) => elapsed.as_secs() >= u64::from(minutes) * 60,
            None => seeds >= self.seeds,
        }
    }

    /// The command that runs one seed with the same schedule and load.
    pub(crate) fn command_for(&self, seed: u64) -> String {
        let mut command = format!("cargo run -p hazelcast-chaos -- --seed {seed}");
        if let Some(rounds) = self.rounds {
            command += &format!(" --rounds {rounds}");
        }
        command += &list_flag("faults", &self.faults);
        command += &list_flag("workloads", &self.workloads);
        if self.no_partitions {
            command += " --no-partitions";
        }
        command
    }
}

/// The name that a value has on the command line.
pub(crate) fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().expect("no value is hidden").get_name().to_owned()
}

fn chosen_or_all<T: ValueEnum + PartialEq>(chosen: &[T]) -> Vec<T> {
    let all = T::value_variants().iter();
    all.filter(|value| chosen.is_empty() || chosen.contains(value)).cloned().collect()
}

fn list_flag(flag: &str, values: &[impl ValueEnum]) -> String {
    let names: Vec<_> = values.iter().map(name_of).collect();
    if names.is_empty() { String::new() } else { format!(" --{flag} {}", names.join(",")) }
}
