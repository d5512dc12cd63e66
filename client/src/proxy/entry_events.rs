//! Changes to a map's entries, as a stream.

use std::borrow::Borrow;
use std::marker::PhantomData;

use futures_util::{TryStreamExt, future};
use uuid::Uuid;

use crate::cluster::{Buffering, Call, Incoming, Outgoing, Serialized, Subscription};
use crate::error::{Error, Result};
use crate::protocol::Data;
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

    pub(crate) fn from_flag(flag: i32) -> Option<Self> {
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
    pub fn member_id(&self) -> Uuid {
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

impl<K: FromData, V: FromData> EntryEvent<K, V> {
    /// Gives `None` for a kind that is newer than this client.
    pub(crate) fn read(
        values: Incoming<'_>,
        (flag, member, affected_entries): (i32, Uuid, i32),
        key: Option<Data>,
        [value, old_value, merging_value]: [Option<Data>; 3],
    ) -> Result<Option<Self>> {
        let Some(kind) = EventKind::from_flag(flag) else { return Ok(None) };
        Ok(Some(Self {
            kind,
            key: values.optional(key.as_ref())?,
            value: values.optional(value.as_ref())?,
            old_value: values.optional(old_value.as_ref())?,
            merging_value: values.optional(merging_value.as_ref())?,
            member,
            affected_entries: affected_entries.try_into().unwrap_or(0),
        }))
    }
}

/// A [`Call`] that subscribes to a map. Once it is done, every later event reaches the stream.
///
/// `F` is what it can [`filter`](Self::filter) by, which for a multimap is nothing:
///
/// ```compile_fail,E0599
/// # fn example(tags: hazelcast::MultiMap<i64, String>, red: hazelcast::Predicate) {
/// let _ = tags.subscribe().filter(red);
/// # }
/// ```
#[must_use = "a call sends nothing until it is awaited"]
pub struct EntrySubscribeCall<K, V, F = Predicate> {
    call: Deferred<Subscription<EntryEvent<K, V>>, Options<K, V>>,
    filter: PhantomData<fn(F)>,
}

call_with_options!(EntrySubscribeCall<K, V, F> => Subscription<EntryEvent<K, V>>);

/// What a subscriber asks of the members.
pub(crate) struct EntryListenerOptions<'a> {
    pub(crate) key: Option<&'a Data>,
    pub(crate) predicate: Option<&'a Data>,
    pub(crate) include_value: bool,
    pub(crate) listener_flags: i32,
    pub(crate) buffering: Buffering,
}

type Listen<K, V> =
    fn(&Object, &Outgoing<'_>, EntryListenerOptions<'_>) -> Call<Subscription<EntryEvent<K, V>>>;

struct Options<K, V> {
    listen: Listen<K, V>,
    map: Object,
    key: Option<Result<Serialized>>,
    predicate: Option<Result<Serialized>>,
    include_value: bool,
    flags: i32,
    buffering: Buffering,
}

impl<K: Send + 'static, V: Send + 'static, F> EntrySubscribeCall<K, V, F> {
    pub(crate) fn new(map: &Object, listen: Listen<K, V>) -> Self {
        let options = Options {
            listen,
            map: map.clone(),
            key: None,
            predicate: None,
            include_value: false,
            flags: EventKind::flags(|_| true),
            buffering: Buffering::default(),
        };
        let call = Deferred::new(options, |options| Call::unless_failed(|| subscribe(options)));
        Self { call, filter: PhantomData }
    }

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

    /// Keeps to these kinds. The default is all.
    pub fn kinds(mut self, kinds: impl IntoIterator<Item = EventKind>) -> Self {
        let kinds: Vec<_> = kinds.into_iter().collect();
        self.call.set(|options| options.flags = EventKind::flags(|kind| kinds.contains(&kind)));
        self
    }

    buffering_options!(buffering);
}

impl<K: Send + 'static, V: Send + 'static> EntrySubscribeCall<K, V> {
    /// Keeps to entries that match `predicate`, which must not be limited to partitions. Members
    /// test the new value, or the old one of an entry that is gone.
    pub fn filter(mut self, predicate: impl Borrow<Predicate>) -> Self {
        self.call.set(|options| {
            let predicate = predicate.borrow().unpartitioned();
            options.predicate = Some(predicate.and_then(|p| options.map.cluster.serialize(p)));
        });
        self
    }
}

fn subscribe<K, V>(options: Options<K, V>) -> Result<Call<Subscription<EntryEvent<K, V>>>>
where
    K: Send + 'static,
    V: Send + 'static,
{
    let Options { listen, map, key, predicate, include_value, flags, buffering } = options;
    if flags == 0 {
        return Err(Error::invalid_argument("a subscription needs at least one kind of event"));
    }
    let (key, predicate, out) = (key.transpose()?, predicate.transpose()?, map.cluster.outgoing());
    let [key, predicate] = [&key, &predicate].map(|filter| Some(out.reuse(filter.as_ref()?)));
    let options =
        EntryListenerOptions { key, predicate, include_value, listener_flags: flags, buffering };
    let call = listen(&map, &out, options);
    if flags == EventKind::flags(|_| true) {
        return Ok(call);
    }
    // Only a Map's members select by kind.
    let is_wanted = move |event: &EntryEvent<K, V>| {
        future::ready(EventKind::flags(|kind| kind == event.kind) & flags != 0)
    };
    Ok(call.and_then(move |events| Ok(Subscription::new(events.try_filter(is_wanted)))))
}
