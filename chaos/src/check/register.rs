//! A map entry, or a CP atomic, is a linearizable register.
//!
//! Every write has a value of its own and returns the one before, so a write that is lost, runs
//! twice, or runs although its error denies that, leaves a history that is not linearizable.

use std::collections::HashSet;
use std::time::Duration;

use anyhow::{Result, ensure};
use porcupine_rs::{Model, Operation, check_operations};

use crate::history::{Call, Disruptions, Outcome, Span};

#[derive(Clone, Copy, Debug)]
pub(crate) struct RegisterCall {
    /// `None` for a read.
    pub(crate) write: Option<i64>,
    /// Its result is the value that it found.
    pub(crate) call: Call<Option<i64>>,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Read(Option<i64>),
    Swap {
        found: Option<i64>,
        value: i64,
    },
    /// A change whose result nobody saw.
    Overwrite(Option<i64>),
}

#[derive(Clone, Debug)]
struct Register;

impl Model for Register {
    type State = Option<i64>;
    type Op = Step;
    type Metadata = ();

    fn init() -> Option<i64> {
        None
    }

    fn step(&state: &Option<i64>, &step: &Step) -> (bool, Option<i64>) {
        match step {
            Step::Read(found) => (found == state, state),
            Step::Swap { found, value } => (found == state, Some(value)),
            Step::Overwrite(value) => (true, value),
        }
    }
}

pub(crate) fn check(history: &[RegisterCall], seen: &Disruptions) -> Result<()> {
    let is_binding = |entry: &RegisterCall| {
        !seen.may_discard(entry.call.span) && !is_dirty_read(entry, history, seen)
    };
    let (mut steps, mut observed) = (Vec::new(), HashSet::new());
    for entry in history.iter().filter(|entry| is_binding(entry)) {
        if let Outcome::Ok(found) = entry.call.outcome {
            let step = entry.write.map_or(Step::Read(found), |value| Step::Swap { found, value });
            steps.push(operation(entry.call.span, step));
            observed.extend(found);
        }
    }
    // Further runs that a write may have had. One that nobody observed can be left out, which
    // keeps the search short; one without an end can be placed last, as if it never ran.
    for entry in history.iter().filter(|entry| entry.write.is_some_and(|v| observed.contains(&v))) {
        let certain_runs = usize::from(entry.call.is_ok() && is_binding(entry));
        let run = operation(entry.call.span.open_ended(), Step::Overwrite(entry.write));
        steps.extend(vec![run; seen.max_runs(&entry.call) - certain_runs]);
    }
    steps.extend(seen.full_restart.map(|span| operation(span, Step::Overwrite(None))));

    ensure!(check_operations(&steps), "not linearizable:{}", excerpt(history, &steps));
    Ok(())
}

/// An owner serves a write before its backups have it, and may die in between.
fn is_dirty_read(read: &RegisterCall, history: &[RegisterCall], seen: &Disruptions) -> bool {
    let (None, Outcome::Ok(found @ Some(_))) = (read.write, read.call.outcome) else {
        return false;
    };
    read.call.span.open_ended().overlaps(seen.member_loss)
        && (history.iter()).any(|write| {
            write.write == found && write.call.effect_span().overlaps(seen.member_loss)
        })
}

fn operation(span: Span, op: Step) -> Operation<Register> {
    let (call_time, return_time) = (nanos(span.start), nanos(span.end));
    Operation { client_id: None, call_time, return_time, op, metadata: None }
}

fn nanos(time: Duration) -> i64 {
    time.as_nanos().try_into().unwrap_or(i64::MAX)
}

