//! Changes to a collection's items, as a stream.

use uuid::Uuid;

use crate::cluster::{Buffering, Call, Incoming, Subscription};
use crate::error::Result;
use crate::protocol::Data;
use crate::proxy::calls::{Deferred, buffering_options, call_with_options};
use crate::proxy::object::Object;
use crate::serialization::FromData;

/// What happened to an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ItemEventKind {
    /// It was added.
    Added,
    /// It was removed or taken.
    Removed,
}

/// A change to a queue, a list or a set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ItemEvent<T> {
    kind: ItemEventKind,
    item: Option<T>,
    member: Uuid,
}

impl<T> ItemEvent<T> {
    /// What happened.
    pub fn kind(&self) -> ItemEventKind {
        self.kind
    }

    /// The item, if the subscription is [with values](ItemSubscribeCall::with_values).
    pub fn item(&self) -> Option<&T> {
        self.item.as_ref()
    }

    /// As [`item`](Self::item), but owned.
    pub fn into_item(self) -> Option<T> {
        self.item
    }

    /// The id of the member on which it happened.
    pub fn member_id(&self) -> Uuid {
        self.member
    }
}

impl<T: FromData> ItemEvent<T> {
    pub(super) fn read(
        values: Incoming<'_>,
        event_type: i32,
        item: Option<&Data>,
        member: Uuid,
    ) -> Result<Option<Self>> {
        let kind = match event_type {
            1 => ItemEventKind::Added,
            2 => ItemEventKind::Removed,
            _ => return Ok(None),
        };
        Ok(Some(Self { kind, item: values.optional(item)?, member }))
    }
}

/// A [`Call`] that subscribes to a collection. Once it is done, every later event reaches the stream.
#[must_use = "a call sends nothing until it is awaited"]
pub struct ItemSubscribeCall<T> {
    call: Deferred<Subscription<ItemEvent<T>>, Options>,
}

call_with_options!(ItemSubscribeCall<T> => Subscription<ItemEvent<T>>);

pub(super) struct Options {
    pub(super) object: Object,
    pub(super) include_value: bool,
    pub(super) buffering: Buffering,
}

impl<T: Send + 'static> ItemSubscribeCall<T> {
    pub(super) fn new(
        object: &Object,
        subscribe: fn(Options) -> Call<Subscription<ItemEvent<T>>>,
    ) -> Self {
        let options = Options {
            object: object.clone(),
            include_value: false,
            buffering: Buffering::default(),
        };
        Self { call: Deferred::new(options, subscribe) }
    }

    /// Has events carry their item.
    pub fn with_values(mut self) -> Self {
        self.call.set(|options| options.include_value = true);
        self
    }

    buffering_options!(buffering);
}

/// Gives `$collection` its `subscribe`, by the messages of `$service`.
macro_rules! item_events {
    ($collection:ident, $service:ident) => {
        #[blocking_api]
        impl<T: $crate::FromData + Send + 'static> $collection<T> {
            /// Subscribes to the coming and going of items.
            #[blocking_api(wrap, output = Subscription<ItemEvent<T>>)]
            pub fn subscribe(&self) -> ItemSubscribeCall<T> {
                use $crate::protocol::Event;
                use $crate::protocol::codec::$service::AddListenerEvent as Wire;

                ItemSubscribeCall::new(&self.object, |options| {
                    let events::Options { object, include_value, buffering } = options;
                    let out = object.cluster.outgoing();
                    let listener = $crate::proxy::structure::listener!(
                        object,
                        out,
                        $service::AddListener { include_value },
                        RemoveListener
                    );
                    object.cluster.subscribe(listener, buffering, |message, values| {
                        let Some(Wire::Item { item, uuid, event_type }) = Wire::decode(message)?
                        else {
                            return Ok(None);
                        };
                        ItemEvent::read(values, event_type, item.as_ref(), uuid)
                    })
                })
            }
        }
    };
}
pub(super) use item_events;
