//! Applies the events of one set of publishers, and loads the partitions for which they are not enough.

mod events;
mod load;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::future::pending;
use std::hash::{BuildHasher, Hash};
use std::pin::{Pin, pin};
use std::time::Duration;

use futures_util::stream::{BoxStream, StreamExt};
use tokio::task::coop::consume_budget;
use tokio::time::{Instant, Sleep, sleep};

use super::QueryCacheState;
use super::positions::Positions;
use super::publisher::{Publishers, Row, Series};
use super::store::{Entry, Stamp};
use super::task::Task;
use crate::cluster::Incoming;
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::serialization::FromData;

/// With this many keys removed during one load beyond `max_entries`, the cache starts anew.
const SPARE_REMOVALS: usize = 100_000;

struct Load<K> {
    partitions: BTreeSet<i32>,
    rows: BoxStream<'static, Vec<Result<Row>>>,
    /// Whether the partitions are thought to be current.
    is_audit: bool,
    /// The keys that events have removed since it began, which its rows may still have.
    removed: HashSet<K>,
    started: Instant,
}

pub(super) struct Follower<'a, K, V> {
    task: &'a mut Task<K, V>,
    publishers: Publishers,
    partition_count: i32,
    positions: Positions,
    /// The partitions that wait for a load.
    stale: BTreeSet<i32>,
    /// Keys in the cache that the other side has named: their partition, and when to load it.
    suspects: HashMap<K, (i32, Instant)>,
    next_suspect_check: Option<Instant>,
    /// The partitions with an entry that is left out: why, and the load's number at the time.
    left_out: BTreeMap<i32, (Error, u32)>,
    load: Option<Load<K>>,
    replays: Option<BoxStream<'static, (Series, i64)>>,
    next_audit: Pin<Box<Sleep>>,
    /// Whether the audit that is due has had to make way for another load.
    was_audit_interrupted: bool,
}