/// The last calls of the shortest start of the history that fails.
fn excerpt(history: &[RegisterCall], steps: &[Operation<Register>]) -> String {
    const LENGTH: usize = 12;

    let fails_by = |entry: &RegisterCall| {
        let time = nanos(entry.call.span.end);
        let started = steps.iter().filter(|step| step.call_time <= time).cloned();
        let steps = started.filter_map(|step| match step.op {
            _ if step.return_time <= time => Some(step),
            Step::Read(_) => None,
            Step::Swap { value, .. } => {
                Some(Operation { op: Step::Overwrite(Some(value)), return_time: i64::MAX, ..step })
            }
            Step::Overwrite(_) => Some(step),
        });
        !check_operations(&steps.collect::<Vec<_>>())
    };
    let mut history = history.to_vec();
    history.sort_by_key(|entry| entry.call.span.end);
    history.truncate(history.partition_point(|entry| !fails_by(entry)) + 1);
    let lines = history[history.len().saturating_sub(LENGTH)..].iter().map(|entry| {
        let request = entry.write.map_or("read".to_owned(), |value| format!("write {value}"));
        format!("\n    {:?} {request}: {:?}", entry.call.span, entry.call.outcome)
    });
    lines.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::history::Outcome::{Failed, Ok, Unknown};
    use crate::history::fixtures::*;

    fn write(at: u64, value: i64, outcome: Outcome<Option<i64>>) -> RegisterCall {
        RegisterCall { write: Some(value), call: call(at, outcome) }
    }

    fn read(at: u64, found: Option<i64>) -> RegisterCall {
        RegisterCall { write: None, call: call(at, Ok(found)) }
    }

    #[time_limit::test]
    fn an_acknowledged_write_is_lost_only_in_a_split_or_a_full_restart() {
        let history = [write(0, 1, Ok(None)), write(4, 2, Ok(Some(1))), read(20, Some(1))];
        assert!(check(&history, &calm()).is_err());
        assert!(check(&history, &crash(4)).is_err());
        assert!(check(&history, &split(3, 9)).is_ok());
        assert!(check(&history, &split(6, 9)).is_err());
    }

    #[time_limit::test]
    fn a_full_restart_leaves_nothing_of_the_old_cluster() {
        let then = |found| [write(0, 1, Ok(None)), read(20, found)];
        assert!(check(&then(None), &full_restart(5, 9)).is_ok());
        assert!(check(&then(Some(1)), &full_restart(5, 9)).is_err());
    }

    #[time_limit::test]
    fn a_write_runs_twice_only_if_members_retry_it_at_a_crash() {
        let history = [write(4, 1, Ok(Some(1)))];
        assert!(check(&history, &crash(4)).is_ok());
        assert!(check(&history, &crash(9)).is_err());
        assert!(check(&history, &Disruptions { members_retry: false, ..crash(4) }).is_err());
    }

    #[time_limit::test]
    fn an_unanswered_write_runs_at_most_once() {
        let mut history = vec![write(0, 1, Unknown), read(2, None), write(4, 2, Ok(Some(1)))];
        assert!(check(&history, &calm()).is_ok());
        history.push(read(6, Some(1)));
        assert!(check(&history, &calm()).is_err());
    }

    #[time_limit::test]
    fn a_failed_write_has_not_run() {
        assert!(check(&[write(0, 1, Failed), read(2, None)], &calm()).is_ok());
        assert!(check(&[write(0, 1, Failed), read(2, Some(1))], &calm()).is_err());
    }

    #[time_limit::test]
    fn a_read_may_see_a_write_that_dies_with_its_owner() {
        let history = [write(0, 1, Unknown), read(2, Some(1)), read(8, None)];
        assert!(check(&history, &crash(4)).is_ok());
        assert!(check(&history, &crash(1)).is_err());
    }

    #[time_limit::test]
    fn the_report_ends_at_the_first_wrong_call() {
        let history = [write(0, 1, Ok(None)), read(2, None), read(4, Some(1))];
        let report = check(&history, &calm()).unwrap_err().to_string();
        assert!(report.ends_with("2.0000..3.0000 read: Ok(None)"), "{report}");
    }
}
