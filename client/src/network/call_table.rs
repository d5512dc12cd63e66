//! The calls of one connection, from being queued until their callers take the outcome.

use std::collections::VecDeque;
use std::sync::Arc;
use std::task::{Poll, Waker};
use std::time::Duration;

use bytes::Bytes;
use rustc_hash::FxHashMap;
use tokio::time::Instant;

use super::unconfirmed::Unconfirmed;
use super::{Lane, Outcome, Submission};
use crate::error::{Error, Result};
use crate::protocol::{Message, RequestMessage};

/// A write takes requests until it has this many bytes.
const BATCH_SIZE: usize = 64 * 1024;

/// The most that Java can put in one value.
const MAX_VALUE_SIZE: usize = i32::MAX as usize;

/// Gets each event, or an error in place of one that was too large. It runs on the connection's
/// task, so it must not block.
pub(crate) type EventCallback = Arc<dyn Fn(Result<Message>) + Send + Sync>;

/// A connection's share of the client's statistics. Pings do not count.
pub(crate) struct Load {
    pub(crate) requests: u64,
    pub(crate) pending: usize,
    /// How long calls have waited for room in their lanes, added up.
    pub(crate) backpressure_wait: Duration,
}

enum Stage {
    Queued,
    Sent,
    Done(Outcome),
}

struct Slot {
    call: Submission,
    stage: Stage,
    caller: Option<Waker>,
    /// Set while it is queued, if its lane had no room for it.
    waits_since: Option<Instant>,
}

impl Slot {
    fn end_wait(&mut self) -> Duration {
        self.waits_since.take().map_or(Duration::ZERO, |since| since.elapsed())
    }
}

#[derive(Default)]
struct Queue {
    /// May hold the ids of calls that have since been dropped.
    unsent: VecDeque<i64>,
    in_flight: usize,
    window: usize,
}

#[derive(Default)]
pub(super) struct CallTable {
    slots: FxHashMap<i64, Slot>,
    lanes: [Queue; 5],
    /// The ids so far are above the first, and up to the last.
    first_id: i64,
    last_id: i64,
    unconfirmed: Unconfirmed,
    requests: u64,
    /// Of the waits for room that have ended.
    waited: Duration,
    handlers: FxHashMap<i64, EventCallback>,
    /// The callers answered since the last write, less the calls made since. They will likely call again.
    expected: usize,
    next_expiry: Option<Instant>,
    /// Whether the timer sleeps past `next_expiry`.
    is_timer_late: bool,
    writer: Option<Waker>,
    closed: Option<Error>,
}

impl CallTable {
    pub(super) fn new(window: usize, first_id: i64) -> Self {
        let lanes = [window, window, window, usize::MAX, usize::MAX];
        let lanes = lanes.map(|window| Queue { window, ..Queue::default() });
        Self { lanes, first_id, last_id: first_id, ..Self::default() }
    }

    /// Queues a call and returns its correlation id.
    pub(super) fn submit(
        &mut self,
        call: Submission,
        events: Option<EventCallback>,
        caller: Waker,
    ) -> i64 {
        self.last_id += 1;
        let id = self.last_id;
        if let Some(deadline) = call.deadline {
            self.note_deadline(deadline);
        }
        let mut waits_since = None;
        let stage = if let Some(cause) = &self.closed {
            caller.wake_by_ref();
            Stage::Done(Outcome::Lost { cause: cause.clone(), sent: false })
        } else {
            let Queue { unsent, in_flight, window } = &mut self.lanes[call.lane as usize];
            if unsent.len() > 2 * self.slots.len() + 64 {
                unsent.retain(|id| self.slots.contains_key(id));
            }
            waits_since = (*in_flight + unsent.len() >= *window).then(Instant::now);
            unsent.push_back(id);
            self.expected = self.expected.saturating_sub(1);
            self.requests += u64::from(!call.is_ping());
            self.handlers.extend(events.map(|handler| (id, handler)));
            Stage::Queued
        };
        self.slots.insert(id, Slot { call, stage, caller: Some(caller), waits_since });
        id
    }

    fn note_deadline(&mut self, deadline: Instant) {
        if self.next_expiry.is_none_or(|next| deadline < next) {
            (self.next_expiry, self.is_timer_late) = (Some(deadline), true);
        }
    }

    /// Tells, once, that the timer must be set earlier.
    pub(super) fn take_earlier_deadline(&mut self) -> bool {
        std::mem::take(&mut self.is_timer_late)
    }

