//! A contender as a process of its own, so that its CPU time and memory are its alone.
//!
//! It prints `ready` once set up, and then answers each line of input with one of output:
//!
//! | Input | It | Output |
//! | --- | --- | --- |
//! | `MILLIS` | Works that long, as fast as it can | How many calls it made |
//! | `MILLIS RATE` | Makes that many calls a second | The latency of each, in microseconds |

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

/// The worker's side.
pub(crate) fn serve(mut work: impl FnMut(Duration, Option<f64>) -> Result<Vec<u64>>) -> Result<()> {
    println!("ready");
    for line in std::io::stdin().lines() {
        let line = line?;
        let (millis, rate) =
            line.split_once(' ').map_or((&*line, None), |(millis, rate)| (millis, Some(rate)));
        let numbers =
            work(Duration::from_millis(millis.parse()?), rate.map(str::parse).transpose()?)?;
        println!("{}", numbers.iter().map(u64::to_string).collect::<Vec<_>>().join(" "));
    }
    Ok(())
}

/// The harness's side.
pub(crate) struct Worker {
    process: Child,
    input: ChildStdin,
    output: Lines<BufReader<ChildStdout>>,
}

pub(crate) struct Round {
    pub(crate) per_second: f64,
    pub(crate) cpu_micros: Option<f64>,
}

impl Worker {
    pub(crate) fn start(mut command: Command) -> Result<Self> {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let input = process.stdin.take().context("no input pipe")?;
        let output = BufReader::new(process.stdout.take().context("no output pipe")?).lines();
        let mut worker = Self { process, input, output };
        let greeting = worker.line()?;
        ensure!(greeting == "ready", "the worker said {greeting:?}");
        Ok(worker)
    }

    pub(crate) fn run(&mut self, time: Duration) -> Result<Round> {
        let (cpu_before, started) = (self.cpu_time(), Instant::now());
        writeln!(self.input, "{}", time.as_millis())?;
        let operations: f64 = self.line()?.parse()?;
        let per_second = operations / started.elapsed().as_secs_f64();
        let cpu = self.cpu_time().zip(cpu_before).map(|(after, before)| after - before);
        Ok(Round { per_second, cpu_micros: cpu.map(|cpu| cpu.as_secs_f64() * 1e6 / operations) })
    }

    /// The latencies at a fixed rate, of which there is at least one.
    pub(crate) fn pace(&mut self, time: Duration, rate: f64) -> Result<Vec<f64>> {
        writeln!(self.input, "{} {rate:.0}", time.as_millis())?;
        Ok(self.line()?.split(' ').map(str::parse).collect::<Result<_, _>>()?)
    }

    /// Sends a line, and gives the answer.
    pub(crate) fn ask(&mut self, request: &str) -> Result<String> {
        writeln!(self.input, "{request}")?;
        self.line()
    }

    /// The CPU time of the threads that are still there, to the nanosecond.
    pub(crate) fn exact_cpu_time(&self) -> Result<Duration> {
        let mut nanos = 0;
        for thread in std::fs::read_dir(format!("/proc/{}/task", self.process.id()))? {
            let times = std::fs::read_to_string(thread?.path().join("schedstat"))?;
            nanos += times.split(' ').next().unwrap_or_default().parse::<u64>()?;
        }
        Ok(Duration::from_nanos(nanos))
    }

    /// In megabytes. This and the CPU time come from /proc, so other systems report neither.
    pub(crate) fn peak_rss(&self) -> Option<f64> {
        let status = self.proc_file("status")?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(line.trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024.0 / 1e6)
    }

    fn cpu_time(&self) -> Option<Duration> {
        let stat = self.proc_file("stat")?;
        let user_and_system = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
        let ticks: Option<u64> = user_and_system.map(|field| field.parse::<u64>().ok()).sum();
        Some(Duration::from_millis(ticks? * 10))
    }

    fn proc_file(&self, name: &str) -> Option<String> {
        std::fs::read_to_string(format!("/proc/{}/{name}", self.process.id())).ok()
    }

    fn line(&mut self) -> Result<String> {
        Ok(self.output.next().context("the worker ended early")??)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
