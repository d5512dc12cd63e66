use std::sync::Arc;
use std::time::Duration;

use super::rule::{Action, Fault, Rule};
use super::rule_set::{Filter, RuleSet};
use crate::wire::Message;

/// Some of the messages that pass a [`Proxy`](super::Proxy): count them, or make a [`Rule`].
///
/// Fragments that a client or a member sends itself pass uncounted and untouched.
#[derive(Clone, Debug)]
#[must_use = "picking messages does nothing to them"]
pub struct Traffic {
    rules: Arc<RuleSet>,
    filter: Filter,
    limit: usize,
}

impl Traffic {
    pub(super) fn new(rules: Arc<RuleSet>, filter: Filter) -> Self {
        Self { rules, filter, limit: usize::MAX }
    }

    /// Keeps to one message type. A reply goes by its request's type, and an event by its own.
    pub fn of_type(mut self, message_type: i32) -> Self {
        self.filter.message_type = Some(message_type);
        self
    }

    /// Makes the rule fire for the next `count` messages only, over all connections together.
    pub fn first(mut self, count: usize) -> Self {
        self.limit = count;
        self
    }

    /// How many such messages have reached the proxy since it started.
    pub fn count(&self) -> usize {
        self.rules.count(self.filter)
    }

    /// The types of such messages among the proxy's last 10,000, oldest first.
    pub fn types(&self) -> Vec<i32> {
        self.rules.types(self.filter)
    }

    /// Closes the connection in place of forwarding the message.
    pub fn cut(self) -> Rule {
        self.rule(Action::Cut)
    }

    /// Forwards the message and closes the connection, so that nothing comes back.
    ///
    /// A member may give up a request whose client is gone. To be sure that it ran, cut its reply.
    pub fn cut_after(self) -> Rule {
        self.rule(Action::CutAfter)
    }

    /// Stops this direction of the connection at the message, until the rule is dropped.
    pub fn stall(self) -> Rule {
        self.rule(Action::Stall)
    }

    /// Keeps the message back until the rule is dropped, while later ones overtake it.
    pub fn hold(self) -> Rule {
        self.rule(Action::Hold)
    }

    /// Stops this direction of the connection at the message, for a while.
    pub fn delay(self, time: Duration) -> Rule {
        self.rule(Action::Delay(time))
    }

    /// Drops the message.
    pub fn discard(self) -> Rule {
        self.replace([])
    }

    /// Forwards `bytes`, which need not be a valid message, in place of the message.
    pub fn replace(self, bytes: impl Into<Vec<u8>>) -> Rule {
        let bytes = bytes.into();
        self.rewrite(move |_| bytes.clone())
    }

    /// Forwards the bytes that `rewrite` makes of the message.
    pub fn rewrite(self, rewrite: impl Fn(Message) -> Vec<u8> + Send + Sync + 'static) -> Rule {
        self.rule(Action::Rewrite(Box::new(rewrite)))
    }

    /// Drops the message, and sends the client an exception of this error code and Java class.
    ///
    /// For a request, the member never sees the call. For a reply, the call has run.
    pub fn fail(self, code: i32, class: impl Into<String>) -> Rule {
        self.rule(Action::Fail { code, class: class.into() })
    }

    /// Forwards each frame of the message as a fragment of its own.
    ///
    /// A member takes no fragments before authentication.
    pub fn fragment(self) -> Rule {
        self.rule(Action::Fragment { interleaved: false })
    }

    /// As [`fragment`](Self::fragment), but a message's last fragment comes after the first ones
    /// of the next, if that follows within 100 ms. Messages still complete in their order.
    pub fn interleave(self) -> Rule {
        self.rule(Action::Fragment { interleaved: true })
    }

    fn rule(self, action: Action) -> Rule {
        let fault = Arc::new(Fault::new(self.filter, self.limit, action));
        self.rules.add(&fault);
        Rule(fault)
    }
}