    pub(super) fn next_expiry(&self) -> Option<Instant> {
        self.next_expiry
    }

    pub(super) fn poll_outcome(
        &mut self,
        id: i64,
        caller: &Waker,
    ) -> Poll<(RequestMessage, Outcome)> {
        let std::collections::hash_map::Entry::Occupied(mut entry) = self.slots.entry(id) else {
            return Poll::Pending;
        };
        let slot = entry.get_mut();
        match std::mem::replace(&mut slot.stage, Stage::Sent) {
            Stage::Done(outcome) => Poll::Ready((entry.remove().call.request, outcome)),
            stage => {
                slot.stage = stage;
                slot.caller.get_or_insert_with(|| caller.clone()).clone_from(caller);
                Poll::Pending
            }
        }
    }

    /// Whether the member cannot have seen the call.
    pub(super) fn is_unsent(&self, id: i64) -> bool {
        self.slots.get(&id).is_some_and(|slot| {
            matches!(
                slot.stage,
                Stage::Queued
                    | Stage::Done(
                        Outcome::Expired { sent: false } | Outcome::Lost { sent: false, .. }
                    )
            )
        })
    }

    /// Forgets a call. It is not sent if it has not been, and a late reply is ignored.
    pub(super) fn cancel(&mut self, id: i64) {
        let Some(mut slot) = self.slots.remove(&id) else { return };
        self.waited += slot.end_wait();
        if matches!(slot.stage, Stage::Sent) {
            self.unconfirmed.forget(id);
            self.lanes[slot.call.lane as usize].in_flight -= 1;
        }
    }

    pub(super) fn load(&self) -> Load {
        let pending = self
            .slots
            .values()
            .filter(|slot| !slot.call.is_ping() && !matches!(slot.stage, Stage::Done(_)));
        let now = Instant::now();
        let waiting = self.slots.values().filter_map(|slot| Some(now - slot.waits_since?));
        let backpressure_wait = self.waited + waiting.sum::<Duration>();
        Load { requests: self.requests, pending: pending.count(), backpressure_wait }
    }

    pub(super) fn in_flight(&self, lane: Lane) -> usize {
        self.lanes[lane as usize].in_flight
    }

    /// The size that a message for the request `id` may have, if there was such a request.
    pub(super) fn reply_limit(&self, id: i64, usual: usize) -> Option<usize> {
        let Some(Slot { call, .. }) = self.slots.get(&id) else {
            return (self.first_id + 1..=self.last_id).contains(&id).then_some(usual);
        };
        let item =
            if call.request.operation().is_removal() { usual.max(MAX_VALUE_SIZE) } else { usual };
        Some(item.saturating_mul(call.reply_items as usize))
    }

    pub(super) fn handler(&self, id: i64) -> Option<EventCallback> {
        self.handlers.get(&id).cloned()
    }

    pub(super) fn remove_handler(&mut self, id: i64) -> Option<EventCallback> {
        self.handlers.remove(&id)
    }

    fn can_send(&self) -> bool {
        self.lanes.iter().any(|lane| !lane.unsent.is_empty() && lane.in_flight < lane.window)
    }

    /// The writer's waker, if it sleeps and has work. Wake it once the table is unlocked.
    pub(super) fn writer_to_wake(&mut self) -> Option<Waker> {
        if self.writer.is_some() && self.can_send() { self.writer.take() } else { None }
    }

    /// Ready when there is something to write; then tells whether the connection is busy, so that
    /// more calls are likely to follow. A lone call waits for none.
    pub(super) fn poll_sendable(&mut self, writer: &Waker) -> Poll<bool> {
        if self.can_send() {
            return Poll::Ready(
                self.expected > 0 || self.lanes[Lane::Normal as usize].in_flight > 0,
            );
        }
        self.writer.get_or_insert_with(|| writer.clone());
        Poll::Pending
    }

    pub(super) fn expected_calls(&self) -> usize {
        self.expected
    }

