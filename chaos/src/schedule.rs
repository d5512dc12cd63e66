//! What a seed decides: the members' settings, and the faults of each round.

use std::fmt;
use std::time::Duration;

use clap::ValueEnum;
use fastrand::Rng;

use crate::options::name_of;

/// The releases of even and of odd seeds. The second is the last free one with the CP subsystem.
pub(crate) const VERSIONS: [&str; 2] = ["5.7.0", "5.4.0"];
pub(crate) const MEMBERS: usize = 3;

#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd, ValueEnum)]
pub(crate) enum FaultKind {
    Kill,
    Stop,
    Pause,
    Join,
    FullRestart,
    Passive,
    Frozen,
    NoMigration,
    Partition,
    Cut,
    Stall,
}

impl FaultKind {
    pub(crate) fn is_on_links(self) -> bool {
        matches!(self, Self::Cut | Self::Stall)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fault {
    pub(crate) kind: FaultKind,
    /// The member that it hits, or through which the cluster's state is changed.
    pub(crate) member: usize,
    /// From the start of the round.
    pub(crate) delay: Duration,
    pub(crate) duration: Duration,
    /// A pause, partition or stall outlasts the heartbeat timeout; a cut refuses new connections.
    pub(crate) severe: bool,
    /// A cut or stall hits the links to every member.
    pub(crate) all_links: bool,
    /// A cut or stall hits replies, and not requests.
    pub(crate) replies: bool,
}

impl Fault {
    pub(crate) fn breaks_connections(&self) -> bool {
        use FaultKind::*;

        match self.kind {
            Kill | Stop | Join | FullRestart | Cut => true,
            Pause | Partition | Stall => self.severe,
            Passive | Frozen | NoMigration => false,
        }
    }

    fn random(kind: FaultKind, random: &mut Rng) -> Self {
        Self {
            kind,
            member: random.usize(..MEMBERS),
            delay: Duration::from_millis(random.u64(700..1_500)),
            duration: Duration::from_millis(random.u64(1_000..3_000)),
            severe: random.u8(..3) > u8::from(kind.is_on_links()),
            all_links: random.u8(..3) == 0,
            replies: random.bool(),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use FaultKind::{Cut, Kill, Partition, Pause, Stall, Stop};

        write!(f, "after {:.1?} {}", self.delay, name_of(&self.kind))?;
        if self.kind.is_on_links() {
            f.write_str(if self.replies { " replies of" } else { " requests to" })?;
        }
        match self.kind {
            Cut | Stall if self.all_links => f.write_str(" all members")?,
            Cut | Stall | Kill | Stop | Pause | Partition => write!(f, " member {}", self.member)?,
            _ => {}
        }
        write!(f, " for {:.1?}", self.duration)?;
        match self.kind {
            Cut if self.severe => f.write_str(", refusing connections"),
            Pause | Partition | Stall if self.severe => f.write_str(" past the heartbeat timeout"),
            _ => Ok(()),
        }
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Schedule {
    pub(crate) seed: u64,
    /// The members' `hazelcast.operation.fail.on.indeterminate.state`.
    pub(crate) fail_on_indeterminate_state: bool,
    /// The faults of a round run side by side. Round 0 has none, and gives the baselines.
    pub(crate) rounds: Vec<Vec<Fault>>,
}

impl Schedule {
    /// Every kind leads one round before any leads a second.
    pub(crate) fn new(seed: u64, kinds: &[FaultKind], rounds: Option<usize>) -> Self {
        let mut random = Rng::with_seed(seed);
        let link_kinds: Vec<_> = kinds.iter().copied().filter(|kind| kind.is_on_links()).collect();
        let mut schedule =
            Self { seed, fail_on_indeterminate_state: seed % 4 >= 2, rounds: vec![Vec::new()] };
        let mut unused = Vec::new();
        for _ in 0..rounds.unwrap_or(kinds.len()) {
            if unused.is_empty() {
                unused = kinds.to_vec();
            }
            let kind = unused.swap_remove(random.usize(..unused.len()));
            let mut faults = vec![Fault::random(kind, &mut random)];
            if !kind.is_on_links() && random.u8(..3) == 0 {
                let second = random.choice(&link_kinds);
                faults.extend(second.map(|&kind| Fault::random(kind, &mut random)));
            }
            schedule.rounds.push(faults);
        }
        schedule
    }

    pub(crate) fn has_cp(&self) -> bool {
        self.seed % 2 == 1
    }

    pub(crate) fn version(&self) -> &'static str {
        VERSIONS[usize::from(self.has_cp())]
    }

    pub(crate) fn title(&self) -> String {
        let cp = if self.has_cp() { " with CP" } else { "" };
        let (seed, version, fail) = (self.seed, self.version(), self.fail_on_indeterminate_state);
        format!("Seed {seed}: {version}{cp}, fail.on.indeterminate.state={fail}")
    }

    pub(crate) fn describe_round(&self, number: usize) -> String {
        let faults: Vec<_> = self.rounds[number].iter().map(Fault::to_string).collect();
        let faults = if faults.is_empty() { "no faults".to_owned() } else { faults.join("; ") };
        format!("  round {number}: {faults}")
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.title())?;
        (0..self.rounds.len()).try_for_each(|number| writeln!(f, "{}", self.describe_round(number)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn the_seed_decides_the_schedule() {
        let schedule = |seed| Schedule::new(seed, FaultKind::value_variants(), None);
        assert_eq!(schedule(4), schedule(4));
        assert_ne!(schedule(4).rounds, schedule(8).rounds);
    }

    #[time_limit::test]
    fn every_kind_leads_a_round() {
        let schedule = Schedule::new(1, FaultKind::value_variants(), None);
        let mut kinds: Vec<_> = schedule.rounds[1..].iter().map(|faults| faults[0].kind).collect();
        kinds.sort();
        assert_eq!(kinds, FaultKind::value_variants());
    }

    #[time_limit::test]
    fn only_the_chosen_kinds_occur() {
        let schedule = Schedule::new(1, &[FaultKind::Kill], Some(30));
        assert_eq!(schedule.rounds.concat().len(), 30);
        assert!(schedule.rounds.concat().iter().all(|fault| fault.kind == FaultKind::Kill));
    }
}
