//! What the generated queries do with their replies: aggregation, projection and paging.

use super::Map;
use crate::cluster::{Call, Incoming, SingleCall};
use crate::error::Result;
use crate::protocol::Data;
use crate::protocol::codec::types::AnchorDataListHolder;
use crate::proxy::query::aggregator::Aggregator;
use crate::proxy::query::predicate::{IterationType, PagingPredicate};
use crate::proxy::query::projection::Projection;
use crate::proxy::query::result::or_null;

impl<K, V> Map<K, V> {
    pub(crate) fn read_aggregate<R: Send + 'static>(
        &self,
        call: SingleCall<Option<Data>>,
        aggregator: &Aggregator<R>,
    ) -> Call<R> {
        self.deserialize_with(call.and_then(or_null), aggregator.read)
    }

    pub(crate) fn read_projections<R: Send + 'static>(
        &self,
        call: SingleCall<Vec<Option<Data>>>,
        projection: &Projection<R>,
    ) -> Call<Vec<R>> {
        let read = projection.read;
        self.deserialize_with(call, move |results, values| {
            results.iter().map(|result| read(&or_null(result.clone())?, values)).collect()
        })
    }

    /// Routes the request for a page, and gives the anchors in its reply to `paging`.
    pub(crate) fn fetch_page<T: Send + 'static>(
        &self,
        call: SingleCall<(Vec<T>, AnchorDataListHolder)>,
        paging: &PagingPredicate,
        iteration_type: IterationType,
    ) -> Call<Vec<T>> {
        let update_anchors = paging.anchor_updater(self.object.name.clone(), iteration_type);
        let call = call.to(paging.target(&self.object.cluster)).and_then(|(items, anchors)| {
            update_anchors(anchors);
            Ok(items)
        });
        call.into()
    }

    /// Deserializes the result of `call`, by a rule that is known only at run time.
    pub(super) fn deserialize_with<T: Send + Sync + 'static, R: Send + 'static>(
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
