//! For each call type in the `calls` of a definition, the request fields that its options set.
//! Generated methods fill these by name.

use crate::cluster::LateField;

pub(crate) struct PutCallFields {
    pub(crate) ttl: LateField,
}

pub(crate) struct TryCallFields {
    pub(crate) timeout: LateField,
}

pub(crate) struct WriteCallFields {
    pub(crate) ttl: LateField,
    pub(crate) max_idle: LateField,
}

/// The nullable `Data` that ends a request.
#[cfg(feature = "jcache")]
pub(crate) struct LastField;

#[cfg(feature = "jcache")]
pub(crate) struct ExpiryCallFields {
    pub(crate) expiry_policy: LastField,
}
