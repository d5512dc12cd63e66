//! [`Topic`] and [`ReliableTopic`], and their messages.

mod reliable;

use std::time::{Duration, SystemTime};

use hazelcast_derive::blocking_api;
use uuid::Uuid;

pub use self::reliable::{Overload, ReliableTopic};
use super::SubscribeCall;
use super::structure::{generated_methods, listener, structure};
use crate::protocol::Event;
use crate::protocol::codec::topic::AddMessageListenerEvent as Wire;
use crate::serialization::FromData;

structure! {
    /// Sends each message to all who are subscribed at that moment. Cheap to clone.
    ///
    /// Nothing is stored, so a subscriber misses what is published during an outage. A
    /// [`ReliableTopic`] does not.
    Topic<T> {}
    "hz:impl:topicService"
}
generated_methods!(topic);

#[blocking_api]
impl<T: FromData + Send + 'static> Topic<T> {
    /// Subscribes to the messages that are published from now on.
    #[blocking_api(wrap, output = Subscription<Message<T>>)]
    pub fn subscribe(&self) -> SubscribeCall<Message<T>> {
        let topic = self.object.clone();
        SubscribeCall::new(move |buffering| {
            let out = topic.cluster.outgoing();
            let listener =
                listener!(topic, out, topic::AddMessageListener {}, RemoveMessageListener);
            topic.cluster.subscribe(listener, buffering, |message, values| {
                let Some(Wire::Topic { item, publish_time, uuid }) = Wire::decode(message)? else {
                    return Ok(None);
                };
                let value = values.value(&item)?;
                Ok(Some(Message { value, publish_time, member: Some(uuid), sequence: None }))
            })
        })
    }
}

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
