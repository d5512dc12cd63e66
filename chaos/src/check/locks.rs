//! A lock has one holder at a time, a semaphore as many as its permits, and fences rise.

use anyhow::{Result, ensure};

use crate::history::{Call, Disruptions, Outcome, Span};

/// One try at a lock. Its result is the holding, if the lock was granted.
pub(crate) type Attempt = Call<Option<Holding>>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Holding {
    /// From the grant until the guard began to let go.
    pub(crate) span: Span,
    pub(crate) fence: Option<i64>,
}

pub(crate) fn check_exclusion(
    attempts: &[Attempt],
    permits: usize,
    seen: &Disruptions,
) -> Result<()> {
    let mut holdings: Vec<_> = (attempts.iter())
        .filter_map(|attempt| Some((attempt.span.start, attempt.ok()??)))
        .filter(|(start, holding)| !seen.may_discard(Span { start: *start, ..holding.span }))
        .map(|(_, holding)| holding)
        .collect();
    holdings.sort_by_key(|holding| holding.span.start);
    for (index, holding) in holdings.iter().enumerate() {
        let earlier = &holdings[..index];
        let others: Vec<_> =
            earlier.iter().filter(|other| other.span.end > holding.span.start).collect();
        ensure!(others.len() < permits, "{holding:?} was granted during {others:?}");
        // A new cluster's fences start again.
        let is_same_cluster = |before: &&Holding| {
            !Span { start: before.span.start, end: holding.span.end }.overlaps(seen.full_restart)
        };
        if let Some(before) = earlier.last().filter(is_same_cluster) {
            let rises = holding.fence.is_none() || holding.fence > before.fence;
            ensure!(rises, "the fence of {holding:?} is not above that of {before:?}");
        }
    }
    Ok(())
}

/// Whether members may keep a map lock that no guard holds, whatever the client does.
pub(crate) fn may_stay_locked(attempts: &[Attempt], seen: &Disruptions) -> bool {
    // The unlock may have gone to the side that merged, while the other side has the lock too.
    let met_split = |attempt: &Attempt| {
        let refused = matches!(attempt.outcome, Outcome::Ok(None) | Outcome::Failed);
        let span = if refused { attempt.span } else { attempt.span.open_ended() };
        span.overlaps(seen.split)
    };
    // A request that arrives after its connection was given up takes the lock for nobody.
    let may_arrive_late =
        |attempt: &Attempt| seen.connection_lost && attempt.effect_span().overlaps(seen.delay);
    attempts.iter().any(|attempt| met_split(attempt) || may_arrive_late(attempt))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::history::fixtures::*;

    fn held(start: u64, end: u64, fence: Option<i64>) -> Attempt {
        call(start - 1, Outcome::Ok(Some(Holding { span: span(start, end), fence })))
    }

    #[time_limit::test]
    fn two_holders_need_a_split() {
        let attempts = [held(1, 5, None), held(3, 6, None)];
        assert!(check_exclusion(&attempts, 1, &calm()).is_err());
        assert!(check_exclusion(&attempts, 1, &crash(2)).is_err());
        assert!(check_exclusion(&attempts, 1, &split(8, 9)).is_err());
        assert!(check_exclusion(&attempts, 1, &split(2, 9)).is_ok());
    }

    #[time_limit::test]
    fn a_semaphore_has_no_more_holders_than_permits() {
        let attempts = [held(1, 9, None), held(2, 4, None), held(5, 8, None), held(6, 7, None)];
        assert!(check_exclusion(&attempts[..3], 2, &calm()).is_ok());
        assert!(check_exclusion(&attempts, 2, &calm()).is_err());
    }

    #[time_limit::test]
    fn fences_rise_within_a_cluster() {
        let then = |fence| [held(1, 2, Some(7)), held(8, 9, Some(fence))];
        assert!(check_exclusion(&then(8), 1, &calm()).is_ok());
        assert!(check_exclusion(&then(7), 1, &calm()).is_err());
        assert!(check_exclusion(&then(1), 1, &full_restart(4, 5)).is_ok());
    }

    #[time_limit::test]
    fn a_refused_unlock_excuses_no_leak() {
        let attempts = [held(3, 5, None)];
        assert!(!may_stay_locked(&attempts, &crash(4)));
        assert!(!may_stay_locked(&attempts, &Disruptions { passive: Some(span(4, 8)), ..calm() }));
        assert!(!may_stay_locked(&attempts, &split(0, 1)));
        assert!(may_stay_locked(&attempts, &split(4, 8)));
    }

    #[time_limit::test]
    fn a_late_request_excuses_a_leak_only_with_a_lost_connection() {
        let attempts = [held(3, 5, None)];
        let (delay, connection_lost) = (Some(span(1, 4)), true);
        assert!(!may_stay_locked(&attempts, &Disruptions { delay, ..calm() }));
        assert!(!may_stay_locked(&attempts, &Disruptions { connection_lost, ..calm() }));
        assert!(may_stay_locked(&attempts, &Disruptions { delay, connection_lost, ..calm() }));
    }
}
