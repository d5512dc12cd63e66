//! A user's async function that gives a secret for each connection.

use std::error::Error as StdError;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use crate::error::{Error, ErrorKind, Result};

type Provided<T> = Result<T, Box<dyn StdError + Send + Sync>>;

pub(crate) struct Provider<T>(Arc<dyn Fn() -> BoxFuture<'static, Provided<T>> + Send + Sync>);

impl<T> Provider<T> {
    pub(crate) fn new<F>(provide: impl Fn() -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Provided<T>> + Send + 'static,
    {
        Self(Arc::new(move || Box::pin(provide())))
    }

    /// A failure is of the kind that the client tries again. A panic would end the client's task.
    pub(crate) async fn get(&self, what: &str) -> Result<T> {
        let failed = |cause: &dyn fmt::Display| {
            Error::new(ErrorKind::Connection, format_args!("the {what} provider failed: {cause}"))
        };
        match AssertUnwindSafe(async { (self.0)().await }).catch_unwind().await {
            Ok(result) => result.map_err(|cause| failed(&cause)),
            Err(_) => Err(failed(&"it panicked")),
        }
    }
}

impl<T> Clone for Provider<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> fmt::Debug for Provider<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Provider")
    }
}
