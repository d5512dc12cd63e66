//! The cluster's side of a mirror: its notices, and its entries in the kernel's form.

use std::sync::Arc;

use futures_util::future::{self, try_join3};
use futures_util::stream::{self, BoxStream, Stream, StreamExt, TryStreamExt};
use hazelcast::map::Conversion;
use hazelcast::{Client, Data, FromData, Map, ObjectEventKind};

use crate::bytes::RawBytes;
use crate::converted::ConvMap;
use crate::definition::MapType;
use crate::error::{Error, ErrorKind, Result};
use crate::map::KernelMap;
use crate::raw::RawMap;

/// The entries in one request to a member, and at most in one call to the kernel.
pub(super) const BATCH_SIZE: usize = 1024;

pub(super) struct Source<K, V> {
    pub(super) client: Client,
    pub(super) name: Arc<str>,
    pub(super) kernel: ConvMap<K, V>,
    pub(super) buffer: usize,
}

/// What the cluster map held for one key.
pub(super) struct ConvertedEntry {
    pub(super) key: Data,
    /// The key in the kernel.
    pub(super) slot: Result<RawBytes>,
    /// The value in the kernel; `None` if the cluster has none.
    pub(super) value: Option<Result<RawBytes>>,
}

pub(super) enum Notice {
    /// The entry may have changed.
    Key(Data),
    /// Any entry may have changed.
    Missed,
    Destroyed,
}

pub(super) type Notices = BoxStream<'static, Notice>;

/// The steps of a load, in their order.
pub(super) enum Step {
    Subscribed(Map<Data, Data>, Notices),
    Entries(Vec<ConvertedEntry>),
}

impl<K: FromData + Send + 'static, V: FromData + Send + 'static> Source<K, V> {
    /// Every load subscribes anew: members drop the listeners of a map that is destroyed, and word
    /// of that can be missed like any other.
    pub(super) fn load(self: Arc<Self>) -> BoxStream<'static, Result<Step>> {
        let steps = async move {
            // Members announce the destruction only of a map that was created by name.
            let map = self.client.map::<Data, Data>(&self.name).await?;
            let subscribed = Step::Subscribed(map.clone(), self.subscribe(&map).await?);
            let entries = map.stream_entries().batch_size(BATCH_SIZE).ready_chunks(BATCH_SIZE);
            let entries = entries.then(move |entries| Arc::clone(&self).convert_all(entries));
            Ok::<_, Error>(stream::once(future::ok(subscribed)).chain(entries))
        };
        stream::once(steps).try_flatten().boxed()
    }

    async fn subscribe(&self, map: &Map<Data, Data>) -> Result<Notices> {
        let (entries, losses, objects) = try_join3(
            map.subscribe().buffer(self.buffer).report_interruptions(),
            map.subscribe_partition_lost(),
            self.client.subscribe_objects(),
        )
        .await?;
        // A clear has no key, and no order among the events of keys. An interruption starts a load
        // too, which cannot subscribe until every member is heard again.
        let entries = entries.map(|event| {
            event.ok().and_then(|event| event.into_parts().0).map_or(Notice::Missed, Notice::Key)
        });
        let (name, service) = (Arc::clone(&self.name), map.service_name());
        let destructions = objects.filter_map(move |event| {
            let is_ours = event.as_ref().map_or(true, |event| {
                event.kind() == ObjectEventKind::Destroyed
                    && (event.object().name(), event.object().service_name()) == (&*name, service)
            });
            future::ready(is_ours.then_some(Notice::Destroyed))
        });
        Ok(stream::select(entries, stream::select(missed(losses), destructions)).boxed())
    }

    /// A member that leaves takes its unsent events along. Once the client is closed this ends,
    /// after a notice whose load finds that out.
    pub(super) fn outages(&self) -> Notices {
        let (links, members) = (self.client.subscribe_lifecycle(), self.client.subscribe_members());
        stream::select(missed(links), missed(members)).boxed()
    }

    /// Unlike a get, a view passes by the Near Cache and the map loader, and does not keep an idle
    /// entry alive.
    pub(super) async fn read(
        self: Arc<Self>,
        map: Map<Data, Data>,
        key: Data,
    ) -> Result<ConvertedEntry> {
        let value = map.entry_view(&key).await?.map(|view| view.value);
        self.convert(key, value).await
    }

    async fn convert_all(
        self: Arc<Self>,
        entries: Vec<hazelcast::Result<(Data, Data)>>,
    ) -> Result<Step> {
        let mut readings = Vec::with_capacity(entries.len());
        for entry in entries {
            let (key, value) = entry?;
            readings.push(self.convert(key, Some(value)).await?);
        }
        Ok(Step::Entries(readings))
    }

    async fn convert(&self, key: Data, value: Option<Data>) -> Result<ConvertedEntry> {
        let map = self.kernel.stored();
        let slot = self.format(&key, &self.kernel.keys).await?;
        let slot = slot.and_then(|slot| map.check_key(&slot).map(|()| canonical(map, slot)));
        let value = match value {
            Some(value) => Some(self.format(&value, &self.kernel.values).await?),
            None => None,
        };
        let value =
            value.map(|value| value.and_then(|value| map.check_value(&value).map(|()| value)));
        Ok(ConvertedEntry { key, slot, value })
    }

    /// The inner error is the entry's fault. The outer one is not, as when a schema cannot be fetched.
    async fn format<T: FromData + Send + 'static>(
        &self,
        data: &Data,
        conversion: &Conversion<T, RawBytes>,
    ) -> Result<Result<RawBytes>> {
        let item = self.client.deserialize(data).await;
        match item.and_then(|item| conversion.format(&item)).map_err(Error::from) {
            Err(error) if error.kind() == ErrorKind::Cluster => Err(error),
            result => Ok(result),
        }
    }
}

fn missed(events: impl Stream) -> impl Stream<Item = Notice> {
    events.map(|_| Notice::Missed)
}

/// A trie takes keys that differ only past their prefix for the same one, so those bits are cleared.
pub(super) fn canonical(map: &RawMap, mut key: RawBytes) -> RawBytes {
    if map.definition().map_type == MapType::LpmTrie
        && let Some((bits, address)) = key.split_first_chunk_mut()
    {
        let mut bits = u32::from_ne_bytes(*bits);
        for byte in address {
            *byte &= !u8::MAX.unbounded_shr(bits);
            bits = bits.saturating_sub(8);
        }
    }
    key
}
