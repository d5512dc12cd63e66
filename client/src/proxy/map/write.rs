//! The options of a call that stores an entry.

use std::time::Duration;

use crate::cluster::SingleCall;
use crate::error::Result;
use crate::proxy::arguments::millis;
use crate::proxy::calls::{Deferred, Encoded, call_with_options};
use crate::proxy::option_fields::WriteCallFields;

/// A [`Call`](crate::Call) that stores an entry, which can be made to expire.
///
/// Members count both times in whole seconds, and at least one. [`Duration::ZERO`] means never.
/// Without an option, the map's configuration on the members decides.
#[must_use = "a call sends nothing until it is awaited"]
pub struct WriteCall<T> {
    call: Deferred<T, Encoded<T, WriteCallFields>>,
}

call_with_options!(WriteCall<T> => T);

impl<T: Send + 'static> WriteCall<T> {
    pub(crate) fn new(call: SingleCall<T>, fields: &'static WriteCallFields) -> Self {
        Self { call: Deferred::encoded(call, fields) }
    }

    pub(crate) fn unless_failed(prepare: impl FnOnce() -> Result<Self>) -> Self {
        prepare().unwrap_or_else(|error| Self { call: Deferred::failed(error) })
    }

    /// Removes the entry this long after it was last written.
    pub fn ttl(mut self, ttl: Duration) -> Self {
        self.call.set_field(|fields| &fields.ttl, millis(ttl));
        self
    }

    /// Removes the entry this long after it was last read or written.
    pub fn max_idle(mut self, max_idle: Duration) -> Self {
        self.call.set_field(|fields| &fields.max_idle, millis(max_idle));
        self
    }

    pub(crate) fn and_then<U: Send + 'static>(
        self,
        convert: impl FnOnce(T) -> Result<U> + Send + 'static,
    ) -> WriteCall<U> {
        WriteCall { call: self.call.and_then(convert) }
    }
}
