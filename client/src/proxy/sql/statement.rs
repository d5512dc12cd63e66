//! A statement, from its options to its first page.

use std::time::Duration;

use tokio::time::Instant;

use super::cursor::Cursor;
use super::lists::{self, List};
use super::parameter::{Parameter, switch_refused};
use super::{Column, Rows, Sql};
use crate::cluster::{Call, Target};
use crate::error::{Error, Result};
use crate::protocol::codec::sql::Execute;
use crate::proxy::arguments::millis;
use crate::proxy::calls::{Deferred, call_with_options};
use crate::serialization::ToData;

const DEFAULT_PAGE_SIZE: usize = 4096;
/// A member reserves room for a whole page before it has any row.
const MAX_PAGE_SIZE: usize = 1 << 20;
/// Leaves the time limit to the members' config.
const NO_LIMIT_SET: i64 = -1;

/// What a member checks before it runs a statement.
#[derive(Clone, Copy)]
pub(super) enum ExpectedResultType {
    Anything = 0,
    UpdateCount = 2,
}

pub(super) struct Statement {
    sql: Sql,
    text: String,
    expected: ExpectedResultType,
    parameters: Vec<Result<Parameter>>,
    /// How many `?` have been given a value or a list.
    places: usize,
    lists: Vec<List>,
    schema: Option<String>,
    page_size: Option<usize>,
    time_limit: Option<Duration>,
}

/// A [`Call`] that runs an SQL statement.
///
/// It waits for as long as the member works on the statement, unless it is given a
/// [`timeout`](Self::timeout) or a [`time_limit`](Self::time_limit).
#[must_use = "a call sends nothing until it is awaited"]
pub struct SqlCall<T> {
    call: Deferred<T, Statement>,
}

call_with_options!(SqlCall<T> => T);

impl<T: Send + 'static> SqlCall<T> {
    pub(super) fn new(statement: Statement, start: fn(Statement) -> Call<T>) -> Self {
        Self { call: Deferred::new(statement, start) }
    }

    /// Gives the next `?` its value, which travels apart from the text. `None` is `NULL`.
    pub fn bind(mut self, value: impl ToData) -> Self {
        self.call.set(|statement| {
            statement.add_parameter(&value);
            statement.places += 1;
        });
        self
    }

    /// Gives the next `?` a list, which may be empty. The `?` must stand alone in `IN (?)` or
    /// `NOT IN (?)`. The items travel apart from the text.
    ///
    /// ```no_run
    /// # async fn example(sql: hazelcast::sql::Sql, ids: Vec<u64>) -> hazelcast::Result<()> {
    /// sql.execute("DELETE FROM staff WHERE __key IN (?)").bind_list(&ids).await?;
    /// # Ok(()) }
    /// ```
    pub fn bind_list(mut self, items: impl IntoIterator<Item: ToData>) -> Self {
        self.call.set(|statement| {
            let before = statement.parameters.len();
            items.into_iter().for_each(|item| statement.add_parameter(&item));
            let length = statement.parameters.len() - before;
            statement.lists.push(List { place: statement.places, length });
            statement.places += 1;
        });
        self
    }

    /// The schema in which names are looked up first.
    pub fn schema(mut self, schema: &str) -> Self {
        self.call.set(|statement| statement.schema = Some(schema.to_owned()));
        self
    }

    /// The most rows that one fetch brings: from 1 to 1,048,576, and by default 4,096.
    pub fn page_size(mut self, rows: usize) -> Self {
        self.call.set(|statement| statement.page_size = Some(rows));
        self
    }

    pub(super) fn default_page_size(mut self, rows: usize) -> Self {
        self.call.set(|statement| statement.page_size = statement.page_size.or(Some(rows)));
        self
    }

    /// This call and then `next`, both within this call's timeout.
    pub(super) fn then<U: Send + 'static>(mut self, next: fn(T) -> Call<U>) -> Call<U> {
        let timeout = self.call.timeout.take();
        let both = Call::composite(async move { next(self.await?).await });
        match timeout {
            Some(timeout) => both.timeout(timeout),
            None => both,
        }
    }

    /// Has the member end the statement after `limit`, even while its rows are being read.
    /// [`Duration::ZERO`] means never. By default the members' config decides.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.call.set(|statement| statement.time_limit = Some(limit));
        self
    }
}

