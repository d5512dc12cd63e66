//! How the client's costs grow when one size is made ten times larger. It needs Linux.

mod client;
mod members;

use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};

pub(crate) use self::client::serve;
use self::members::Members;
use crate::worker::Worker;

/// One heartbeat interval.
const IDLE_TIME: Duration = Duration::from_secs(5);
/// For the replies to the last requests, which the members do not wait for.
const SETTLING_TIME: Duration = Duration::from_millis(200);

#[derive(Clone, Copy)]
struct Size {
    members: usize,
    partitions: i32,
    subscriptions: usize,
    handles: usize,
}

const USUAL: Size = Size { members: 10, partitions: 271, subscriptions: 1000, handles: 10_000 };
const SIZES: [(&str, Size); 5] = [
    ("The usual", USUAL),
    ("100 members", Size { members: 100, ..USUAL }),
    ("10,000 subscriptions", Size { subscriptions: 10_000, ..USUAL }),
    ("100,000 handles", Size { handles: 100_000, ..USUAL }),
    ("2,711 partitions", Size { partitions: 2711, ..USUAL }),
];
const BATCHES: [(&str, (&str, usize)); 4] = [
    ("`put_all` of 100,000", ("put", 100_000)),
    ("`put_all` of 1,000,000", ("put", 1_000_000)),
    ("`get_all` of 100,000", ("get", 100_000)),
    ("`get_all` of 1,000,000", ("get", 1_000_000)),
];

pub(crate) fn run(rounds: u32) -> Result<()> {
    let columns =
        ["Setup CPU ms", "Idle CPU µs/s", "Peak RSS MB", "Recovery ms", "Recovery CPU ms"];
    print_table("Size", columns, &SIZES, rounds, measure_size)?;
    print_table("Batch", ["CPU ns/entry", "Peak RSS MB"], &BATCHES, rounds, measure_batch)
}

/// Measures the cases in turn, and prints the median of each figure.
fn print_table<C: Copy, const N: usize>(
    title: &str,
    columns: [&str; N],
    cases: &[(&str, C)],
    rounds: u32,
    measure: fn(C) -> Result<[f64; N]>,
) -> Result<()> {
    let mut figures = vec![Vec::new(); cases.len()];
    for round in 1..=rounds {
        eprintln!("round {round} of {rounds}");
        for (figures, (_, case)) in figures.iter_mut().zip(cases) {
            figures.push(measure(*case)?);
        }
    }
    println!("\n| {title} | {} |\n|{}", columns.join(" | "), " --- |".repeat(N + 1));
    for (mut rounds, (name, _)) in figures.into_iter().zip(cases) {
        let medians = (0..N).map(|column| {
            rounds.sort_by(|one, other| one[column].total_cmp(&other[column]));
            format!("{:.0}", rounds[rounds.len() / 2][column])
        });
        println!("| {name} | {} |", medians.collect::<Vec<_>>().join(" | "));
    }
    Ok(())
}

fn start(size: Size) -> Result<(Members, Worker)> {
    let members = Members::start(size.members, size.partitions)?;
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["growth-worker", &members.cluster.address()]);
    Ok((members, Worker::start(command)?))
}

fn measure_size(size: Size) -> Result<[f64; 5]> {
    let (members, mut client) = start(size)?;
    client.ask(&format!("open {}", size.handles))?;
    client.ask(&format!("subscribe {}", size.subscriptions))?;
    let set_up = client.exact_cpu_time()?;
    std::thread::sleep(IDLE_TIME + SETTLING_TIME);
    let idled = client.exact_cpu_time()?;
    let recovery = members.restart()?;
    std::thread::sleep(SETTLING_TIME);
    let recovered = client.exact_cpu_time()?;

    let millis = |time: Duration| time.as_secs_f64() * 1e3;
    let idle = millis(idled - set_up) * 1e3 / IDLE_TIME.as_secs_f64();
    Ok([millis(set_up), idle, peak_rss(&client)?, millis(recovery), millis(recovered - idled)])
}

fn measure_batch((command, entries): (&str, usize)) -> Result<[f64; 2]> {
    let (_members, mut client) = start(USUAL)?;
    let before = client.exact_cpu_time()?;
    client.ask(&format!("{command} {entries}"))?;
    let time = client.exact_cpu_time()? - before;
    Ok([time.as_secs_f64() * 1e9 / entries as f64, peak_rss(&client)?])
}

fn peak_rss(client: &Worker) -> Result<f64> {
    client.peak_rss().context("the system reports no memory use")
}
