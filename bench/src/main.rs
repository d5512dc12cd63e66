//! Starts members, and runs each workload with each contender in interleaved rounds.

mod ceiling;
mod chart;
mod contender;
#[cfg(target_os = "linux")]
mod delay;
mod fixture;
mod growth;
mod measure;
mod ours;
mod report;
mod worker;
mod workload;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{Parser, Subcommand};

use contender::Contender;
use fixture::Fixture;
use measure::Plan;
use workload::Workload;

/// Measures this client against the official ones and a raw socket. Build it with --release.
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Arguments {
    /// Run only the workloads with these names, such as get-256
    workloads: Vec<String>,
    /// Run only these contenders
    #[arg(long, value_delimiter = ',')]
    contenders: Vec<Contender>,
    /// How many times each contender is measured
    #[arg(long, default_value_t = 6, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The length of a round, in milliseconds
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..))]
    round_millis: u64,
    /// Delay every packet this long, in a network namespace. It needs root on Linux
    #[arg(long)]
    delay_micros: Option<u64>,
    /// The folder for results.json and chart.svg
    #[arg(long, default_value = "target/bench")]
    out: PathBuf,
    #[command(subcommand)]
    inner: Option<Inner>,
}

#[derive(Subcommand)]
enum Inner {
    #[command(hide = true)]
    Worker { contender: Contender, address: String, workload: String },
    /// Shows how this client's costs grow with members, subscriptions, handles, partitions and batches
    Growth {
        /// How many times each size is measured
        #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
        rounds: u32,
    },
    #[command(hide = true)]
    GrowthWorker { address: String },
}

fn main() -> Result<()> {
    let Arguments { workloads: names, contenders, rounds, round_millis, delay_micros, out, inner } =
        Arguments::parse();
    match inner {
        Some(Inner::Worker { contender, address, workload }) => {
            return contender.serve(&address, &serde_json::from_str(&workload)?);
        }
        Some(Inner::Growth { rounds }) => return growth::run(rounds),
        Some(Inner::GrowthWorker { address }) => return growth::serve(&address),
        None => {}
    }
    let mut workloads = Workload::all();
    let known: Vec<_> = workloads.iter().map(|workload| workload.name.clone()).collect();
    for name in &names {
        ensure!(
            known.contains(name),
            "there is no workload {name}; there are {}",
            known.join(", ")
        );
    }
    workloads.retain(|workload| names.is_empty() || names.contains(&workload.name));
    let plan = Plan::new(contenders, rounds, Duration::from_millis(round_millis));
    match delay_micros {
        None => plan.install()?,
        #[cfg(target_os = "linux")]
        Some(micros) => delay::enter(Duration::from_micros(micros), || {
            plan.install()?;
            // A cluster fetches its jars as it starts.
            let mut topologies: Vec<_> = workloads.iter().map(|one| one.topology).collect();
            topologies.dedup();
            topologies.into_iter().try_for_each(|topology| Fixture::start(topology).map(drop))
        })?,
        #[cfg(not(target_os = "linux"))]
        Some(_) => anyhow::bail!("--delay-micros needs Linux"),
    }

    std::fs::create_dir_all(&out)?;
    let mut results = Vec::new();
    for alike in workloads.chunk_by(|one, next| one.topology == next.topology) {
        let topology = Fixture::start(alike[0].topology)?;
        for workload in alike {
            eprintln!("{} ({} of {})", workload.name, results.len() + 1, workloads.len());
            let result = topology.with_data(workload, || {
                let mut result = plan.measure(&topology.cluster, workload)?;
                if let Some(small) = workload.tenth() {
                    let scale = || plan.scale(&topology.cluster, workload, &small);
                    result.scaling = Some(topology.with_data(&small, scale)?);
                }
                Ok(result)
            })?;
            println!("{result}");
            results.push(result);
            // After each workload, so that a run that is cut short keeps what it has.
            std::fs::write(out.join("results.json"), serde_json::to_string_pretty(&results)?)?;
            std::fs::write(out.join("chart.svg"), chart::draw(&results)?)?;
        }
    }
    eprintln!("wrote results.json and chart.svg to {}", out.display());
    Ok(())
}