impl Statement {
    pub(super) fn new(sql: &Sql, text: &str, expected: ExpectedResultType) -> Self {
        Self {
            sql: sql.clone(),
            text: text.to_owned(),
            expected,
            parameters: Vec::new(),
            places: 0,
            lists: Vec::new(),
            schema: None,
            page_size: None,
            time_limit: None,
        }
    }

    fn add_parameter(&mut self, value: &impl ToData) {
        let parameter = Parameter::new(&self.sql.cluster, self.places, value);
        let number = self.places + 1;
        self.parameters
            .push(parameter.map_err(|error| error.context(format_args!("parameter {number}"))));
    }

    pub(super) async fn run(mut self) -> Result<Rows> {
        let page_size = self.page_size.unwrap_or(DEFAULT_PAGE_SIZE);
        if !(1..=MAX_PAGE_SIZE).contains(&page_size) {
            return Err(Error::invalid_argument(format_args!(
                "page_size must be from 1 to {MAX_PAGE_SIZE}, not {page_size}"
            )));
        }
        let mut parameters = self.parameters.drain(..).collect::<Result<Vec<_>>>()?;
        if !self.lists.is_empty() {
            self.text = lists::expand(&self.text, &self.lists)?;
        }
        loop {
            match self.send(&parameters, page_size).await {
                Err(error) if switch_refused(&mut parameters, &error) => {}
                result => return result,
            }
        }
    }

    async fn send(&self, parameters: &[Parameter], page_size: usize) -> Result<Rows> {
        let Sql { cluster, partition_arguments } = &self.sql;
        let text = &self.text;
        let partition_argument = partition_arguments.0.get(text);
        let key = partition_argument.and_then(|index| parameters.get(index)).map(|key| &key.value);
        let preferred = key.map_or(Target::Any, |key| Target::Key(key.data().partition_hash()));
        let coordinator = cluster.coordinator(preferred).await?;
        let limit = self.time_limit.filter(|limit| !limit.is_zero());
        let expires = limit.and_then(|limit| Instant::now().checked_add(limit));
        let mut cursor =
            Cursor::new(cluster, coordinator, page_size as i32, is_read_only(text), expires);

        let execute = {
            let out = cluster.outgoing();
            let values = parameters.iter().map(|bound| Some(out.reuse(&bound.value).clone()));
            out.invoke(&Execute {
                sql: text,
                parameters: &values.collect::<Vec<_>>(),
                timeout_millis: self.time_limit.map_or(NO_LIMIT_SET, millis),
                cursor_buffer_size: page_size as i32,
                schema: self.schema.as_deref(),
                expected_result_type: self.expected as i8,
                query_id: cursor.id(),
                skip_update_statistics: false,
            })
        };
        let response = cursor.route(execute).await?;
        cursor.handle_reply(response.row_page.as_ref(), response.error)?;

        match response.partition_argument_index.and_then(|index| usize::try_from(index).ok()) {
            index if index == partition_argument => {}
            Some(index) => partition_arguments.0.insert(text.clone(), index),
            None => drop(partition_arguments.0.remove(text)),
        }
        let columns = response.row_metadata.into_iter().flatten().map(Column::new);
        let columns = columns.collect::<Result<_>>()?;
        let update_count = u64::try_from(response.update_count).ok();
        let is_endless = response.is_infinite_rows == Some(true);
        Rows::new(cursor, columns, response.row_page, update_count, is_endless).await
    }
}

/// Errs towards `false`, which only makes a failure's kind more cautious.
fn is_read_only(text: &str) -> bool {
    let mut words = text.split(|letter: char| letter.is_whitespace() || letter == '(');
    words.find(|word| !word.is_empty()).is_some_and(|word| {
        ["SELECT", "WITH", "VALUES", "SHOW", "EXPLAIN"]
            .iter()
            .any(|verb| word.eq_ignore_ascii_case(verb))
    })
}