impl<'a, K, V> Follower<'a, K, V>
where
    K: FromData + Clone + Eq + Hash + Send + Sync + 'static,
    V: Send + Sync + 'static,
{
    pub(super) fn new(
        task: &'a mut Task<K, V>,
        publishers: Publishers,
        partition_count: i32,
    ) -> Self {
        Self {
            task,
            publishers,
            partition_count,
            positions: Positions::new(),
            stale: (0..partition_count).collect(),
            suspects: HashMap::new(),
            next_suspect_check: None,
            left_out: BTreeMap::new(),
            load: None,
            replays: None,
            next_audit: Box::pin(sleep(Duration::MAX)),
            was_audit_interrupted: false,
        }
    }

    /// Gives the reason why the publisher cannot be relied on any more.
    pub(super) async fn run(mut self) -> Result<Error> {
        let interval = self.task.settings.reconciliation_interval;
        let mut next_reconciliation = pin!(sleep(interval));
        let missed = |why| Ok(Error::new(ErrorKind::EventsMissed, why));
        loop {
            if !self.stale.is_empty() && self.load.as_ref().is_none_or(|load| load.is_audit) {
                self.load_stale();
            }
            self.report();
            let max_removals = self.task.settings.max_entries.saturating_add(SPARE_REMOVALS);
            if self.load.as_ref().is_some_and(|load| load.removed.len() > max_removals) {
                return missed("entries were removed faster than the query cache could load");
            }
            let is_idle = self.load.is_none();
            tokio::select! {
                events = self.publishers.feed.next() => match events {
                    Ok((side, events)) => {
                        for event in events {
                            self.apply_event(side, event).await?;
                        }
                    }
                    Err(cause) => return Ok(cause),
                },
                rows = next_of(self.load.as_mut().map(|load| &mut load.rows)) => match rows {
                    Some(rows) => {
                        for row in rows {
                            self.apply_row(row?).await?;
                        }
                    }
                    None => self.finish_load().await,
                },
                found = next_of(self.replays.as_mut()) => match found {
                    Some((series, sequence)) => self.positions.note_replay(series, sequence),
                    None => self.replays = None,
                },
                () = &mut next_reconciliation => {
                    self.reconcile();
                    next_reconciliation.set(sleep(interval));
                }
                () = &mut self.next_audit, if is_idle => {
                    self.start_load((0..self.partition_count).collect(), true);
                }
                () = until(self.next_suspect_check) => self.check_suspects(),
                () = until(self.positions.deadline()) => {
                    return missed("the members did not publish a change");
                }
            }
            consume_budget().await;
        }
    }

    fn report(&mut self) {
        let is_loading = self.load.as_ref().is_some_and(|load| !load.is_audit);
        if is_loading || self.positions.deadline().is_some() {
            self.task.report(QueryCacheState::Stale, None);
        } else if let Some((cause, _)) = self.left_out.values().next() {
            self.task.report(QueryCacheState::Incomplete, Some(cause.clone()));
        } else {
            self.task.report(QueryCacheState::InSync, None);
        }
    }

    fn reconcile(&mut self) {
        if self.replays.is_none() {
            let count = self.partition_count;
            let all = self.publishers.sides().flat_map(|side| (0..count).map(move |id| (side, id)));
            self.replays = Some(self.publishers.replay(self.positions.next_of_quiet(all), count));
        }
        if self.load.is_none()
            && !self.left_out.is_empty()
            && self.task.store.len() < self.task.settings.max_entries
        {
            self.start_load(self.left_out.keys().copied().collect(), true);
        }
    }

    /// Tells whether the entry has changed.
    async fn put(&mut self, key: K, value: Option<Data>, partition: i32) -> Result<bool> {
        let stamp = Stamp { partition, load: self.task.load_number };
        let digest = value.as_ref().map_or(0, |value| self.task.digests.hash_one(value));
        if self.task.store.confirm(&key, digest, stamp) {
            return Ok(false);
        }
        let (read_value, max) = (self.task.settings.read_value, self.task.settings.max_entries);
        let cause = match self.read(move |values| read_value(value.as_ref(), values)).await? {
            Ok(value) => {
                if self.task.store.insert(Entry { key, value, digest, stamp }, max) {
                    return Ok(true);
                }
                let problem = format_args!("more entries match than its max_entries of {max}");
                Error::new(ErrorKind::CacheFull, problem)
            }
            Err(cause) => {
                self.remove(key, partition);
                cause
            }
        };
        self.leave_out(partition, cause).map(|()| false)
    }

    fn remove(&mut self, key: K, partition: i32) {
        self.task.store.remove(&key);
        if let Some(load) = self.load.as_mut().filter(|load| load.partitions.contains(&partition)) {
            load.removed.insert(key);
        }
    }

    /// Fails the first load, which so stops at once.
    fn leave_out(&mut self, partition: i32, cause: Error) -> Result<()> {
        let map = &self.task.settings.query.map.object.name;
        let cause = cause.context(format_args!("the query cache of {map:?} lacks an entry"));
        if !self.task.was_loaded() {
            return Err(cause);
        }
        self.left_out.insert(partition, (cause, self.task.load_number));
        Ok(())
    }

    async fn read_key(&mut self, key: &Data, partition: i32) -> Result<Option<K>> {
        match self.read(|values| values.value(key)).await? {
            Ok(key) => Ok(Some(key)),
            Err(cause) => self.leave_out(partition, cause).map(|()| None),
        }
    }

    /// The inner error is the value's own, and the outer one a failure to fetch its schema.
    async fn read<T>(
        &mut self,
        mut read: impl FnMut(Incoming<'_>) -> Result<T>,
    ) -> Result<Result<T>> {
        let cluster = self.task.settings.query.cluster();
        if let Some(result) = cluster.read_now(&mut read) {
            return Ok(result);
        }
        match Box::pin(cluster.read(read)).await {
            Err(error) if error.kind() != ErrorKind::Serialization => Err(error),
            result => Ok(result),
        }
    }
}

async fn next_of<T>(stream: Option<&mut BoxStream<'static, T>>) -> Option<T> {
    match stream {
        Some(stream) => stream.next().await,
        None => pending().await,
    }
}

async fn until(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => tokio::time::sleep_until(deadline).await,
        None => pending().await,
    }
}
