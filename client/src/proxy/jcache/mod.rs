//! [`Cache`], which shares its entries with the cache of that name in Java's JCache (JSR 107) API.
//!
//! Members need `javax.cache:cache-api:1.1.1` on their class path.

mod batch;
mod definition;
mod event;
mod expiry;
mod java_stream;
mod open;

use hazelcast_derive::blocking_api;

pub use self::event::{CacheEvent, CacheEventKind};
pub use self::expiry::{ExpiryCall, ExpiryPolicy};
pub use self::open::OpenCall;
pub use super::exports::root::Cache;
use crate::cluster::{Call, Outgoing, SingleCall};
use crate::error::{Error, Result};
use crate::protocol::Data;
use crate::serialization::{ToData, type_id};

/// The `completionId` of a write that waits for no synchronous listener.
pub(crate) const NO_COMPLETION: i32 = -1;

#[blocking_api]
impl<K, V> Cache<K, V> {
    /// The name that the handle was asked for with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The members' name for the cache: `/hz/`, its manager's URI and class loader, and its name.
    #[doc(alias = "getPrefixedName")]
    pub fn prefixed_name(&self) -> &str {
        &self.object.name
    }

    /// Deletes the cache and its entries from the cluster. Calls on it then fail with
    /// [`Destroyed`](crate::ErrorKind::Destroyed), until a client opens or creates it again.
    #[doc(alias = "destroyCache")]
    pub fn destroy(&self) -> Call<()> {
        self.object.destroy()
    }

    /// For a read that the protocol does not mark as one.
    pub(crate) fn idempotent<T>(&self, call: SingleCall<T>) -> SingleCall<T> {
        call.repeatable(true)
    }
}

/// The value of a conditional write. Members take a null there for no condition at all.
pub(crate) fn condition(out: &Outgoing<'_>, expected: &(impl ToData + ?Sized)) -> Result<Data> {
    let expected = out.to_data(expected)?;
    if expected.type_id() == type_id::NULL {
        return Err(Error::invalid_argument("the expected value is null, which no entry has"));
    }
    Ok(expected)
}
