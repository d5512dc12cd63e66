//! Changes to a map's entries, as a stream.

use std::borrow::Borrow;

use hazelcast_derive::twin;
use uuid::Uuid;

use super::Map;
use crate::cluster::{Buffering, Call, Serialized, Subscription};
use crate::error::{Error, Result};
use crate::protocol::codec::map;
use crate::protocol::{Event, Listen, Request, Response};
use crate::proxy::calls::{Deferred, buffering_options, call_with_options};
use crate::proxy::object::Object;
use crate::proxy::query::predicate::Predicate;
use crate::serialization::{FromData, ToData};

/// What happened to an entry, or to all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// A key got its first value.
    Added,
    /// A key got another value.
    Updated,
    /// An entry was removed.
    Removed,
    /// An entry was evicted, by a call or to make room.
    Evicted,
    /// An entry outlived its ttl or its max idle time.
    Expired,
    /// An entry came in from another cluster or from the other half of a split.
    Merged,
    /// An entry came in from the map loader.
    Loaded,
    /// All entries were evicted.
    EvictAll,
    /// All entries were removed.
    ClearAll,
}

impl EventKind {
    /// Each kind with its bit on the wire.
    const FLAGS: [(Self, i32); 9] = [
        (Self::Added, 1),
        (Self::Removed, 1 << 1),
        (Self::Updated, 1 << 2),
        (Self::Evicted, 1 << 3),
        (Self::Expired, 1 << 4),
        (Self::EvictAll, 1 << 5),
        (Self::ClearAll, 1 << 6),
        (Self::Merged, 1 << 7),
        (Self::Loaded, 1 << 9),
    ];

    pub(super) fn from_flag(flag: i32) -> Option<Self> {
        Self::FLAGS.into_iter().find_map(|(kind, bit)| (bit == flag).then_some(kind))
    }

    fn flags(wanted: impl Fn(Self) -> bool) -> i32 {
        Self::FLAGS.into_iter().filter_map(|(kind, bit)| wanted(kind).then_some(bit)).sum()
    }
}

/// A change to a map. Events for one key arrive in the order of their changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EntryEvent<K, V> {
    kind: EventKind,
    key: Option<K>,
    value: Option<V>,
    old_value: Option<V>,
    merging_value: Option<V>,
    member: Uuid,
    affected_entries: usize,
}

impl<K, V> EntryEvent<K, V> {
    /// What happened.
    pub fn kind(&self) -> EventKind {
        self.kind
    }

    /// The entry's key; `None` for the kinds that concern all entries.
    pub fn key(&self) -> Option<&K> {
        self.key.as_ref()
    }

    /// The new value, if there is one and the subscription is [with values](EntrySubscribeCall::with_values).
    pub fn value(&self) -> Option<&V> {
        self.value.as_ref()
    }

    /// The value before, on the same terms.
    pub fn old_value(&self) -> Option<&V> {
        self.old_value.as_ref()
    }

    /// For [`EventKind::Merged`], the value that came in.
    pub fn merging_value(&self) -> Option<&V> {
        self.merging_value.as_ref()
    }

    /// The id of the member on which it happened.
    pub fn member(&self) -> Uuid {
        self.member
    }

    /// How many entries it happened to.
    pub fn affected_entries(&self) -> usize {
        self.affected_entries
    }

    /// The key, the new value and the old value.
    pub fn into_parts(self) -> (Option<K>, Option<V>, Option<V>) {
        (self.key, self.value, self.old_value)
    }
}

/// A [`Call`] that subscribes to a map. Once it is done, every later event reaches the stream.
#[must_use = "a call sends nothing until it is awaited"]
pub struct EntrySubscribeCall<K, V> {
    call: Deferred<Subscription<EntryEvent<K, V>>, Options>,
}

call_with_options!(EntrySubscribeCall<K, V> => Subscription<EntryEvent<K, V>>);

struct Options {
    map: Object,
    key: Option<Result<Serialized>>,
    predicate: Option<Result<Serialized>>,
    include_value: bool,
    flags: i32,
    buffering: Buffering,
}

