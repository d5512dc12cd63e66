//! [`Queue`], [`List`] and [`Set`], and the types of their events.

mod events;
mod queue;

pub use self::events::{ItemEvent, ItemEventKind, ItemSubscribeCall};
pub(crate) use self::queue::AbandonedPolls;
pub use super::exports::root::{List, Queue, Set};
use crate::cluster::{Call, SingleCall};
use crate::error::ErrorKind;
use crate::protocol::codec::errors;

/// The hooks of protocol-defs/List.yaml.
impl<T: Send + 'static> List<T> {
    /// A member takes a start past the end for a range that runs backwards.
    pub(crate) fn start_out_of_range(&self, call: SingleCall<Vec<T>>) -> Call<Vec<T>> {
        Call::composite(async {
            call.await.map_err(|error| match error.code() {
                Some(errors::ILLEGAL_ARGUMENT) => error.with_kind(ErrorKind::IndexOutOfRange),
                _ => error,
            })
        })
    }

    pub(crate) fn none_past_the_end(&self, call: SingleCall<Option<T>>) -> Call<Option<T>> {
        Call::composite(async {
            match call.await {
                Err(error) if error.kind() == ErrorKind::IndexOutOfRange => Ok(None),
                result => result,
            }
        })
    }
}
