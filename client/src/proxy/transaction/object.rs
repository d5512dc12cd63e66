//! What every transactional handle has: its structure, and the transaction that it belongs to.

use std::sync::Arc;

use super::session::{OnDecodeError, Session};
use super::{Transaction, TransactionalMap, TransactionalMultiMap};
use crate::cluster::{Call, SingleCall};
use crate::proxy::near_cache::NearCaches;
use crate::proxy::object::Object;
use crate::serialization::ToData;

/// The services that are not a queue, a list or a set.
const MAP_SERVICES: [&str; 2] =
    [TransactionalMap::<(), ()>::SERVICE, TransactionalMultiMap::<(), ()>::SERVICE];

#[derive(Clone)]
pub(crate) struct TransactionalObject {
    pub(crate) object: Object,
    pub(crate) session: Arc<Session>,
    near_caches: Arc<NearCaches>,
}

impl TransactionalObject {
    pub(crate) fn new(
        Transaction { cluster, near_caches, session }: &Transaction,
        service: &'static str,
        name: &str,
    ) -> Self {
        Self {
            object: Object { cluster: cluster.clone(), name: name.into(), service },
            session: Arc::clone(&session.0),
            near_caches: Arc::clone(near_caches),
        }
    }

    /// Runs `call` on the transaction's member, after the transaction's earlier calls.
    pub(crate) fn invoke<T: Send + 'static>(&self, call: SingleCall<T>) -> Call<T> {
        self.invoke_with(call, OnDecodeError::Continue)
    }

    pub(super) fn invoke_with<T: Send + 'static>(
        &self,
        call: SingleCall<T>,
        on_decode_error: OnDecodeError,
    ) -> Call<T> {
        Call::unless_failed(|| {
            Object::check_name(&self.object.name)?;
            if !MAP_SERVICES.contains(&self.object.service) {
                self.session.register_collection(&self.object)?;
            }
            Ok(Call::composite(Arc::clone(&self.session).run(call, on_decode_error)))
        })
    }
}

impl<K, V> TransactionalMap<K, V> {
    /// The lock owner for a write to `key`, which the commit will drop from the Near Cache.
    pub(crate) fn owner_for_write(&self, key: &(impl ToData + ?Sized)) -> i64 {
        let TransactionalObject { object, session, near_caches } = &self.txn;
        if let Some(cache) = near_caches.find(&object.name)
            && let Ok(key) = object.cluster.outgoing().to_data(key)
        {
            session.invalidate_on_commit(cache, key);
        }
        session.owner()
    }
}
