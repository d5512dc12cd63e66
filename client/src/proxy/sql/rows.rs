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
use super::submission::Submission;
use super::{Column, Row};
use crate::error::{Error, ErrorKind, Result};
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
#[doc(alias = "SqlResult")]
#[must_use = "dropping the rows closes their query"]
pub struct Rows {
    columns: Arc<[Column]>,
    update_count: Option<u64>,
    is_endless: bool,
    page: Option<Arc<Page>>,
    position: usize,
    next: Option<MaybeDone<Fetch>>,
    /// The statement, while it may have to run again.
    submission: Option<Box<Submission>>,
    resubmission: Option<BoxFuture<'static, Result<Self>>>,
    /// Whether a row has gone to a reader who cannot take it back.
    pub(super) has_given_rows: bool,
    /// How often the rows have started again.
    pub(super) restarts: u64,
}

crate::cluster::telemetry::subject!(Rows, |rows| rows.page.as_ref().map(|page| &page.cluster));

#[blocking_api]
impl Rows {
    pub(super) async fn new(
        cursor: Cursor,
        columns: Arc<[Column]>,
        first: Option<SqlPage>,
        update_count: Option<u64>,
        is_endless: bool,
    ) -> Result<Self> {
        let mut rows = Self {
            columns,
            update_count,
            is_endless,
            page: None,
            position: 0,
            next: None,
            submission: None,
            resubmission: None,
            has_given_rows: false,
            restarts: 0,
        };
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

    pub(super) fn set_submission(&mut self, submission: Submission) {
        self.submission = self.next.is_some().then(|| Box::new(submission));
    }

    /// Starts to run the statement again, or gives `error` back.
    fn resubmit(&mut self, error: Error) -> Result<()> {
        match self.submission.take() {
            Some(submission) if submission.may_resubmit(&error, self.has_given_rows) => {
                self.resubmission = Some(Box::pin(submission.resubmit(error)));
                Ok(())
            }
            _ => Err(error),
        }
    }

    fn restart(&mut self, rows: Self) -> Result<()> {
        if rows.columns != self.columns {
            return Err(Error::new(
                ErrorKind::Sql,
                "the query has other columns since it was resubmitted",
            ));
        }
        *self = Self { has_given_rows: self.has_given_rows, restarts: self.restarts + 1, ..rows };
        Ok(())
    }

    fn set_page(&mut self, FetchedPage(page, next): FetchedPage) {
        (self.page, self.position, self.next) = (Some(page), 0, next.map(MaybeDone::Future));
        self.submission.take_if(|_| self.next.is_none());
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
                rows.has_given_rows = true;
                return Poll::Ready(Some(Ok(row)));
            }
            rows.page = None;
            if let Some(resubmission) = &mut rows.resubmission {
                let result = ready!(resubmission.poll_unpin(cx));
                rows.resubmission = None;
                rows.restart(result?)?;
                continue;
            }
            if let Some(next) = &mut rows.next {
                ready!(next.poll_unpin(cx));
            }
            match rows.next.take().and_then(|mut next| Pin::new(&mut next).take_output()) {
                Some(Ok(page)) => rows.set_page(page),
                Some(Err(error)) => rows.resubmit(error)?,
                None => return Poll::Ready(None),
            }
        }
    }
}

crate::cluster::stream_next!(Rows => Row);

impl FusedStream for Rows {
    fn is_terminated(&self) -> bool {
        self.page.is_none() && self.next.is_none() && self.resubmission.is_none()
    }
}

impl fmt::Debug for Rows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows").field("columns", &self.columns).finish_non_exhaustive()
    }
}
