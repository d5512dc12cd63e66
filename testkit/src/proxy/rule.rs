use std::sync::Arc;
use std::task::{Poll, Waker};
use std::time::Duration;
use std::{fmt, future, mem, thread};

use parking_lot::{Condvar, Mutex};

use super::link::MessageWriter;
use super::rule_set::{Filter, MessageInfo};
use crate::WAIT_TIMEOUT;
use crate::error::{Error, Result};
use crate::wire::Message;

pub(super) enum Action {
    Cut,
    CutAfter,
    Stall,
    Hold,
    Delay(Duration),
    Rewrite(Box<dyn Fn(Message) -> Vec<u8> + Send + Sync>),
    Fail { code: i32, class: String },
    Fragment { interleaved: bool },
}

/// The part of a rule that the connections share with its handle.
pub(super) struct Fault {
    pub(super) action: Action,
    filter: Filter,
    limit: usize,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    firings: usize,
    lifted: bool,
    wakers: Vec<Waker>,
    held: Vec<(Arc<MessageWriter>, Message)>,
}

impl Fault {
    pub(super) fn new(filter: Filter, limit: usize, action: Action) -> Self {
        Self { action, filter, limit, state: Mutex::default(), changed: Condvar::new() }
    }

    pub(super) fn try_fire(&self, label: &MessageInfo) -> bool {
        let mut state = self.state.lock();
        let fires = self.filter.matches(label) && !state.lifted && state.firings < self.limit;
        if fires {
            state.firings += 1;
            state.wakers.drain(..).for_each(Waker::wake);
            self.changed.notify_all();
        }
        fires
    }

    pub(super) fn wait_until_lifted(&self) {
        self.changed.wait_while(&mut self.state.lock(), |state| !state.lifted);
    }

    /// Keeps a message until the rule is lifted, or gives it back if that has happened.
    pub(super) fn hold(&self, outlet: &Arc<MessageWriter>, message: Message) -> Option<Message> {
        let mut state = self.state.lock();
        if state.lifted {
            return Some(message);
        }
        state.held.push((Arc::clone(outlet), message));
        None
    }
}

/// A fault in force. Dropping it lifts the fault, and lets stalled and held messages go on.
///
/// A rule fires just before it acts, so whoever sees its effect also sees it counted.
#[must_use = "dropping a rule lifts it"]
pub struct Rule(pub(super) Arc<Fault>);

impl Rule {
    /// How many messages the rule has fired for.
    pub fn count(&self) -> usize {
        self.0.state.lock().firings
    }

    /// Blocks until the rule has fired `times` times in all.
    ///
    /// In async code use [`fired`](Self::fired), which lets the client's tasks run.
    ///
    /// # Errors
    ///
    /// That has not happened after two minutes.
    pub fn wait(&self, times: usize) -> Result<()> {
        let mut state = self.0.state.lock();
        self.0.changed.wait_while_for(&mut state, |state| state.firings < times, WAIT_TIMEOUT);
        if state.firings < times {
            let (filter, firings) = (self.0.filter, state.firings);
            return Err(Error::new(format!("{filter:x?} fired {firings} times, not {times}")));
        }
        Ok(())
    }

    /// Resolves once the rule has fired `times` times in all.
    ///
    /// It works on any runtime, is cancel safe, and has no timeout of its own.
    pub async fn fired(&self, times: usize) {
        future::poll_fn(|context| {
            let mut state = self.0.state.lock();
            if state.firings >= times {
                return Poll::Ready(());
            }
            if !state.wakers.iter().any(|waker| waker.will_wake(context.waker())) {
                state.wakers.push(context.waker().clone());
            }
            Poll::Pending
        })
        .await;
    }
}

impl Drop for Rule {
    fn drop(&mut self) {
        let mut state = self.0.state.lock();
        state.lifted = true;
        self.0.changed.notify_all();
        let held = mem::take(&mut state.held);
        if !held.is_empty() {
            // The receiver may run on this very thread, so writing here could block forever.
            thread::spawn(move || {
                for (outlet, message) in held {
                    let _ = outlet.send(&message.to_bytes());
                }
            });
        }
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rule").field("on", &self.0.filter).field("count", &self.count()).finish()
    }
}
