//! Holding a lock or a permit for a while, and letting go of it.

use tokio::time::sleep;

use crate::check::errors::Access;
use crate::check::locks::{Attempt, Holding};
use crate::history::{Call, Outcome};
use crate::round::Round;
use crate::worker::Worker;

/// Holds what `acquired` was granted. Then it drops the guard, or calls `release`.
pub(super) async fn hold<G>(
    acquired: Call<Option<G>>,
    fence: fn(&G) -> Option<i64>,
    release: fn(G) -> hazelcast::Call<()>,
    round: &Round,
    worker: &mut Worker<'_>,
) -> Attempt {
    let Call { span, outcome: Outcome::Ok(Some(guard)) } = acquired else {
        return acquired.map(|_| None);
    };
    // Long beside the pauses, so that a fault nearly always meets a guard.
    sleep(worker.millis(0..400)).await;
    let holding = Holding { span: round.clock.since(span.end), fence: fence(&guard) };
    if worker.random.bool() {
        drop(guard);
    } else {
        worker.cancellable("unlock", Access::Write, release(guard)).await;
    }
    Call { span, outcome: Outcome::Ok(Some(holding)) }
}
