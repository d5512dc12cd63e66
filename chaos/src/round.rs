//! One round: load under faults until the cluster has healed, and then the checks.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Result, anyhow};
use fastrand::Rng;
use tokio::sync::SetOnce;
use tokio::time::{Instant, sleep, timeout_at};

use crate::check::errors::CallError;
use crate::history::{Clock, Disruptions};
use crate::totals::CallCounts;

const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// What the workers of a round share.
#[derive(Debug)]
pub(crate) struct Round {
    pub(crate) number: usize,
    pub(crate) clock: Clock,
    pub(crate) hang_timeout: Duration,
    pub(crate) log: RefCell<RoundLog>,
    random: RefCell<Rng>,
    healed: SetOnce<Disruptions>,
}

#[derive(Debug, Default)]
pub(crate) struct RoundLog {
    pub(crate) calls: CallCounts,
    pub(crate) errors: Vec<CallError>,
    pub(crate) hung_calls: Vec<&'static str>,
    pub(crate) excused: BTreeMap<&'static str, usize>,
}

impl Round {
    pub(crate) fn new(number: usize, random: Rng, hang_timeout: Duration) -> Self {
        Self {
            number,
            clock: Clock::start(),
            hang_timeout,
            log: RefCell::default(),
            random: RefCell::new(random),
            healed: SetOnce::new(),
        }
    }

    pub(crate) fn fork_random(&self) -> Rng {
        self.random.borrow_mut().fork()
    }

    /// A key that no other round uses, so that a call that runs late cannot reach into the next.
    pub(crate) fn key(&self, index: usize) -> i64 {
        (self.number * 100 + index) as i64
    }

    /// Ends the load.
    pub(crate) fn heal(&self, disruptions: Disruptions) {
        self.healed.set(disruptions).expect("a round heals once");
    }

    pub(crate) fn is_healed(&self) -> bool {
        self.healed.initialized()
    }

    pub(crate) async fn healed(&self) -> &Disruptions {
        self.healed.wait().await
    }

    pub(crate) fn note_excused(&self, what: &'static str, count: usize) {
        if count > 0 {
            *self.log.borrow_mut().excused.entry(what).or_default() += count;
        }
    }

    /// Repeats `attempt` until it succeeds. Only a hang exceeds the time that it gets.
    pub(crate) async fn eventually<T>(&self, attempt: impl AsyncFnMut() -> Result<T>) -> Result<T> {
        self.eventually_within(self.hang_timeout, attempt).await
    }

    pub(crate) async fn eventually_within<T>(
        &self,
        limit: Duration,
        mut attempt: impl AsyncFnMut() -> Result<T>,
    ) -> Result<T> {
        let deadline = Instant::now() + limit;
        let mut last_error = anyhow!("a call did not end");
        while Instant::now() < deadline {
            match timeout_at(deadline, attempt()).await {
                Ok(Ok(value)) => return Ok(value),
                Ok(Err(error)) => last_error = error,
                Err(_) => break,
            }
            sleep(POLL_INTERVAL).await;
        }
        Err(last_error.context(format!("after {limit:?} on a healed cluster")))
    }
}
