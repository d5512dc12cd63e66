//! Runs mixed load on real members under a seeded schedule of faults, and checks the history
//! against the promises in `docs/`. `docs/chaos.md` describes it.

mod check;
mod cluster;
mod history;
mod load;
mod options;
mod round;
mod sandbox;
mod schedule;
mod seed;
mod totals;
mod worker;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::Parser;
use tracing_subscriber::filter::LevelFilter;

use crate::options::Options;
use crate::schedule::Schedule;
use crate::totals::Totals;

fn main() -> ExitCode {
    run(&Options::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}

fn run(options: &Options) -> Result<ExitCode> {
    options.validate()?;
    if options.no_partitions {
        println!("Running on this machine's loopback, without partitions between members.");
    } else if sandbox::is_inside() {
        sandbox::set_up()?;
    } else {
        return sandbox::run_inside();
    }
    if options.verbose {
        tracing_subscriber::fmt().with_max_level(LevelFilter::DEBUG).init();
    }

    let (started, mut totals) = (Instant::now(), Totals::default());
    for seed in options.seed..=u64::MAX {
        let schedule = Schedule::new(seed, &options.fault_kinds(), options.rounds);
        println!("{}", schedule.title());
        totals.seeds += 1;
        if let Err(failure) = seed::run(&schedule, options, &mut totals) {
            totals.failed_seeds.push(seed);
            println!("\nFAILED: {failure:#}\n\n{schedule}");
            println!("To run it again: {}\n", options.command_for(seed));
        }
        // If not even the first cluster starts, no other will.
        if totals.rounds == 0 || options.is_done(totals.seeds, started.elapsed()) {
            break;
        }
    }
    totals.print(started.elapsed());
    Ok(if totals.failed_seeds.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
