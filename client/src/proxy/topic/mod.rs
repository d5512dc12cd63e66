//! [`Topic`] and [`ReliableTopic`], and their messages.

mod reliable;

use std::time::{Duration, SystemTime};

use uuid::Uuid;

pub use super::exports::root::{ReliableTopic, Topic};
use crate::cluster::Incoming;
pub use crate::cluster::Overload;
use crate::error::Result;
use crate::protocol::Data;
use crate::serialization::FromData;

/// What a subscriber of a topic gets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message<T> {
    value: T,
    publish_time: i64,
    member: Option<Uuid>,
    sequence: Option<i64>,
}

impl<T> Message<T> {
    /// What was published.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// As [`value`](Self::value), but owned.
    pub fn into_value(self) -> T {
        self.value
    }

    /// When it was published: by a member's clock for a [`Topic`], and by the publisher's for a
    /// [`ReliableTopic`].
    pub fn publish_time(&self) -> SystemTime {
        let since = Duration::from_millis(self.publish_time.try_into().unwrap_or(0));
        SystemTime::UNIX_EPOCH.checked_add(since).unwrap_or(SystemTime::UNIX_EPOCH)
    }

    /// For a [`Topic`], the id of the member that sent it out.
    pub fn member_id(&self) -> Option<Uuid> {
        self.member
    }

    /// For a [`ReliableTopic`], its place in the topic. One more is where to
    /// [resume](crate::ringbuffer::RingSubscribeCall::start_at).
    pub fn sequence(&self) -> Option<i64> {
        self.sequence
    }
}

impl<T: FromData> Message<T> {
    /// From the event of a [`Topic`].
    pub(crate) fn read(
        values: Incoming<'_>,
        item: &Data,
        publish_time: i64,
        member: Uuid,
    ) -> Result<Self> {
        Ok(Self { value: values.value(item)?, publish_time, member: Some(member), sequence: None })
    }
}
