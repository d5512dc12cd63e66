//! When the entries of a cache expire, and the calls that can say so.

use std::time::Duration;

use super::java_stream;
use crate::cluster::{Call, SingleCall};
use crate::error::Result;
use crate::protocol::Data;
use crate::proxy::calls::{Deferred, call_with_options};
use crate::proxy::option_fields::{ExpiryCallFields, LastField};

/// One of JCache's standard policies, which say from which calls an entry's time is counted.
///
/// Times are rounded up to milliseconds. As in Java, [`Duration::ZERO`] makes an entry expire at
/// once. A call that a policy does not count leaves the entry's time as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExpiryPolicy {
    /// An entry expires this long after it was created.
    Created(Duration),
    /// An entry expires this long after it was created or last updated.
    Modified(Duration),
    /// An entry expires this long after it was created or last read.
    Accessed(Duration),
    /// An entry expires this long after it was created, last updated or last read.
    Touched(Duration),
    /// A new entry never expires.
    Eternal,
}

/// A [`Call`] on a cache that can be given an expiry policy in place of the cache's own.
///
/// ```no_run
/// # async fn example(tokens: hazelcast::Cache<String, i64>) -> hazelcast::Result<()> {
/// use hazelcast::jcache::ExpiryPolicy;
///
/// let minute = std::time::Duration::from_secs(60);
/// tokens.put("f3a9", &7).expiry(ExpiryPolicy::Modified(minute)).await?;
/// # Ok(()) }
/// ```
#[must_use = "a call sends nothing until it is awaited"]
pub struct ExpiryCall<T> {
    call: Deferred<T, (Request<T>, Option<ExpiryPolicy>)>,
}

#[allow(clippy::large_enum_variant, reason = "the common case must not allocate")]
enum Request<T> {
    Single(SingleCall<T>),
    Composite(Box<dyn FnOnce(Option<Data>) -> Call<T> + Send>),
}

call_with_options!(ExpiryCall<T> => T);

impl<T: Send + 'static> ExpiryCall<T> {
    pub(crate) fn new(
        call: SingleCall<T>,
        ExpiryCallFields { expiry_policy: LastField }: &ExpiryCallFields,
    ) -> Self {
        Self::from_request(Request::Single(call))
    }

    /// The call that `start` makes once the serialized policy is known.
    pub(super) fn with_policy(
        start: impl FnOnce(Option<Data>) -> Call<T> + Send + 'static,
    ) -> Self {
        Self::from_request(Request::Composite(Box::new(start)))
    }

    fn from_request(request: Request<T>) -> Self {
        let start = |(request, policy)| Call::unless_failed(|| Self::start(request, policy));
        Self { call: Deferred::new((request, None), start) }
    }

    fn start(request: Request<T>, policy: Option<ExpiryPolicy>) -> Result<Call<T>> {
        Ok(match (request, policy.map(java_stream::policy).transpose()?) {
            (Request::Single(call), None) => call.into(),
            (Request::Single(call), Some(policy)) => call.with_last_field(&policy).into(),
            (Request::Composite(start), policy) => start(policy),
        })
    }

    /// Has `policy` decide what this call does to its entries' times. Later calls are not affected.
    #[doc(alias = "ttl")]
    pub fn expiry(mut self, policy: ExpiryPolicy) -> Self {
        self.call.set(|(_, chosen)| *chosen = Some(policy));
        self
    }
}
