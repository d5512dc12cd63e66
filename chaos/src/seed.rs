//! Runs one seed: a cluster, its clients, and the rounds of the schedule.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use fastrand::Rng;
use tokio::runtime::{Builder, Handle};
use tokio::task::spawn_blocking;

use crate::check::{errors, memory};
use crate::cluster::TestCluster;
use crate::load::Load;
use crate::options::Options;
use crate::round::Round;
use crate::schedule::{Fault, Schedule};
use crate::totals::Totals;

/// A member may keep a waiter for a minute, and a client that lost its reply keeps releasing for as
/// long. So only the end of a seed waits for idle clients.
const LONGEST_RELEASE: Duration = Duration::from_secs(65);

pub(crate) fn run(schedule: &Schedule, options: &Options, totals: &mut Totals) -> Result<()> {
    let cluster = Arc::new(TestCluster::start(schedule, !options.no_partitions)?);
    let result = run_rounds(&cluster, schedule, options, totals);
    if result.is_err() && options.verbose {
        cluster.print_logs();
    }
    result
}

/// The clients and the load have this thread to themselves and the load spawns nothing, so the
/// runtime's tasks, and the bytes that the thread keeps from round to round, are the clients'.
fn run_rounds(
    cluster: &Arc<TestCluster>,
    schedule: &Schedule,
    options: &Options,
    totals: &mut Totals,
) -> Result<()> {
    let runtime = Builder::new_current_thread().enable_all().build()?;
    let mut random = Rng::with_seed(schedule.seed);
    let mut next_round = |number| Round::new(number, random.fork(), options.hang_timeout());
    let start = Load::start(cluster.addresses(), options, schedule.has_cp());
    let mut load = runtime.block_on(start).context("starting the clients")?;
    let (mut idle_tasks, mut heap_growth) = (0, 0);

    for (number, faults) in schedule.rounds.iter().enumerate() {
        println!("{}", schedule.describe_round(number));
        let mut result = Ok(());
        let allocations = allocation_counter::measure(|| {
            let round = next_round(number);
            result = runtime.block_on(async {
                let findings = run_round(cluster, faults, &round, &mut load, totals).await?;
                judge(cluster, &round, findings, totals).await?;
                round.eventually(async || load.ensure_connected()).await?;
                if number == 0 {
                    idle_tasks = count_idle_tasks(&round, &load).await?;
                }
                if number + 1 == schedule.rounds.len() {
                    wait_until_idle(&round, &load, idle_tasks).await?;
                }
                anyhow::Ok(())
            });
        });
        result.with_context(|| format!("round {number}"))?;
        if number > 0 {
            heap_growth += allocations.bytes_current;
        }
    }
    println!("  idle again, with {heap_growth} bytes more than after round 0");
    memory::check(heap_growth)?;

    let round = next_round(schedule.rounds.len());
    runtime.block_on(async {
        let shutdown = tokio::time::timeout(options.hang_timeout(), load.shut_down());
        shutdown.await.context("shutdown did not end")?;
        round.eventually(async || tasks_at_most(0)).await.context("after shutdown").map(drop)
    })
}

/// Returns what the checks found. An error is the harness's or the cluster's.
async fn run_round(
    cluster: &Arc<TestCluster>,
    faults: &[Fault],
    round: &Round,
    load: &mut Load,
    totals: &mut Totals,
) -> Result<Vec<anyhow::Error>> {
    let (cluster, planned, clock) = (Arc::clone(cluster), faults.to_vec(), round.clock);
    let disrupt = async {
        round.heal(spawn_blocking(move || cluster.disrupt(&planned, clock)).await??);
        anyhow::Ok(())
    };
    let ((), mut findings) = tokio::try_join!(disrupt, async { Ok(load.run(round).await) })?;

    let (disruptions, log) = (round.healed().await, round.log.take());
    findings.extend(errors::check(&log.errors, disruptions).err());
    findings.extend(log.hung_calls.iter().map(|name| anyhow!("{name} did not end")));
    totals.rounds += 1;
    totals.splits += u64::from(disruptions.split.is_some());
    totals.calls.add(log.calls);
    faults.iter().for_each(|fault| *totals.faults.entry(fault.kind).or_default() += 1);
    log.excused.into_iter().for_each(|(what, n)| *totals.excused.entry(what).or_default() += n);
    Ok(findings)
}

async fn judge(
    cluster: &Arc<TestCluster>,
    round: &Round,
    findings: Vec<anyhow::Error>,
    totals: &mut Totals,
) -> Result<()> {
    if findings.is_empty() {
        return Ok(());
    }
    let findings: String = findings.iter().map(|finding| format!("\n- {finding:#}")).collect();
    let cluster = Arc::clone(cluster);
    let inspect = move || {
        cluster.print_cp_sessions();
        cluster.has_merged()
    };
    if spawn_blocking(inspect).await?? {
        println!("  inconclusive, as the cluster split during the checks:{findings}");
        totals.inconclusive_rounds += 1;
        return Ok(());
    }
    bail!("{:?}{findings}", round.healed().await)
}

async fn count_idle_tasks(round: &Round, load: &Load) -> Result<usize> {
    // Lets dropped calls end first. If one has not, the baseline is only more lenient.
    tokio::time::sleep(Duration::from_secs(1)).await;
    round.eventually(async || load.ensure_idle().and_then(|()| tasks_at_most(usize::MAX))).await
}

async fn wait_until_idle(round: &Round, load: &Load, tasks: usize) -> Result<()> {
    let idle = async || load.ensure_idle().and_then(|()| tasks_at_most(tasks));
    round.eventually_within(LONGEST_RELEASE + round.hang_timeout, idle).await.map(drop)
}

fn tasks_at_most(limit: usize) -> Result<usize> {
    let tasks = Handle::current().metrics().num_alive_tasks();
    ensure!(tasks <= limit, "the clients have {tasks} tasks, where they should have {limit}");
    Ok(tasks)
}
