//! The counts over all seeds of a run.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::history::Outcome;
use crate::options::name_of;
use crate::schedule::FaultKind;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CallCounts {
    ok: u64,
    failed: u64,
    unknown: u64,
    cancelled: u64,
}

impl CallCounts {
    pub(crate) fn count<T>(&mut self, outcome: &Outcome<T>) {
        match outcome {
            Outcome::Ok(_) => self.ok += 1,
            Outcome::Failed => self.failed += 1,
            Outcome::Unknown => self.unknown += 1,
            Outcome::Cancelled => self.cancelled += 1,
        }
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.ok += other.ok;
        self.failed += other.failed;
        self.unknown += other.unknown;
        self.cancelled += other.cancelled;
    }

    pub(crate) fn total(&self) -> u64 {
        self.ok + self.failed + self.unknown + self.cancelled
    }
}

#[derive(Debug, Default)]
pub(crate) struct Totals {
    pub(crate) seeds: u64,
    pub(crate) failed_seeds: Vec<u64>,
    pub(crate) rounds: u64,
    pub(crate) splits: u64,
    /// Rounds whose findings were set aside, as the cluster split while they were checked.
    pub(crate) inconclusive_rounds: u64,
    pub(crate) calls: CallCounts,
    pub(crate) faults: BTreeMap<FaultKind, u64>,
    /// How often a check met something that it had to excuse.
    pub(crate) excused: BTreeMap<&'static str, usize>,
}

impl Totals {
    pub(crate) fn print(&self, elapsed: Duration) {
        let CallCounts { ok, failed, unknown, cancelled } = self.calls;
        let faults = self.faults.iter().map(|(kind, count)| format!("{} {count}", name_of(kind)));
        let excused = self.excused.iter().map(|(what, count)| format!("{what} {count}"));
        println!("\nSeeds: {}", self.seeds);
        println!("Minutes: {:.1}", elapsed.as_secs_f64() / 60.0);
        println!(
            "Rounds: {} ({} with a split, {} inconclusive)",
            self.rounds, self.splits, self.inconclusive_rounds
        );
        println!(
            "Calls: {} ({ok} answered, {failed} failed, {unknown} unknown, {cancelled} cancelled)",
            self.calls.total()
        );
        println!("Faults: {}", list(faults));
        println!("Excused: {}", list(excused));
        println!("Failed seeds: {}", list(self.failed_seeds.iter().map(u64::to_string)));
        let failures = self.failed_seeds.len() as u64;
        println!("chaos: {} passed, {failures} failed", self.seeds - failures);
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.reduce(|list, item| format!("{list}, {item}")).unwrap_or_else(|| "none".to_owned())
}
