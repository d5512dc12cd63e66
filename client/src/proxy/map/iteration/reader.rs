//! Deserializing a stream's items one at a time, as they are asked for.

use std::sync::Arc;
use std::task::{Context, Poll, ready};

use futures_util::FutureExt;

use crate::cluster::{Call, Cluster, Incoming};
use crate::error::{ErrorKind, Result};

pub(super) type ReadRow<R, T> = Arc<dyn Fn(&R, Incoming<'_>) -> Result<T> + Send + Sync>;

/// Reads a `T` out of a row `R`, and waits only if a Compact schema is missing.
pub(super) struct Reader<R, T> {
    read: ReadRow<R, T>,
    waiting: Option<Call<T>>,
}

impl<R: Clone + Send + Sync + 'static, T: Send + 'static> Reader<R, T> {
    pub(super) fn new(
        read: impl Fn(&R, Incoming<'_>) -> Result<T> + Send + Sync + 'static,
    ) -> Self {
        Self { read: Arc::new(read), waiting: None }
    }

    pub(super) fn and_then<U: Send + 'static>(
        self,
        convert: impl Fn(T) -> Result<U> + Send + Sync + 'static,
    ) -> Reader<R, U> {
        let read = self.read;
        Reader::new(move |row, values| convert(read(row, values)?))
    }

    /// Forgets a row that was being read.
    pub(super) fn reset(&mut self) {
        self.waiting = None;
    }

    /// Must get the same row until it is ready. The inner error is the row's own, and the outer one
    /// is a failure to fetch its schema, after which the row is still unread.
    pub(super) fn poll(
        &mut self,
        cx: &mut Context<'_>,
        cluster: &Cluster,
        row: &R,
    ) -> Poll<Result<Result<T>>> {
        if self.waiting.is_none()
            && let Some(item) = cluster.read_now(|values| (self.read)(row, values))
        {
            return Poll::Ready(Ok(item));
        }
        let waiting = self.waiting.get_or_insert_with(|| {
            let (cluster, read, row) = (cluster.clone(), Arc::clone(&self.read), row.clone());
            Call::composite(async move { cluster.read(|values| read(&row, values)).await })
        });
        let item = ready!(waiting.poll_unpin(cx));
        self.waiting = None;
        Poll::Ready(match item {
            Err(error) if error.kind() != ErrorKind::Serialization => Err(error),
            item => Ok(item),
        })
    }
}
