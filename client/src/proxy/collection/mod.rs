//! [`Queue`], [`List`] and [`Set`], and the types of their events.

mod events;
mod queue;

use std::borrow::Borrow;
use std::sync::{Arc, OnceLock};

use hazelcast_derive::blocking_api;

use self::events::item_events;
pub use self::events::{ItemEvent, ItemEventKind, ItemSubscribeCall};
use self::queue::AbandonedPolls;
use super::arguments;
use super::structure::{generated_methods, structure};
use crate::cluster::{Call, SingleCall};
use crate::error::ErrorKind;
use crate::protocol::codec::errors;
use crate::protocol::codec::list::AddAllWithIndex;
use crate::serialization::ToData;

structure! {
    /// A first-in, first-out queue in one partition, where each item goes to one taker. Cheap to clone.
    ///
    /// Items are compared in serialized form. The members' `max-size` bounds it.
    Queue<T> { abandoned: OnceLock<Arc<AbandonedPolls>> }
    "hz:impl:queueService"
}
generated_methods!(queue as queue_methods);
item_events!(Queue, queue);

structure! {
    /// An ordered list in one partition. Cheap to clone.
    ///
    /// Items are compared in serialized form.
    List<T> {}
    "hz:impl:listService"
}
generated_methods!(list);
item_events!(List, list);

structure! {
    /// A set in one partition. Cheap to clone.
    ///
    /// Items are compared in serialized form.
    Set<T> {}
    "hz:impl:setService"
}
generated_methods!(set);
item_events!(Set, set);

#[blocking_api]
impl<T: Send + 'static> List<T> {
    /// Inserts `item` before `index`, and tells whether the list had room for it.
    ///
    /// # Errors
    /// [`ErrorKind::IndexOutOfRange`] if `index` is greater than the size.
    pub fn add_at<Q>(&self, index: usize, item: &Q) -> Call<bool>
    where
        T: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        // The message for a single item does not tell when a full list drops it.
        let out = self.object.cluster.outgoing();
        Call::unless_failed(|| {
            let (index, value_list) = (arguments::index(index), &out.list([item])?);
            let call = out.invoke(&AddAllWithIndex { name: self.name(), index, value_list });
            Ok(call.to(self.object.home()).and_then(|added| Ok(added.response)))
        })
    }

    /// A member takes a start past the end for a range that runs backwards.
    fn start_out_of_range(&self, call: SingleCall<Vec<T>>) -> Call<Vec<T>> {
        Call::composite(async {
            call.await.map_err(|error| match error.code() {
                Some(errors::ILLEGAL_ARGUMENT) => error.with_kind(ErrorKind::IndexOutOfRange),
                _ => error,
            })
        })
    }

    fn none_past_the_end(&self, call: SingleCall<Option<T>>) -> Call<Option<T>> {
        Call::composite(async {
            match call.await {
                Err(error) if error.kind() == ErrorKind::IndexOutOfRange => Ok(None),
                result => result,
            }
        })
    }
}
