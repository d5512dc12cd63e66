//! What a connection has carried, for the client's statistics.

use std::ops::Add;
use std::time::Duration;

/// The totals of one connection, or of several.
#[derive(Clone, Copy, Default)]
pub(crate) struct Traffic {
    pub(crate) requests: u64,
    pub(crate) bytes_sent: u64,
    pub(crate) bytes_received: u64,
    pub(crate) backpressure_wait: Duration,
}

impl Add for Traffic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            requests: self.requests + other.requests,
            bytes_sent: self.bytes_sent + other.bytes_sent,
            bytes_received: self.bytes_received + other.bytes_received,
            backpressure_wait: self.backpressure_wait + other.backpressure_wait,
        }
    }
}
