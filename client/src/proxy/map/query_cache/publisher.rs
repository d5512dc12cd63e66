//! The members' side of a query cache: its events, and the scans that load it.

use std::collections::HashMap;
use std::sync::Arc;

use futures_util::stream::{self, BoxStream, StreamExt, TryStreamExt};
use tokio::sync::oneshot;
use uuid::Uuid;

use super::feed::Feed;
use crate::cluster::{Cluster, ListenerHandle, Partition, SingleCall, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::map::Map;
use crate::predicate::Predicate;
use crate::protocol::codec::continuous_query::{
    AddListener, AddListenerResponse, DestroyCache, MadePublishable, PublisherCreate,
    PublisherCreateWithValue, SetReadCursor,
};
use crate::protocol::codec::map::RemoveEntryListener;
use crate::protocol::{Data, Request, Response};

/// How many partitions are scanned, or asked for an event, at a time.
const CONCURRENCY: usize = 16;

/// What a cache holds, and what it asks of the members.
#[derive(Clone)]
pub(super) struct Query {
    /// Detached.
    pub(super) map: Map<Data, Data>,
    pub(super) predicate: Predicate,
    pub(super) with_values: bool,
    pub(super) replay_buffer: usize,
}

/// A matching entry, from a scan or an event.
pub(super) struct Row {
    pub(super) partition: i32,
    pub(super) key: Data,
    pub(super) value: Option<Data>,
}

impl Query {
    pub(super) fn cluster(&self) -> &Cluster {
        &self.map.object.cluster
    }

    /// The members could send all entries as they make the publisher. But that is one message of any
    /// size, in which an entry that was removed meanwhile looks like one that is there.
    pub(super) fn scan(&self, partitions: Vec<Partition>) -> BoxStream<'static, Result<Row>> {
        let Self { map, predicate, with_values, .. } = self.clone();
        let scan = move |partition: Partition| {
            let row = move |key, value| Row { partition: partition.id, key, value };
            // To filter entries, members deserialize them, and they may have no class for that.
            let filter = Some(&predicate).filter(|predicate| !predicate.is_always());
            if with_values {
                let entries =
                    filter.map_or_else(|| map.stream_entries(), |it| map.stream_entries_where(it));
                entries.within(partition).map_ok(move |(key, value)| row(key, Some(value))).boxed()
            } else {
                let keys = filter.map_or_else(|| map.stream_keys(), |it| map.stream_keys_where(it));
                keys.within(partition).map_ok(move |key| row(key, None)).boxed()
            }
        };
        stream::iter(partitions).flat_map_unordered(CONCURRENCY, scan).boxed()
    }
}

/// Which entries a publisher tells of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Side {
    Matching,
    /// Only their keys. Members take a `set_all`, a merge or a load for the key's first value, so if
    /// that does not match, they do not tell the matching side that the entry has left.
    Others,
}

/// The numbered events of one side in one partition.
pub(super) type Series = (Side, i32);

/// The publishers of a cache, each on every member. Dropping them removes them there.
pub(super) struct Publishers {
    query: Query,
    publishers: Vec<Publisher>,
    pub(super) feed: Feed,
}

struct Publisher {
    side: Side,
    /// Never used again, so that a late request or event of one publisher cannot reach the next.
    id: Arc<str>,
    _listener: ListenerHandle,
    /// Dropping it removes the publisher from the members.
    alive: Option<oneshot::Sender<()>>,
}

