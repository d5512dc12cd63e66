//! A query's rows all at once, or its first.

use hazelcast_derive::blocking_api;

use super::{FromRow, Rows, SqlCall};
use crate::cluster::Call;
use crate::error::{Error, ErrorKind, Result};

/// One more than is needed, so that a query of one row ends with its first page.
const PAGE_FOR_ONE_ROW: usize = 2;

impl SqlCall<Rows> {
    /// Runs the query, and reads all its rows. A [`timeout`](Self::timeout) covers every page.
    ///
    /// ```no_run
    /// # async fn example(sql: hazelcast::sql::Sql) -> hazelcast::Result<()> {
    /// let query = sql.query("SELECT name, age FROM staff WHERE age > ?").bind(40);
    /// let seniors: Vec<(String, i32)> = query.fetch_all().await?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// As [`Rows::fetch_all`].
    pub fn fetch_all<T: FromRow + Send + 'static>(self) -> Call<Vec<T>> {
        self.then(Rows::fetch_all)
    }

    /// Runs the query, reads its first row, and closes it.
    ///
    /// # Errors
    /// As [`Rows::fetch_one`].
    pub fn fetch_one<T: FromRow + Send + 'static>(self) -> Call<T> {
        self.default_page_size(PAGE_FOR_ONE_ROW).then(Rows::fetch_one)
    }

    /// Runs the query, reads its first row if it has any, and closes it.
    ///
    /// # Errors
    /// As [`Rows::fetch_optional`].
    pub fn fetch_optional<T: FromRow + Send + 'static>(self) -> Call<Option<T>> {
        self.default_page_size(PAGE_FOR_ONE_ROW).then(Rows::fetch_optional)
    }
}

#[blocking_api]
impl Rows {
    /// Reads all the rows that are left.
    ///
    /// # Errors
    /// [`InvalidArgument`](ErrorKind::InvalidArgument) if the query [is endless](Self::is_endless).
    /// Otherwise the first error of the query, or of [`Row::to`](super::Row::to).
    #[blocking_api(waits)]
    pub fn fetch_all<T: FromRow + Send + 'static>(mut self) -> Call<Vec<T>> {
        Call::composite(async move {
            self.check_finite()?;
            let (mut all, mut restarts) = (Vec::new(), self.restarts);
            let has_every_row = !self.has_given_rows;
            loop {
                let row = self.next().await;
                // The caller has seen no row yet, so a resubmitted query need not repeat any.
                if has_every_row {
                    self.has_given_rows = false;
                    if std::mem::replace(&mut restarts, self.restarts) != self.restarts {
                        all.clear();
                    }
                }
                let Some(row) = row else { return Ok(all) };
                all.push(
                    row?.to().map_err(|error| error.context(format_args!("row {}", all.len())))?,
                );
            }
        })
    }

    /// Reads the next row, and closes the query.
    ///
    /// # Errors
    /// [`RowNotFound`](ErrorKind::RowNotFound) if there is none, and as [`Self::fetch_all`].
    #[blocking_api(waits)]
    pub fn fetch_one<T: FromRow + Send + 'static>(self) -> Call<T> {
        let no_row = || Error::new(ErrorKind::RowNotFound, "the query gave no row");
        Call::composite(async move { self.fetch_optional().await?.ok_or_else(no_row) })
    }

    /// Reads the next row if there is one, and closes the query.
    ///
    /// # Errors
    /// As [`Self::fetch_all`].
    #[blocking_api(waits)]
    pub fn fetch_optional<T: FromRow + Send + 'static>(mut self) -> Call<Option<T>> {
        Call::composite(async move {
            self.check_finite()?;
            // Reading from the stream would also ask for the page after this one.
            let row = match self.peek() {
                Some(row) => Some(row),
                None => self.next().await.transpose()?,
            };
            row.map(|row| row.to()).transpose()
        })
    }

    fn check_finite(&self) -> Result<()> {
        if self.is_endless() {
            return Err(Error::invalid_argument(
                "the query is endless, so it cannot be fetched; read its rows as a stream",
            ));
        }
        Ok(())
    }
}