    /// Moves queued requests into `out`. Returns the body of a large one, which goes after it.
    pub(super) fn fill(&mut self, out: &mut Vec<u8>) -> Option<Bytes> {
        self.expected = 0;
        // The normal lane goes last, as a busy one would starve the others.
        for lane in [Lane::Urgent, Lane::Waiting, Lane::LongPoll, Lane::Taking, Lane::Normal] {
            let lane = &mut self.lanes[lane as usize];
            while out.len() < BATCH_SIZE && lane.in_flight < lane.window {
                let Some(id) = lane.unsent.pop_front() else { break };
                let Some(slot @ Slot { stage: Stage::Queued, .. }) = self.slots.get_mut(&id) else {
                    continue;
                };
                slot.stage = Stage::Sent;
                lane.in_flight += 1;
                if slot.waits_since.is_some() {
                    self.waited += slot.end_wait();
                }
                let start = out.len();
                let body = slot.call.request.write_to(out, id, slot.call.partition);
                if slot.call.backup_acks {
                    RequestMessage::ask_for_backup_acks(&mut out[start..]);
                }
                if body.is_some() {
                    return body;
                }
            }
        }
        None
    }

    /// Ends a call that was sent, unless it has backups to wait for. Returns the caller to wake.
    pub(super) fn complete(&mut self, id: i64, mut outcome: Outcome) -> Option<Waker> {
        let slot = self.slots.get_mut(&id).filter(|slot| matches!(slot.stage, Stage::Sent))?;
        if slot.call.backup_acks {
            match outcome {
                Outcome::Reply(reply) => match self.unconfirmed.reply(id, reply) {
                    Ok(reply) => outcome = Outcome::Reply(reply),
                    Err(held_until) => {
                        self.note_deadline(held_until);
                        return None;
                    }
                },
                _ => self.unconfirmed.forget(id),
            }
        }
        self.lanes[slot.call.lane as usize].in_flight -= 1;
        self.expected += 1;
        slot.stage = Stage::Done(outcome);
        slot.caller.take()
    }

    /// Counts a backup of the call `id`, and returns the caller if that ends it.
    pub(super) fn acknowledge_backup(&mut self, id: i64) -> Option<Waker> {
        self.slots.get(&id).filter(|slot| matches!(slot.stage, Stage::Sent))?;
        let reply = self.unconfirmed.acknowledge(id)?;
        self.release(id, reply)
    }

    /// Ends a call with the reply that was held for its backups.
    fn release(&mut self, id: i64, reply: Message) -> Option<Waker> {
        self.slots.get_mut(&id)?.call.backup_acks = false;
        self.complete(id, Outcome::Reply(reply))
    }

    /// Ends the calls whose deadlines have passed, and returns their callers.
    pub(super) fn expire(&mut self, now: Instant) -> Vec<Waker> {
        let overdue = self.unconfirmed.take_overdue(now).into_iter();
        let mut callers: Vec<_> = overdue.filter_map(|(id, it)| self.release(id, it)).collect();
        let mut next = self.unconfirmed.next_deadline();
        callers.extend(self.end_calls(|call, sent| {
            let deadline = call.deadline?;
            if deadline > now {
                next = Some(next.map_or(deadline, |next| deadline.min(next)));
            }
            (deadline <= now).then_some(Outcome::Expired { sent })
        }));
        self.next_expiry = next;
        callers
    }

    /// Ends every call with the same cause. Returns the callers, and the handlers, which must be
    /// dropped with the table unlocked.
    pub(super) fn close(&mut self, cause: &Error) -> (Vec<Waker>, FxHashMap<i64, EventCallback>) {
        self.closed = Some(cause.clone());
        self.writer = None;
        let callers = self.end_calls(|_, sent| Some(Outcome::Lost { cause: cause.clone(), sent }));
        (callers, std::mem::take(&mut self.handlers))
    }

    fn end_calls(
        &mut self,
        mut outcome: impl FnMut(&Submission, bool) -> Option<Outcome>,
    ) -> Vec<Waker> {
        let mut callers = Vec::new();
        let open = self.slots.iter_mut().filter(|(_, slot)| !matches!(slot.stage, Stage::Done(_)));
        for (&id, slot) in open {
            let sent = matches!(slot.stage, Stage::Sent);
            if let Some(outcome) = outcome(&slot.call, sent) {
                self.lanes[slot.call.lane as usize].in_flight -= usize::from(sent);
                slot.stage = Stage::Done(outcome);
                self.unconfirmed.forget(id);
                self.waited += slot.end_wait();
                callers.extend(slot.caller.take());
            }
        }
        callers
    }

    #[cfg(test)]
    pub(super) fn entries(&self) -> usize {
        let unsent = self.lanes.iter().map(|lane| lane.unsent.len()).sum::<usize>();
        self.slots.len() + unsent + self.unconfirmed.len()
    }
}
