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
    pub(crate) fn read(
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
    call: Deferred<Subscription<ItemEvent<T>>, Options<T>>,
}

call_with_options!(ItemSubscribeCall<T> => Subscription<ItemEvent<T>>);

/// What a subscriber asks of the members.
pub(crate) struct ItemListenerOptions {
    pub(crate) include_value: bool,
    pub(crate) buffering: Buffering,
}

struct Options<T> {
    subscribe: Subscribe<T>,
    object: Object,
    include_value: bool,
    buffering: Buffering,
}

type Subscribe<T> = fn(&Object, ItemListenerOptions) -> Call<Subscription<ItemEvent<T>>>;

impl<T: Send + 'static> ItemSubscribeCall<T> {
    pub(crate) fn new(object: &Object, subscribe: Subscribe<T>) -> Self {
        let (object, buffering) = (object.clone(), Buffering::default());
        let options = Options { subscribe, object, include_value: false, buffering };
        let start = |Options { subscribe, object, include_value, buffering }| {
            subscribe(&object, ItemListenerOptions { include_value, buffering })
        };
        Self { call: Deferred::new(options, start) }
    }

    /// Has events carry their item.
    pub fn with_values(mut self) -> Self {
        self.call.set(|options| options.include_value = true);
        self
    }

    buffering_options!(buffering);
}
