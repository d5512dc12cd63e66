//! The requests on one entry's stored bytes, from which the calls of several steps are built.

use std::time::Duration;

use super::{EntryGuard, Map, NO_OWNER};
use crate::cluster::{Cluster, Outgoing, Serialized, SingleCall};
use crate::error::Result;
use crate::protocol::codec::map as codec;
use crate::protocol::codec::types::SimpleEntryView;
use crate::protocol::{Data, Request};
use crate::proxy::arguments::millis;
use crate::serialization::ToData;

/// The `ttl` and `maxIdle` of a write, in milliseconds. By default the map's configuration decides.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Expiry {
    pub(super) ttl: Option<i64>,
    pub(super) max_idle: Option<i64>,
}

impl Expiry {
    pub(super) fn set_ttl(&mut self, ttl: Duration) {
        self.ttl = Some(millis(ttl));
    }

    pub(super) fn set_max_idle(&mut self, max_idle: Duration) {
        self.max_idle = Some(millis(max_idle));
    }

    pub(super) fn is_set(self) -> bool {
        self != Self::default()
    }

    /// The two fields of a request.
    pub(super) fn fields(self) -> (i64, i64) {
        (self.ttl.unwrap_or(-1), self.max_idle.unwrap_or(-1))
    }
}

/// One key of a map. Its reads pass by the Near Cache. Its writes invalidate that, and are not
/// sent again if they may have run, even with `redo`.
#[derive(Clone)]
pub(crate) struct StoredEntry {
    map: Map<Data, Data>,
    key: Serialized,
    owner: i64,
}

impl StoredEntry {
    pub(crate) fn new<K, V>(map: &Map<K, V>, key: &(impl ToData + ?Sized)) -> Result<Self> {
        Ok(Self { map: map.raw(), key: map.object.cluster.serialize(key)?, owner: NO_OWNER })
    }

    pub(crate) fn cluster(&self) -> &Cluster {
        &self.map.object.cluster
    }

    pub(crate) fn map(&self) -> &Map<Data, Data> {
        &self.map
    }

    pub(super) fn key(&self) -> &Data {
        self.key.data()
    }

    /// A copy for background work, which does not keep the client open.
    pub(crate) fn detached(&self) -> Self {
        Self { map: self.map.detached(), ..self.clone() }
    }

    /// A copy whose requests are those of `guard`, if there is one.
    pub(super) fn through(&self, guard: Option<&EntryGuard<Data, Data>>) -> Self {
        Self { owner: guard.map_or(NO_OWNER, EntryGuard::owner), ..self.clone() }
    }

    /// Must come before [`key`](Self::key) goes into a request as plain bytes.
    pub(super) fn send_key_schemas(&self) -> impl Future<Output = Result<()>> + use<> {
        let out = self.cluster().outgoing();
        out.reuse(&self.key);
        out.send_schemas()
    }

    /// What is in the member's memory: no interceptor changes it, and no MapStore is asked.
    pub(crate) fn view(&self) -> SingleCall<Option<SimpleEntryView>> {
        let (out, name, thread_id) = self.parts();
        self.invoke(&out, &codec::GetEntryView { name, key: out.reuse(&self.key), thread_id })
            .and_then(|reply| {
                Ok(reply.response.map(|view| SimpleEntryView { max_idle: reply.max_idle, ..view }))
            })
    }

    pub(super) fn get(&self) -> SingleCall<Option<Data>> {
        let (out, name, thread_id) = self.parts();
        self.invoke(&out, &codec::Get { name, key: out.reuse(&self.key), thread_id })
            .and_then(|reply| Ok(reply.response))
    }

    /// Also loads the entry from the MapStore.
    pub(super) fn exists(&self) -> SingleCall<bool> {
        let (out, name, thread_id) = self.parts();
        self.invoke(&out, &codec::ContainsKey { name, key: out.reuse(&self.key), thread_id })
            .and_then(|reply| Ok(reply.response))
    }

    /// Gives the value that was in the way.
    pub(crate) fn put_if_absent(
        &self,
        value: &Serialized,
        expiry: Expiry,
    ) -> SingleCall<Option<Data>> {
        let ((out, name, thread_id), (ttl, max_idle)) = (self.parts(), expiry.fields());
        let (key, value) = (out.reuse(&self.key), out.reuse(value));
        let request = codec::PutIfAbsentWithMaxIdle { name, key, value, thread_id, ttl, max_idle };
        self.write(&out, &request).and_then(|reply| Ok(reply.response))
    }

    /// Gives the value before.
    pub(super) fn put(&self, value: &Serialized, expiry: Expiry) -> SingleCall<Option<Data>> {
        let ((out, name, thread_id), (ttl, max_idle)) = (self.parts(), expiry.fields());
        let (key, value) = (out.reuse(&self.key), out.reuse(value));
        self.write(&out, &codec::PutWithMaxIdle { name, key, value, thread_id, ttl, max_idle })
            .and_then(|reply| Ok(reply.response))
    }

    /// Gives the value before.
    pub(super) fn remove(&self) -> SingleCall<Option<Data>> {
        let (out, name, thread_id) = self.parts();
        self.write(&out, &codec::Remove { name, key: out.reuse(&self.key), thread_id })
            .and_then(|reply| Ok(reply.response))
    }

    /// Goes from `old` to `new` in one step on the member, and tells whether it did. The entry
    /// gets the expiry of the map's configuration.
    pub(crate) fn compare_and_set(
        &self,
        old: Option<&Data>,
        new: Option<&Serialized>,
    ) -> SingleCall<bool> {
        let (out, name, thread_id) = self.parts();
        let key = out.reuse(&self.key);
        match (old, new) {
            (None, None) => self.exists().and_then(|exists| Ok(!exists)),
            (None, Some(new)) => {
                self.put_if_absent(new, Expiry::default()).and_then(|other| Ok(other.is_none()))
            }
            (Some(value), None) => self
                .write(&out, &codec::RemoveIfSame { name, key, value, thread_id })
                .and_then(|reply| Ok(reply.response)),
            (Some(test_value), Some(new)) => {
                let value = out.reuse(new);
                self.write(&out, &codec::ReplaceIfSame { name, key, test_value, value, thread_id })
                    .and_then(|reply| Ok(reply.response))
            }
        }
    }

    fn parts(&self) -> (Outgoing<'_>, &str, i64) {
        (self.cluster().outgoing(), self.map.name(), self.owner)
    }

    fn invoke<R: Request>(&self, out: &Outgoing<'_>, request: &R) -> SingleCall<R::Response> {
        let call = out.invoke(request);
        if self.owner == NO_OWNER { call } else { call.urgent() }
    }

    fn write<R: Request<Response: Send + 'static>>(
        &self,
        out: &Outgoing<'_>,
        request: &R,
    ) -> SingleCall<R::Response> {
        let call = self.invoke(out, request).repeatable(false);
        self.map.invalidating_keys([self.key().clone()], call)
    }
}
