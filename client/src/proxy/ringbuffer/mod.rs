//! [`Ringbuffer`], and the types of its reads.

mod read;
mod subscriber;

use hazelcast_derive::blocking_api;

#[cfg(feature = "config-file")]
pub(crate) use self::read::MAX_COUNT as MAX_READ_COUNT;
pub use self::read::{Batch, ReadCall};
pub use self::subscriber::RingSubscribeCall;
pub use super::exports::root::Ringbuffer;
use crate::serialization::FromData;

/// What a member does with an item for which it has no room.
pub(super) const OVERWRITE: i32 = 0;
pub(super) const FAIL: i32 = 1;

#[blocking_api]
impl<T: FromData + Send + 'static> Ringbuffer<T> {
    /// Reads up to `max_count` items from the sequence `start` on, or from the oldest if that one
    /// is gone. It gives what is there, unless told to wait for [`at_least`](ReadCall::at_least) some.
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) if `start` is negative, or
    /// `max_count` is not from 1 to 1,000.
    #[blocking_api(output = Batch<T>)]
    pub fn read_many(&self, start: i64, max_count: usize) -> ReadCall<T> {
        ReadCall::new(&self.object, start, max_count)
    }

    /// Streams the items that are added from now on, each with its sequence.
    #[blocking_api(wrap, output = Subscription<(i64, T)>)]
    pub fn subscribe(&self) -> RingSubscribeCall<(i64, T)> {
        RingSubscribeCall::new(&self.object, |sequence, item, values| {
            Ok((sequence, values.value(item)?))
        })
    }
}
