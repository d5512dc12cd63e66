//! The stream of a statement's rows.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};
use futures_util::FutureExt;
use futures_util::future::{BoxFuture, MaybeDone};
use hazelcast_derive::blocking_api;

use super::cursor::Cursor;
use super::row::Page;
use super::{Column, Row};
use crate::error::Result;
use crate::protocol::codec::sql_page::SqlPage;

/// A page, and the fetch of the one after it.
struct FetchedPage(Arc<Page>, Option<Fetch>);

/// It owns the cursor, and sends nothing until it is polled.
type Fetch = BoxFuture<'static, Result<FetchedPage>>;

/// The rows of a statement, as a stream that fetches pages as it is read.
///
/// It ends after its last row or its first error. Dropping it closes the query on the member.
///
/// # Cancel safety
/// A dropped `next()` loses no row.
#[must_use = "dropping the rows closes their query"]
pub struct Rows {
    columns: Arc<[Column]>,
    update_count: Option<u64>,
    is_endless: bool,
    page: Option<Arc<Page>>,
    position: usize,
    next: Option<MaybeDone<Fetch>>,
}

#[blocking_api]
impl Rows {
    pub(super) async fn new(
        cursor: Cursor,
        columns: Arc<[Column]>,
        first: Option<SqlPage>,
        update_count: Option<u64>,
        is_endless: bool,
    ) -> Result<Self> {
        let mut rows =
            Self { columns, update_count, is_endless, page: None, position: 0, next: None };
        if let Some(first) = first {
            let page = Page::new(&cursor.cluster, Arc::clone(&rows.columns), first).await?;
            rows.set_page(FetchedPage::new(page, cursor));
        }
        Ok(rows)
    }

    /// The columns of every row; none if the statement has no rows.
    #[blocking_api(plain)]
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// For a statement that has no rows, what [`Sql::execute`](crate::sql::Sql::execute) gives.
    pub fn update_count(&self) -> Option<u64> {
        self.update_count
    }

    /// Whether the query reads a stream, and so has no last row.
    pub fn is_endless(&self) -> bool {
        self.is_endless
    }

    /// The next row, if it is on the page that has been fetched.
    pub(super) fn peek(&self) -> Option<Row> {
        self.page.as_ref()?.row(self.position)
    }

    fn set_page(&mut self, FetchedPage(page, next): FetchedPage) {
        (self.page, self.position, self.next) = (Some(page), 0, next.map(MaybeDone::Future));
    }
}

impl FetchedPage {
    fn new(page: Page, mut cursor: Cursor) -> Self {
        let columns = Arc::clone(&page.columns);
        let next = cursor.is_open().then(|| {
            Box::pin(async move {
                let cells = cursor.fetch().await?;
                Ok(Self::new(Page::new(&cursor.cluster, columns, cells).await?, cursor))
            }) as Fetch
        });
        Self(Arc::new(page), next)
    }
}

impl Stream for Rows {
    type Item = Result<Row>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Row>>> {
        let rows = self.get_mut();
        loop {
            if let Some(row) = rows.peek() {
                // The member fills the next page while this one is read. An endless query's fetch
                // can hold one of the member's threads for good, so it waits until it is needed.
                if let (0, false, Some(next)) = (rows.position, rows.is_endless, &mut rows.next) {
                    let _ = next.poll_unpin(cx);
                }
                rows.position += 1;
                return Poll::Ready(Some(Ok(row)));
            }
            rows.page = None;
            if let Some(next) = &mut rows.next {
                ready!(next.poll_unpin(cx));
            }
            match rows.next.take().and_then(|mut next| Pin::new(&mut next).take_output()) {
                Some(page) => rows.set_page(page?),
                None => return Poll::Ready(None),
            }
        }
    }
}

crate::cluster::stream_next!(Rows => Row);

impl FusedStream for Rows {
    fn is_terminated(&self) -> bool {
        self.page.is_none() && self.next.is_none()
    }
}

impl fmt::Debug for Rows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows").field("columns", &self.columns).finish_non_exhaustive()
    }
}
