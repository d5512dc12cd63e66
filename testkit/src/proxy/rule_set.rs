//! Records the messages of all connections, and finds the rule for each.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::rule::Fault;

const HISTORY: usize = 10_000;

#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(super) enum Kind {
    Request,
    Reply,
    Event,
}

/// What rules can tell about a message. A reply has the type of its request.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(super) struct MessageInfo {
    pub(super) kind: Kind,
    pub(super) member: usize,
    pub(super) message_type: i32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Filter {
    pub(super) kind: Kind,
    pub(super) member: Option<usize>,
    pub(super) message_type: Option<i32>,
}

impl Filter {
    pub(super) fn matches(&self, label: &MessageInfo) -> bool {
        self.kind == label.kind
            && self.member.is_none_or(|member| member == label.member)
            && self.message_type.is_none_or(|wanted| wanted == label.message_type)
    }
}

#[derive(Default)]
pub(super) struct RuleSet(Mutex<State>);

#[derive(Default)]
struct State {
    faults: Vec<Weak<Fault>>,
    totals: HashMap<MessageInfo, usize>,
    history: VecDeque<MessageInfo>,
}

impl RuleSet {
    pub(super) fn add(&self, fault: &Arc<Fault>) {
        let faults = &mut self.0.lock().faults;
        faults.retain(|fault| fault.strong_count() > 0);
        faults.push(Arc::downgrade(fault));
    }

    /// Records a message, and returns the fault that fired for it.
    pub(super) fn route(&self, label: MessageInfo) -> Option<Arc<Fault>> {
        let mut state = self.0.lock();
        *state.totals.entry(label).or_default() += 1;
        if state.history.len() == HISTORY {
            state.history.pop_front();
        }
        state.history.push_back(label);
        state.faults.iter().filter_map(Weak::upgrade).find(|fault| fault.try_fire(&label))
    }

    pub(super) fn count(&self, filter: Filter) -> usize {
        let state = self.0.lock();
        state.totals.iter().filter(|(label, _)| filter.matches(label)).map(|(_, count)| count).sum()
    }

    pub(super) fn types(&self, filter: Filter) -> Vec<i32> {
        let state = self.0.lock();
        let matching = state.history.iter().filter(|label| filter.matches(label));
        matching.map(|label| label.message_type).collect()
    }
}

impl std::fmt::Debug for RuleSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RuleSet").finish_non_exhaustive()
    }
}
