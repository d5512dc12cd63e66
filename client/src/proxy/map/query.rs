//! The queries that have logic of their own: aggregation, projection, paging and indexes.

use std::borrow::Borrow;

use hazelcast_derive::blocking_api;

use super::{Index, Map};
use crate::cluster::{Call, Incoming, SingleCall};
use crate::error::Result;
use crate::protocol::codec::map as codec;
use crate::protocol::{Data, Response};
use crate::proxy::query::aggregator::Aggregator;
use crate::proxy::query::predicate::{Order, PagingPredicate, Predicate};
use crate::proxy::query::projection::Projection;
use crate::proxy::query::result::{Read, or_null};
use crate::serialization::FromData;

/// The three paging requests differ in their types alone.
macro_rules! page {
    ($map:ident, $paging:ident, $order:ident, $request:ident, $response:ident, $read:ident) => {
        Call::unless_failed(|| {
            let (object, out) = ($map.object(), $map.object().cluster.outgoing());
            let predicate = &$paging.holder(&out, &object.name, Order::$order)?;
            let record = $paging.recorder(object.name.clone(), Order::$order);
            let call =
                out.call(&codec::$request { name: &object.name, predicate }, |reply, values| {
                    let page = codec::$response::decode(reply)?;
                    Ok((values.$read(&page.response)?, page.anchor_data_list))
                });
            Ok(call.to($paging.target(&object.cluster)).and_then(|(items, anchors)| {
                record(anchors);
                Ok(items)
            }))
        })
    };
}

#[blocking_api]
impl<K: Send + 'static, V: Send + 'static> Map<K, V> {
    /// Reduces all entries to one result, on the members.
    pub fn aggregate<R: Send + 'static>(&self, aggregator: impl Borrow<Aggregator<R>>) -> Call<R> {
        let (out, read) = (self.object.cluster.outgoing(), aggregator.borrow().read);
        let request =
            codec::Aggregate { name: self.name(), aggregator: &out.data(aggregator.borrow()) };
        let call = out.invoke(&request).and_then(|reply| or_null(reply.response));
        self.reading(call, read)
    }

    /// Reduces the entries that match `predicate` to one result, on the members.
    pub fn aggregate_where<R: Send + 'static>(
        &self,
        predicate: impl Borrow<Predicate>,
        aggregator: impl Borrow<Aggregator<R>>,
    ) -> Call<R> {
        let (cluster, predicate) = (&self.object.cluster, predicate.borrow());
        let (out, read) = (cluster.outgoing(), aggregator.borrow().read);
        let call = out.invoke(&codec::AggregateWithPredicate {
            name: self.name(),
            aggregator: &out.data(aggregator.borrow()),
            predicate: &out.data(predicate),
        });
        let call = call.to(predicate.target(cluster)).and_then(|reply| or_null(reply.response));
        self.reading(call, read)
    }

    /// A part of each entry, in no order.
    pub fn project<R: Send + 'static>(
        &self,
        projection: impl Borrow<Projection<R>>,
    ) -> Call<Vec<R>> {
        let (out, read) = (self.object.cluster.outgoing(), projection.borrow().read);
        let request =
            codec::Project { name: self.name(), projection: &out.data(projection.borrow()) };
        let call = out.invoke(&request);
        self.reading(call, move |reply, values| read_each(&reply.response, read, values))
    }

    /// A part of each entry that matches `predicate`, in no order.
    pub fn project_where<R: Send + 'static>(
        &self,
        predicate: impl Borrow<Predicate>,
        projection: impl Borrow<Projection<R>>,
    ) -> Call<Vec<R>> {
        let (cluster, predicate) = (&self.object.cluster, predicate.borrow());
        let (out, read) = (cluster.outgoing(), projection.borrow().read);
        let call = out.invoke(&codec::ProjectWithPredicate {
            name: self.name(),
            projection: &out.data(projection.borrow()),
            predicate: &out.data(predicate),
        });
        let call = call.to(predicate.target(cluster));
        self.reading(call, move |reply, values| read_each(&reply.response, read, values))
    }

    /// The keys on the current page. Without a comparator, they must be `Comparable` in Java.
    pub fn keys_page(&self, paging: &PagingPredicate) -> Call<Vec<K>>
    where
        K: FromData,
    {
        page!(
            self,
            paging,
            Keys,
            KeySetWithPagingPredicate,
            KeySetWithPagingPredicateResponse,
            list
        )
    }

    /// The values on the current page. Without a comparator, they must be `Comparable` in Java.
    pub fn values_page(&self, paging: &PagingPredicate) -> Call<Vec<V>>
    where
        V: FromData,
    {
        page!(
            self,
            paging,
            Values,
            ValuesWithPagingPredicate,
            ValuesWithPagingPredicateResponse,
            list
        )
    }

    /// The entries on the current page. Without a comparator, they are in the order of their keys.
    pub fn entries_page(&self, paging: &PagingPredicate) -> Call<Vec<(K, V)>>
    where
        K: FromData,
        V: FromData,
    {
        page!(
            self,
            paging,
            Entries,
            EntriesWithPagingPredicate,
            EntriesWithPagingPredicateResponse,
            entries
        )
    }

    /// Adds an index, and fills it from the entries that are there. Adding it again does nothing.
    pub fn add_index(&self, index: impl Borrow<Index>) -> Call<()> {
        Call::unless_failed(|| {
            let (name, index_config) = (self.name(), &index.borrow().normalized(self.name())?);
            Ok(self.object.cluster.send(&codec::AddIndex { name, index_config }))
        })
    }

    /// Deserializes the result of `call`, by a rule that is known only at run time.
    pub(super) fn reading<T: Send + Sync + 'static, R: Send + 'static>(
        &self,
        call: SingleCall<T>,
        read: impl Fn(&T, Incoming<'_>) -> Result<R> + Send + Sync + 'static,
    ) -> Call<R> {
        let cluster = self.object.cluster.clone();
        Call::composite(async move {
            let reply = call.await?;
            cluster.read(|values| read(&reply, values)).await
        })
    }
}

fn read_each<R>(results: &[Option<Data>], read: Read<R>, values: Incoming<'_>) -> Result<Vec<R>> {
    results.iter().map(|result| read(&or_null(result.clone())?, values)).collect()
}