impl Publishers {
    /// The members have only their listeners, until they are [started](Self::start).
    pub(super) async fn listen(query: &Query) -> Result<Self> {
        let (cluster, feed, mut publishers) = (query.cluster(), Feed::new(), Vec::new());
        let others = query.predicate.may_read_value().then_some(Side::Others);
        // The other side starts first, so that it hears of all that follows a matching event.
        for side in others.into_iter().chain([Side::Matching]) {
            let id: Arc<str> = Uuid::new_v4().to_string().into();
            let name = Arc::clone(&id);
            let listener = cluster.outgoing().listener(
                |local_only| AddListener { listener_name: &id, local_only }.encode(),
                |reply| Ok(AddListenerResponse::decode(reply)?.response),
                move |cluster, registration_id| {
                    cluster.send(&RemoveEntryListener { name: &name, registration_id })
                },
            )?;
            let _listener = cluster.listen(listener, feed.handler(side)).await?;
            publishers.push(Publisher { side, id, _listener, alive: None });
        }
        Ok(Self { query: query.clone(), publishers, feed })
    }

    /// Gives `false` if a member has joined meanwhile, and lacks a publisher.
    pub(super) async fn start(&mut self) -> Result<bool> {
        for publisher in &mut self.publishers {
            if !publisher.start(&self.query).await? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn sides(&self) -> impl Iterator<Item = Side> {
        self.publishers.iter().map(|publisher| publisher.side)
    }

    /// Asks for these events by their sequence, and yields those that exist. Their members send
    /// them again, with all later ones, within five seconds.
    pub(super) fn replay(
        &self,
        events: Vec<(Series, i64)>,
        count: i32,
    ) -> BoxStream<'static, (Series, i64)> {
        let map = self.query.map.object.clone();
        let ids: HashMap<_, _> =
            self.publishers.iter().map(|it| (it.side, Arc::clone(&it.id))).collect();
        let ask = move |event @ ((side, id), sequence): (Series, i64)| {
            let request = SetReadCursor { map_name: &map.name, cache_name: &ids[&side], sequence };
            let call = map.cluster.invoke(&request).to(Target::Partition(Partition { id, count }));
            // After a failure, the next reconciliation asks again.
            async move { call.await.ok()?.response.then_some(event) }
        };
        let answers = stream::iter(events).map(ask).buffer_unordered(CONCURRENCY);
        answers.filter_map(std::future::ready).boxed()
    }
}

impl Publisher {
    async fn start(&mut self, query: &Query) -> Result<bool> {
        let (cluster, create) = (query.cluster().clone(), self.create(query));
        let (map, id) = (Arc::clone(&query.map.object.name), Arc::clone(&self.id));
        let publish = cluster.invoke(&MadePublishable { map_name: &map, cache_name: &id });
        let ((created, result), (alive, dropped)) = (oneshot::channel(), oneshot::channel());
        self.alive = Some(alive);
        // The creation is never cancelled, or the destruction could overtake it.
        query.cluster().in_background(async move {
            let _ = created.send(create.await);
            tokio::select! {
                _ = dropped => {}
                () = cluster.closing() => {}
            }
            let destroy =
                || cluster.send(&DestroyCache { map_name: &map, cache_name: &id }).urgent();
            let is_final =
                |error: &Error| error.kind() == ErrorKind::PermissionDenied || cluster.is_closing();
            drop(cluster.retry_until_run("remove a query cache", destroy, is_final).await);
        });
        result.await.map_err(|_| Error::closed())??;
        Ok(publish.await?.response)
    }

    fn create(&self, query: &Query) -> SingleCall<()> {
        let (predicate, with_values) = match self.side {
            Side::Matching => (query.predicate.or_without_value(), query.with_values),
            Side::Others => (!query.predicate.clone(), false),
        };
        let out = query.cluster().outgoing();
        macro_rules! create {
            ($request:ident) => {{
                let request = $request {
                    map_name: &query.map.object.name,
                    cache_name: &self.id,
                    predicate: &out.data(&predicate),
                    batch_size: 1,
                    buffer_size: i32::try_from(query.replay_buffer).unwrap_or(i32::MAX),
                    delay_seconds: 0,
                    populate: false,
                    coalesce: false,
                };
                out.call(&request, |_, _| Ok(()))
            }};
        }
        if with_values { create!(PublisherCreateWithValue) } else { create!(PublisherCreate) }
    }
}
