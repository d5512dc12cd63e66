//! A topic whose messages are kept in a ringbuffer.

use std::borrow::Borrow;
use std::marker::PhantomData;
use std::time::{Duration, SystemTime};

use futures_util::future::try_join;
use hazelcast_derive::blocking_api;

use super::{Message, ReliableTopic};
use crate::cluster::{Call, Cluster, Outgoing, Overload, TopicOptions};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::protocol::codec::ringbuffer::{AddAll, Capacity};
use crate::proxy::arguments::{millis, size};
use crate::proxy::items::{self, BatchItem};
use crate::proxy::object::Object;
use crate::proxy::ringbuffer::{FAIL, OVERWRITE, RingSubscribeCall, Ringbuffer};
use crate::serialization::{FromData, Identified, ToData};

/// As in Java, the backoff of a publisher that waits for room doubles up to the maximum.
const INITIAL_BACKOFF: Duration = Duration::from_millis(100);
const MAX_BACKOFF: Duration = Duration::from_secs(2);

/// What the ringbuffer holds for each message, as in Java.
#[derive(Identified)]
#[identified(factory_id = -9, class_id = 2)]
struct ReliableTopicMessage {
    publish_time: i64,
    #[identified(object)]
    publisher: Option<MemberAddress>,
    payload: Vec<u8>,
}

#[derive(Identified)]
#[identified(factory_id = 0, class_id = 1)]
struct MemberAddress {
    port: i32,
    family: i8,
    host: String,
}

impl<T: Send + 'static> ReliableTopic<T> {
    pub(crate) fn open(cluster: &Cluster, name: &str) -> Call<Self> {
        let topic = Object::create(cluster, Self::SERVICE, name);
        let ring = Object::create(cluster, Ringbuffer::<T>::SERVICE, &format!("_hz_rb_{name}"));
        Call::composite(async {
            let (object, ring) = (topic.await?, ring.await?);
            let all = &object.cluster.options().structures.reliable_topics;
            let options = all.find("reliable topics", object.base_name())?.copied();
            let options = options.unwrap_or_default();
            Ok(ReliableTopic { object, ring, options, types: PhantomData })
        })
    }
}

#[blocking_api]
impl<T> ReliableTopic<T> {
    /// The same topic, with another way to publish when it is full.
    #[must_use]
    pub fn with_overload(&self, overload: Overload) -> Self {
        Self { options: TopicOptions { overload, ..self.options }, ..self.clone() }
    }

    /// Appends `message`. If the topic is full, the handle's [`Overload`] decides.
    pub fn publish<Q>(&self, message: &Q) -> Call<()>
    where
        T: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        self.publish_each(|out| out.list([message]))
    }

    /// Appends all of `messages` with none between them, or none if the topic is full and the
    /// handle's [`Overload`] says so.
    pub fn publish_all(&self, messages: impl IntoIterator<Item: BatchItem<T>>) -> Call<()>
    where
        T: ToData,
    {
        self.publish_each(|out| items::list::<T>(out, messages))
    }

    fn publish_each(&self, messages: impl FnOnce(&Outgoing<'_>) -> Result<Vec<Data>>) -> Call<()> {
        let (ring, overload, out) =
            (self.ring.clone(), self.options.overload, self.ring.cluster.outgoing());
        let publish_time = millis(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
        let wrap = |message: &Data| {
            // Java's publishers refuse it, so its subscribers do not expect it.
            if message.type_id() == 0 {
                return Err(Error::invalid_argument("a message must not be null"));
            }
            let payload = message.as_bytes().to_vec();
            out.to_data(&ReliableTopicMessage { publish_time, publisher: None, payload })
        };
        let envelopes: Result<Vec<_>> =
            messages(&out).and_then(|messages| messages.iter().map(wrap).collect());
        let schemas = out.send_schemas();
        Call::composite(async move {
            let envelopes = envelopes?;
            schemas.await?;
            append(&ring, &envelopes, overload).await
        })
    }

    /// Subscribes to the messages that are published from now on, or from where the call says.
    #[blocking_api(wrap, output = Subscription<Message<T>>)]
    pub fn subscribe(&self) -> RingSubscribeCall<Message<T>>
    where
        T: FromData + Send + 'static,
    {
        let call = RingSubscribeCall::new(&self.ring, |sequence, item, values| {
            let ReliableTopicMessage { publish_time, payload, .. } = values.value(item)?;
            let value = values.value(&Data::from_bytes(payload)?)?;
            Ok(Message { value, publish_time, member: None, sequence: Some(sequence) })
        });
        match self.options.read_batch_size {
            Some(items) => call.batch_size(items),
            None => call,
        }
    }

    /// Deletes the topic and its messages from the cluster. Using it again creates it anew.
    pub fn destroy(&self) -> Call<()> {
        let both = try_join(self.object.destroy(), self.ring.destroy());
        Call::composite(async { both.await.map(drop) })
    }
}

async fn append(ring: &Object, value_list: &[Data], overload: Overload) -> Result<()> {
    let (name, count, mut backoff) = (&*ring.name, value_list.len(), INITIAL_BACKOFF);
    let overflow_policy = if overload == Overload::DiscardOldest { OVERWRITE } else { FAIL };
    loop {
        let add = ring.cluster.invoke(&AddAll { name, value_list, overflow_policy });
        if count == 0 || add.to(ring.partition_target()).await?.response >= 0 {
            return Ok(());
        }
        let capacity = ring.cluster.invoke(&Capacity { name }).to(ring.partition_target());
        let capacity = size(capacity.await?.response)?;
        if count > capacity {
            return Err(Error::invalid_argument(format_args!(
                "{count} messages can never fit a topic that holds {capacity}"
            )));
        }
        match overload {
            Overload::DiscardNewest => return Ok(()),
            Overload::Fail => return Err(Error::new(ErrorKind::Overloaded, "the topic is full")),
            Overload::Wait | Overload::DiscardOldest => {}
        }
        tokio::time::sleep(backoff).await;
        backoff = (backoff * 2).min(MAX_BACKOFF);
    }
}
