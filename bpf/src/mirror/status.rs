//! What a mirror tells of itself.

use hazelcast::Data;
use tokio::sync::watch;

use crate::error::{Error, ErrorKind, Result};

/// How far a mirror's kernel map can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum State {
    /// It is loading for the first time, or after it may have missed changes.
    Syncing,
    /// The maps are equal, but for changes that are on their way.
    InSync,
    /// As `InSync`, except that some entries are [left out](super::Mirror::left_out).
    Incomplete,
    /// The client has no connection. The kernel map keeps what it has.
    Disconnected,
    /// It has ended for good, and [`Status::error`] tells why.
    Stopped,
}

/// How a mirror was doing at one moment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Status {
    /// How far the kernel map can be trusted.
    pub state: State,
    /// How many of the cluster's entries are in the kernel map.
    pub entries: usize,
    /// How many are not. Above 10,000 it is exact only right after a load.
    pub left_out: usize,
    /// How many loads are complete, the first one included.
    pub loads: u64,
    /// Why it stopped, or the last failure since a complete load.
    pub error: Option<Error>,
}

impl Status {
    pub(super) fn unless_stopped(self) -> Result<Self> {
        match self {
            Self { state: State::Stopped, error: Some(error), .. } => Err(error),
            status => Ok(status),
        }
    }

    fn summary(&self) -> impl PartialEq + use<> {
        let error = self.error.as_ref().map(Error::to_string);
        (self.state, self.entries, self.left_out, self.loads, error)
    }
}

/// An entry of the cluster map that is not in the kernel map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LeftOut {
    /// Its key, which [`Client::deserialize`](hazelcast::Client::deserialize) reads unless it is of
    /// another type.
    pub key: Data,
    /// Why it does not fit or convert.
    pub error: Error,
}

/// The task's end of the status. However the task ends, the last status is `Stopped`.
pub(super) struct Reporter(watch::Sender<Status>);

pub(super) fn channel() -> (Reporter, watch::Receiver<Status>) {
    let first = Status { state: State::Syncing, entries: 0, left_out: 0, loads: 0, error: None };
    let (sender, receiver) = watch::channel(first);
    (Reporter(sender), receiver)
}

impl Reporter {
    pub(super) fn report(&self, status: Status) {
        self.0.send_if_modified(|last| std::mem::replace(last, status).summary() != last.summary());
    }

    pub(super) fn stop(&self, error: Error) {
        self.0.send_modify(|last| (last.state, last.error) = (State::Stopped, Some(error)));
    }
}

impl Drop for Reporter {
    fn drop(&mut self) {
        if self.0.borrow().state != State::Stopped {
            self.stop(Error::new(
                ErrorKind::Other,
                "the mirror's task panicked, or its runtime ended",
            ));
        }
    }
}