impl<K: Send + 'static, V: Send + 'static> EntrySubscribeCall<K, V> {
    /// Has events carry the new and the old value, and not just the key.
    pub fn with_values(mut self) -> Self {
        self.call.set(|options| options.include_value = true);
        self
    }

    /// Keeps to one key.
    pub fn key<Q>(mut self, key: &Q) -> Self
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        self.call.set(|options| options.key = Some(options.map.cluster.serialize(key)));
        self
    }

    /// Keeps to entries that match `predicate`, which must not be limited to partitions. Members
    /// test the new value, or the old one of an entry that is gone.
    pub fn filter(mut self, predicate: impl Borrow<Predicate>) -> Self {
        self.call.set(|options| {
            let predicate = predicate.borrow().unpartitioned();
            options.predicate = Some(predicate.and_then(|p| options.map.cluster.serialize(p)));
        });
        self
    }

    /// Keeps to these kinds. The default is all.
    pub fn kinds(mut self, kinds: impl IntoIterator<Item = EventKind>) -> Self {
        let kinds: Vec<_> = kinds.into_iter().collect();
        self.call.set(|options| options.flags = EventKind::flags(|kind| kinds.contains(&kind)));
        self
    }

    buffering_options!(buffering);
}

#[twin]
impl<K: Send + 'static, V: Send + 'static> Map<K, V> {
    /// Subscribes to changes of the map's entries.
    #[twin(wrap, output = Subscription<EntryEvent<K, V>>)]
    pub fn subscribe(&self) -> EntrySubscribeCall<K, V>
    where
        K: FromData,
        V: FromData,
    {
        let options = Options {
            map: self.object.clone(),
            key: None,
            predicate: None,
            include_value: false,
            flags: EventKind::flags(|_| true),
            buffering: Buffering::default(),
        };
        EntrySubscribeCall {
            call: Deferred::new(options, |options| subscribe(options).unwrap_or_else(Call::failed)),
        }
    }
}

fn subscribe<K, V>(options: Options) -> Result<Call<Subscription<EntryEvent<K, V>>>>
where
    K: FromData + Send + 'static,
    V: FromData + Send + 'static,
{
    let Options {
        map: Object { cluster, name, .. },
        key,
        predicate,
        include_value,
        flags,
        buffering,
    } = options;
    if flags == 0 {
        return Err(Error::invalid_argument("a subscription needs at least one kind of event"));
    }
    let (key, predicate, out) = (key.transpose()?, predicate.transpose()?, cluster.outgoing());

    // The four requests differ in their filters alone, but each has types of its own.
    macro_rules! by {
        ($request:ident $(, $filter:ident)*) => {{
            type Wire = <map::$request<'static> as Listen>::Event;
            let owned_name = name.clone();
            let listener = out.listener(
                |local_only| {
                    $(let $filter = out.reuse($filter);)*
                    map::$request { name: &name, $($filter,)* include_value, listener_flags: flags, local_only }.encode()
                },
                |reply| Ok(<map::$request<'_> as Request>::Response::decode(reply)?.response),
                move |cluster, id| cluster.send(&map::RemoveEntryListener { name: &owned_name, registration_id: id }),
            );
            cluster.subscribe(listener, buffering, |message, values| {
                let Some(Wire::Entry {
                    key, value, old_value, merging_value, event_type, uuid, number_of_affected_entries,
                }) = Wire::decode(message)? else {
                    return Ok(None);
                };
                let Some(kind) = EventKind::from_flag(event_type) else { return Ok(None) };
                Ok(Some(EntryEvent {
                    kind,
                    key: values.optional(key.as_ref())?,
                    value: values.optional(value.as_ref())?,
                    old_value: values.optional(old_value.as_ref())?,
                    merging_value: values.optional(merging_value.as_ref())?,
                    member: uuid,
                    affected_entries: number_of_affected_entries.try_into().unwrap_or(0),
                }))
            })
        }};
    }
    Ok(match (&key, &predicate) {
        (None, None) => by!(AddEntryListener),
        (Some(key), None) => by!(AddEntryListenerToKey, key),
        (None, Some(predicate)) => by!(AddEntryListenerWithPredicate, predicate),
        (Some(key), Some(predicate)) => by!(AddEntryListenerToKeyWithPredicate, key, predicate),
    })
}
