//! One sequence of calls: it paces them, cancels some, and records how each ends.

use std::ops::Range;
use std::time::Duration;

use fastrand::Rng;
use hazelcast::{ErrorKind, Result};
use tokio::task::yield_now;
use tokio::time::{sleep, timeout};

use crate::check::errors::{Access, CallError};
use crate::history::{Call, Outcome};
use crate::round::Round;

/// One call in this many is dropped, and as many get a short deadline.
const CANCEL_ONE_IN: u8 = 16;

#[derive(Debug)]
pub(crate) struct Worker<'a> {
    round: &'a Round,
    pub(crate) random: Rng,
    has_deadline: bool,
}

impl<'a> Worker<'a> {
    pub(crate) fn new(round: &'a Round) -> Self {
        Self { round, random: round.fork_random(), has_deadline: false }
    }

    /// Waits a random number of milliseconds, and tells whether the load goes on.
    pub(crate) async fn pace(&mut self, millis: Range<u64>) -> bool {
        sleep(self.millis(millis)).await;
        !self.round.is_healed()
    }

    pub(crate) fn millis(&mut self, range: Range<u64>) -> Duration {
        Duration::from_millis(self.random.u64(range))
    }

    /// Now and then gives the next call a short deadline, by its own `timeout` method.
    pub(crate) fn maybe_deadline<C>(&mut self, call: C, limit: fn(C, Duration) -> C) -> C {
        self.has_deadline = self.random.u8(..CANCEL_ONE_IN) == 0;
        if self.has_deadline { limit(call, self.short_time()) } else { call }
    }

    /// Makes a call, and now and then drops it before it ends.
    pub(crate) async fn cancellable<T>(
        &mut self,
        name: &'static str,
        access: Access,
        call: impl Future<Output = Result<T>>,
    ) -> Call<T> {
        let cancels = self.random.u8(..CANCEL_ONE_IN) == 0;
        let (yields, time) = (self.random.u8(..6), self.short_time());
        let cancel = async move {
            match yields {
                _ if !cancels => std::future::pending().await,
                0..3 => sleep(time).await,
                // Drops it while it is queued, or just after it was written.
                _ => {
                    for _ in 3..yields {
                        yield_now().await;
                    }
                }
            }
        };
        self.call_until(name, access, call, cancel).await
    }

    pub(crate) async fn call<T>(
        &mut self,
        name: &'static str,
        access: Access,
        call: impl Future<Output = Result<T>>,
    ) -> Call<T> {
        self.call_until(name, access, call, std::future::pending()).await
    }

    /// Makes a call that may wait without end. It is dropped early, or else when the load ends.
    pub(crate) async fn waiting<T>(
        &mut self,
        name: &'static str,
        call: impl Future<Output = Result<T>>,
    ) -> Call<T> {
        let limit = if self.random.u8(..4) == 0 { self.short_time() } else { Duration::MAX };
        let round = self.round;
        let cancel = async { drop(timeout(limit, round.healed()).await) };
        self.call_until(name, Access::Write, call, cancel).await
    }

    async fn call_until<T>(
        &mut self,
        name: &'static str,
        access: Access,
        call: impl Future<Output = Result<T>>,
        cancel: impl Future<Output = ()>,
    ) -> Call<T> {
        let (round, has_deadline) = (self.round, std::mem::take(&mut self.has_deadline));
        let start = round.clock.now();
        let result = tokio::select! {
            biased;
            result = timeout(round.hang_timeout, call) => Some(result),
            () = cancel => None,
        };
        let (span, mut log) = (round.clock.since(start), round.log.borrow_mut());
        let outcome = match result {
            None => Outcome::Cancelled,
            Some(Err(_)) => {
                log.hung_calls.push(name);
                Outcome::Cancelled
            }
            Some(Ok(Ok(value))) => Outcome::Ok(value),
            Some(Ok(Err(error))) => {
                log.errors.push(CallError::new(name, access, span, &error));
                match error.kind() {
                    ErrorKind::OutcomeUnknown if has_deadline => Outcome::Cancelled,
                    ErrorKind::OutcomeUnknown => Outcome::Unknown,
                    _ => Outcome::Failed,
                }
            }
        };
        log.calls.count(&outcome);
        Call { span, outcome }
    }

    /// Mostly about a round trip, and sometimes long enough for a call to be waiting on a member.
    fn short_time(&mut self) -> Duration {
        let limit = if self.random.bool() { 3 } else { 300 };
        self.millis(0..limit)
    }
}
