//! A call as it is handed to a connection, and how it ends.

use tokio::time::Instant;

use crate::error::Error;
use crate::protocol::codec::client::Ping;
use crate::protocol::{Message, Request, RequestMessage};

/// Each lane has its own bound on calls in flight, so that one kind cannot shut out another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lane {
    /// Releases and control requests, which others may be waiting for.
    Urgent,
    Normal,
    /// Calls that the member holds until a lock or room in a queue is free.
    Waiting,
    /// Reads that a stream keeps waiting in every partition. Their streams bound them, and a
    /// bound here would leave some partitions unread for good.
    LongPoll,
    /// Calls that the member holds until a queue has an item. Their callers bound them, and a bound
    /// here would let the takers of an empty queue shut out those of another.
    Taking,
}

impl Lane {
    /// Whether the member may hold such a call for longer than the call timeout.
    pub(crate) fn is_held(self) -> bool {
        matches!(self, Self::Waiting | Self::LongPoll | Self::Taking)
    }
}

pub(crate) struct Submission {
    pub(crate) request: RequestMessage,
    pub(crate) partition: i32,
    pub(crate) lane: Lane,
    pub(crate) deadline: Option<Instant>,
    /// How many items the reply may hold, each of which may be as large as a message.
    pub(crate) reply_items: u32,
    /// Whether its backups acknowledge to the client, and not to the member.
    pub(crate) backup_acks: bool,
}

#[derive(Debug)]
pub(crate) enum Outcome {
    Reply(Message),
    /// The reply was past the size limit, and so would that of a retry be.
    Oversized(Error),
    Expired {
        sent: bool,
    },
    Lost {
        cause: Error,
        sent: bool,
    },
}

impl Submission {
    pub(super) fn is_ping(&self) -> bool {
        self.request.operation().message_type == Ping::OPERATION.message_type
    }
}
