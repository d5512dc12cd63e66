//! The rounds of one workload. Contenders take turns, so that all meet the same noise.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::ValueEnum;
use hazelcast_testkit::Cluster;

use crate::contender::Contender;
use crate::report::{Measured, Results, Scaling, median};
use crate::worker::Worker;
use crate::workload::{Operation, Topology, Workload};

pub(crate) struct Plan {
    contenders: Vec<Contender>,
    rounds: u32,
    round: Duration,
}

impl Plan {
    /// No contenders means all but those with telemetry.
    pub(crate) fn new(contenders: Vec<Contender>, rounds: u32, round: Duration) -> Self {
        let usual = Contender::value_variants().iter().copied().filter(|one| !one.has_telemetry());
        let contenders = if contenders.is_empty() { usual.collect() } else { contenders };
        Self { contenders, rounds, round }
    }

    pub(crate) fn install(&self) -> Result<()> {
        self.contenders.iter().try_for_each(|contender| contender.install())
    }

    pub(crate) fn measure(&self, cluster: &Cluster, workload: &Workload) -> Result<Results> {
        let contenders = self.contenders.iter().filter(|contender| contender.can_run(workload));
        let mut results: Vec<_> = contenders.map(|&contender| Measured::new(contender)).collect();
        let start = |contender: Contender| {
            Worker::start(contender.command(cluster, workload)?).context(contender)
        };

        if workload.operation == Operation::FirstCall {
            // The first turn only warms the member and the file cache.
            for round in 0..=self.rounds {
                for measured in &mut results {
                    let started = Instant::now();
                    let worker = start(measured.contender)?;
                    measured
                        .first_call_millis
                        .extend((round > 0).then(|| started.elapsed().as_secs_f64() * 1e3));
                    measured.peak_rss_mb = worker.peak_rss();
                }
            }
            return Ok(Results { workload: workload.clone(), results, scaling: None });
        }

        let mut workers = Vec::new();
        for Measured { contender, .. } in &results {
            eprintln!("  warming up {contender}");
            let mut worker = start(*contender)?;
            // Several members share the processors with their compilers, and take longer to settle.
            let members =
                Duration::from_secs(if workload.topology == Topology::OneMember { 0 } else { 8 });
            worker.run(contender.warm_up().max(members)).context(*contender)?;
            workers.push(worker);
        }
        for round in 1..=self.rounds {
            eprintln!("  round {round} of {}", self.rounds);
            for (worker, measured) in alternating(round, &mut workers, &mut results) {
                let round = worker.run(self.round).context(measured.contender)?;
                measured.per_second.push(round.per_second * workload.batch as f64);
                measured.cpu_micros.extend(round.cpu_micros.map(|cpu| cpu / workload.batch as f64));
                measured.peak_rss_mb = worker.peak_rss();
            }
        }
        if workload.paced {
            self.pace(&mut workers, &mut results)?;
        }
        Ok(Results { workload: workload.clone(), results, scaling: None })
    }

    /// Takes turns on two workloads, as figures from different minutes do not compare.
    pub(crate) fn scale(
        &self,
        cluster: &Cluster,
        large: &Workload,
        small: &Workload,
    ) -> Result<Scaling> {
        eprintln!("  against {}", small.name);
        let start = |workload: &Workload| {
            let mut worker = Worker::start(Contender::Rust.command(cluster, workload)?)?;
            worker.run(Contender::Rust.warm_up())?;
            anyhow::Ok((worker, workload.value_size as f64))
        };
        let per_byte = |(worker, size): &mut (Worker, f64)| {
            anyhow::Ok(worker.run(self.round)?.cpu_micros.map(|cpu| cpu / *size))
        };
        let (mut pair, mut cpu_ratios) = ([start(large)?, start(small)?], Vec::new());
        for _ in 0..self.rounds {
            let costs = per_byte(&mut pair[0])?.zip(per_byte(&mut pair[1])?);
            cpu_ratios.extend(costs.map(|(large, small)| large / small));
        }
        Ok(Scaling { against: small.name.clone(), cpu_ratios })
    }

    /// Offers half of Java's peak rate, or half of its own to a contender that is slower.
    fn pace(&self, workers: &mut [Worker], results: &mut [Measured]) -> Result<()> {
        let peak = |measured: &Measured| median(&measured.per_second).unwrap_or(f64::MAX);
        let java = results
            .iter()
            .find(|measured| measured.contender == Contender::Java)
            .map_or(f64::MAX, peak);
        for round in 0..=self.rounds {
            eprintln!("  latency round {round} of {}", self.rounds);
            for (worker, measured) in alternating(round, workers, results) {
                if measured.contender != Contender::Ceiling {
                    let rate = *measured.offered_per_second.insert(peak(measured).min(java) / 2.0);
                    let mut latencies =
                        worker.pace(self.round, rate).context(measured.contender)?;
                    latencies.sort_by(f64::total_cmp);
                    let at =
                        |share: f64| latencies[((latencies.len() - 1) as f64 * share) as usize];
                    // Round 0 warms the pacing code up.
                    measured.latency_micros.extend((round > 0).then(|| [0.5, 0.99, 0.999].map(at)));
                }
            }
        }
        Ok(())
    }
}

/// Every other round goes backwards, so that members that still gain speed favour nobody.
fn alternating<'a>(
    round: u32,
    workers: &'a mut [Worker],
    results: &'a mut [Measured],
) -> Vec<(&'a mut Worker, &'a mut Measured)> {
    let mut turns: Vec<_> = workers.iter_mut().zip(results).collect();
    if round.is_multiple_of(2) {
        turns.reverse();
    }
    turns
}
