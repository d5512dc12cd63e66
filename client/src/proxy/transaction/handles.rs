//! The structures as a transaction sees them. Their methods are the `proxy:` blocks of
//! protocol-defs/Transactional*.yaml.

use std::marker::PhantomData;
use std::sync::Arc;

use hazelcast_derive::blocking_api;

use super::Transaction;
use super::session::{Session, Unreadable};
use crate::cluster::{Call, SingleCall};
use crate::proxy::PutCall;
use crate::proxy::near_cache::NearCaches;
use crate::proxy::object::{Object, handle};
use crate::proxy::query::predicate::Predicate;
use crate::proxy::structure::generated_methods;
use crate::serialization::ToData;

const MAP: &str = "hz:impl:mapService";
const MULTI_MAP: &str = "hz:impl:multiMapService";

/// What every transactional handle is made of.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) object: Object,
    pub(super) session: Arc<Session>,
    near_caches: Arc<NearCaches>,
}

impl Part {
    fn new(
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

    pub(super) fn in_turn<T: Send + 'static>(
        &self,
        call: SingleCall<T>,
        unreadable: Unreadable,
    ) -> Call<T> {
        Call::unless_failed(|| {
            Object::check_name(&self.object.name)?;
            if !matches!(self.object.service, MAP | MULTI_MAP) {
                self.session.note_collection(&self.object)?;
            }
            Ok(Call::composite(Arc::clone(&self.session).run(call, unreadable)))
        })
    }
}

macro_rules! handles {
    ($(
        $(#[$doc:meta])*
        $method:ident: $name:ident<$($parameter:ident),+> = $service:expr, $file:ident;
    )*) => {$(
        $(#[$doc])*
        ///
        /// Cheap to clone. Its calls fail once its transaction has ended.
        pub struct $name<$($parameter),+> {
            pub(super) part: Part,
            types: PhantomData<fn() -> ($($parameter,)+)>,
        }

        handle!($name<$($parameter),+>);

        impl<$($parameter),+> $name<$($parameter),+> {
            fn object(&self) -> &Object {
                &self.part.object
            }

            fn in_turn<R: Send + 'static>(&self, call: SingleCall<R>) -> Call<R> {
                self.part.in_turn(call, Unreadable::Harmless)
            }
        }

        impl<$($parameter),+> Clone for $name<$($parameter),+> {
            fn clone(&self) -> Self {
                Self { part: self.part.clone(), types: PhantomData }
            }
        }

        #[blocking_api]
        impl Transaction {
            #[doc = concat!("The ", stringify!($method), " called `name`, within this transaction.")]
            #[blocking_api(wrap)]
            pub fn $method<$($parameter),+>(&self, name: &str) -> $name<$($parameter),+> {
                $name { part: Part::new(self, $service, name), types: PhantomData }
            }
        }

        generated_methods!($file);
    )*};
}

handles! {
    /// A map within a [`Transaction`]. A write locks its key until the transaction ends.
    map: TransactionalMap<K, V> = MAP, transactional_map;
    /// A multimap within a [`Transaction`]. A write locks its key until the transaction ends.
    multi_map: TransactionalMultiMap<K, V> = MULTI_MAP, transactional_multi_map;
    /// A queue within a [`Transaction`]. A rollback puts back the items that it took.
    queue: TransactionalQueue<T> = "hz:impl:queueService", transactional_queue;
    /// A list within a [`Transaction`].
    list: TransactionalList<T> = "hz:impl:listService", transactional_list;
    /// A set within a [`Transaction`].
    set: TransactionalSet<T> = "hz:impl:setService", transactional_set;
}

impl<K, V> TransactionalMap<K, V> {
    /// The lock owner for a write to `key`, which the commit will drop from the Near Cache.
    fn writer_of(&self, key: &(impl ToData + ?Sized)) -> i64 {
        let Part { object, session, near_caches } = &self.part;
        if let Some(cache) = near_caches.find(&object.name)
            && let Ok(key) = object.cluster.outgoing().to_data(key)
        {
            session.note_change(cache, key);
        }
        session.owner()
    }
}
