//! Starts a member, and runs each workload with each contender in interleaved rounds.

mod ceiling;
mod contender;
mod ours;
mod report;
mod worker;
mod workload;

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Parser, Subcommand};
use hazelcast_testkit::Cluster;

use contender::Contender;
use report::Measured;
use worker::Worker;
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
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The length of a round, in milliseconds
    #[arg(long, default_value_t = 1500)]
    round_millis: u64,
    #[command(subcommand)]
    inner: Option<Inner>,
}

#[derive(Subcommand)]
enum Inner {
    #[command(hide = true)]
    Worker { contender: Contender, address: String, workload: String },
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if let Some(Inner::Worker { contender, address, workload }) = &arguments.inner {
        return contender.serve(address, &serde_json::from_str(workload)?);
    }
    let mut workloads = Workload::all();
    let known: Vec<_> = workloads.iter().map(|workload| workload.name.clone()).collect();
    for name in &arguments.workloads {
        ensure!(
            known.contains(name),
            "there is no workload {name}; there are {}",
            known.join(", ")
        );
    }
    workloads.retain(|workload| {
        arguments.workloads.is_empty() || arguments.workloads.contains(&workload.name)
    });

    for alike in workloads.chunk_by(|one, next| one.needs_cp() == next.needs_cp()) {
        eprintln!("starting a cluster");
        let builder = Cluster::builder().full_jit();
        let cluster = if alike[0].needs_cp() { builder.cp() } else { builder }.start()?;
        for workload in alike {
            report::print(workload, &measure(&cluster, workload, &arguments)?);
        }
    }
    Ok(())
}

fn measure(cluster: &Cluster, workload: &Workload, arguments: &Arguments) -> Result<Vec<Measured>> {
    let chosen = |contender: &Contender| {
        arguments.contenders.is_empty() || arguments.contenders.contains(contender)
    };
    let mut field = Vec::new();
    for contender in Contender::for_workload(workload).filter(chosen) {
        eprintln!("{}: warming up {contender}", workload.name);
        let mut worker = Worker::start(contender.command(cluster, workload)?).context(contender)?;
        worker.run(contender.warm_up()).context(contender)?;
        field.push((worker, Measured { contender, rounds: Vec::new(), peak_rss: None }));
    }
    for round in 1..=arguments.rounds {
        eprintln!("{}: round {round} of {}", workload.name, arguments.rounds);
        for (worker, measured) in &mut field {
            measured.rounds.push(
                worker
                    .run(Duration::from_millis(arguments.round_millis))
                    .context(measured.contender)?,
            );
            measured.peak_rss = worker.peak_rss();
        }
    }
    Ok(field.into_iter().map(|(_, measured)| measured).collect())
}
