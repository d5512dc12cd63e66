//! A queue hands each item over exactly once.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};

use crate::history::{Call, Disruptions, Outcome};

#[derive(Debug, Default)]
pub(crate) struct QueueHistory {
    /// By item.
    pub(crate) offers: BTreeMap<i64, Call<()>>,
    pub(crate) polls: Vec<Poll>,
}

#[derive(Debug)]
pub(crate) struct Poll {
    /// The most items that it asked for.
    pub(crate) limit: usize,
    pub(crate) call: Call<Vec<i64>>,
}

/// What the check had to excuse.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Excused {
    pub(crate) lost: usize,
    pub(crate) repeated: usize,
}

/// The history must end with the queue empty.
pub(crate) fn check(history: &QueueHistory, seen: &Disruptions) -> Result<Excused> {
    let mut deliveries = BTreeMap::<i64, Vec<&Poll>>::new();
    for poll in &history.polls {
        if let Outcome::Ok(items) = &poll.call.outcome {
            items.iter().for_each(|&item| deliveries.entry(item).or_default().push(poll));
        }
    }

    let (mut excused, mut repeated) = (Excused::default(), Vec::<&i64>::new());
    for (item, polls) in &deliveries {
        let offer = history.offers.get(item).with_context(|| format!("nobody offered {item}"))?;
        let runs = seen.max_runs(offer);
        ensure!(runs > 0, "item {item} was delivered, though its offer failed: {offer:?}");
        // The side of a split that survives still has what the other handed over.
        let binding = polls.iter().filter(|poll| !poll.call.span.overlaps(seen.split)).count();
        repeated.extend(vec![item; binding.saturating_sub(runs)]);
        excused.repeated += polls.len() - 1;
    }
    let allowed = capacity(history, |poll| may_put_back_twice(poll, seen));
    ensure!(repeated.len() <= allowed, "delivered twice: {repeated:?}; faults explain {allowed}");

    let mut lost = Vec::new();
    for (item, offer) in &history.offers {
        if offer.is_ok() && !deliveries.contains_key(item) {
            excused.lost += 1;
            let before_restart = offer.span.open_ended().overlaps(seen.full_restart);
            if !before_restart && !offer.span.overlaps(seen.split) {
                lost.push((item, offer.span));
            }
        }
    }
    let (count, allowed) = (lost.len(), capacity(history, |poll| may_lose_items(poll, seen)));
    lost.truncate(10);
    ensure!(count <= allowed, "{count} items are lost, and faults explain {allowed}: {lost:?}");
    Ok(excused)
}

fn capacity(history: &QueueHistory, counts: impl Fn(&Call<Vec<i64>>) -> bool) -> usize {
    let polls = history.polls.iter().filter(|poll| counts(&poll.call));
    polls.fold(0, |sum, poll| sum.saturating_add(poll.limit))
}

fn may_lose_items(poll: &Call<Vec<i64>>, seen: &Disruptions) -> bool {
    match poll.outcome {
        Outcome::Unknown => true,
        // Its items go back, unless the reply or the call that returns them is lost.
        Outcome::Cancelled => seen.connection_lost,
        // The items of its first run are gone.
        Outcome::Ok(_) | Outcome::Failed => seen.may_repeat(poll.span),
    }
}

/// A cancelled poll offers its items again, perhaps to a side of a split that still has them.
fn may_put_back_twice(poll: &Call<Vec<i64>>, seen: &Disruptions) -> bool {
    let span = poll.effect_span();
    poll.outcome == Outcome::Cancelled && (seen.may_repeat(span) || span.overlaps(seen.split))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::history::Outcome::{Cancelled, Failed, Ok, Unknown};
    use crate::history::fixtures::*;

    /// Items 1 and 2 are offered at 0 s and 2 s, and the polls follow from 10 s on.
    fn history<const N: usize>(polls: [Outcome<Vec<i64>>; N]) -> QueueHistory {
        let polls = (10..).step_by(2).zip(polls);
        QueueHistory {
            offers: [(1, call(0, Ok(()))), (2, call(2, Ok(())))].into(),
            polls: polls.map(|(at, outcome)| Poll { limit: 1, call: call(at, outcome) }).collect(),
        }
    }

    #[time_limit::test]
    fn each_item_once_needs_no_excuse() {
        let excused = check(&history([Ok(vec![2]), Ok(vec![1])]), &calm()).unwrap();
        assert_eq!(excused, Excused::default());
    }

    #[time_limit::test]
    fn a_poll_that_fails_loses_nothing() {
        assert!(check(&history([Failed, Ok(vec![2])]), &calm()).is_err());
    }

    #[time_limit::test]
    fn an_unanswered_poll_loses_no_more_than_it_asked_for() {
        assert_eq!(check(&history([Unknown, Ok(vec![2])]), &calm()).unwrap().lost, 1);
        assert!(check(&history([Unknown]), &calm()).is_err());
    }

    #[time_limit::test]
    fn a_cancelled_poll_loses_items_only_with_a_connection() {
        let history = history([Cancelled, Ok(vec![2])]);
        assert!(check(&history, &calm()).is_err());
        assert!(check(&history, &Disruptions { connection_lost: true, ..calm() }).is_ok());
    }

    #[time_limit::test]
    fn an_item_comes_twice_only_if_a_fault_met_its_calls() {
        let history = history([Ok(vec![1]), Ok(vec![2]), Ok(vec![2])]);
        assert!(check(&history, &calm()).is_err());
        assert!(check(&history, &crash(0)).is_err());
        assert!(check(&history, &crash(2)).is_ok());
        assert!(check(&history, &split(12, 13)).is_ok());
        assert!(check(&history, &split(5, 9)).is_err());
    }

    #[time_limit::test]
    fn a_split_loses_only_what_was_offered_in_it() {
        assert!(check(&history([Ok(vec![1])]), &split(2, 5)).is_ok());
        assert!(check(&history([Ok(vec![2])]), &split(2, 5)).is_err());
        assert!(check(&history([]), &full_restart(5, 9)).is_ok());
    }

    #[time_limit::test]
    fn an_item_needs_an_offer_that_may_have_run() {
        let mut history = history([Ok(vec![1]), Ok(vec![2]), Ok(vec![3])]);
        assert!(check(&history, &calm()).is_err());
        history.offers.insert(3, call(4, Failed));
        assert!(check(&history, &calm()).is_err());
        history.offers.insert(3, call(4, Unknown));
        assert!(check(&history, &calm()).is_ok());
    }
}
