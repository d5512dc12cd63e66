//! A statement and its options.

use std::collections::HashSet;
use std::time::Duration;

use super::lists::{self, List};
use super::parameter::Parameter;
use super::submission::Submission;
use super::{Rows, Sql, redaction};
use crate::cluster::telemetry::{self, Observed};
use crate::cluster::{Call, ResubmissionMode};
use crate::error::{Error, Result};
use crate::proxy::calls::{Deferred, call_with_options};
use crate::serialization::ToData;

const DEFAULT_PAGE_SIZE: usize = 4096;
/// A member reserves room for a whole page before it has any row.
const MAX_PAGE_SIZE: usize = 1 << 20;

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
    resubmission: ResubmissionMode,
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
            statement.parameters.push(statement.parameter(&value));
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
            // With an index, members of 5.3 give a row once for each equal item.
            let mut seen = HashSet::new();
            for item in items {
                let parameter = statement.parameter(&item);
                if parameter.as_ref().map_or(true, |it| seen.insert(it.value.data().clone())) {
                    statement.parameters.push(parameter);
                }
            }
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
        let observation = std::mem::take(self.observation());
        let mut both = Call::composite(async move { next(self.await?).await });
        *both.observation() = observation;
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

    /// Whether this statement is run again after a failure of the cluster, in place of the
    /// [client's setting](crate::ClientBuilder::sql_resubmission).
    pub fn resubmission(mut self, mode: ResubmissionMode) -> Self {
        self.call.set(|statement| statement.resubmission = mode);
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
            resubmission: sql.cluster.options().structures.sql_resubmission,
        }
    }

    fn parameter(&self, value: &impl ToData) -> Result<Parameter> {
        let number = self.places + 1;
        Parameter::new(&self.sql.cluster, self.places, value)
            .map_err(|error| error.context(format_args!("parameter {number}")))
    }

    pub(super) async fn run(mut self) -> Result<Rows> {
        telemetry::note_query(|| redaction::without_literals(&self.text));
        let page_size = self.page_size.unwrap_or(DEFAULT_PAGE_SIZE);
        if !(1..=MAX_PAGE_SIZE).contains(&page_size) {
            return Err(Error::invalid_argument(format_args!(
                "page_size must be from 1 to {MAX_PAGE_SIZE}, not {page_size}"
            )));
        }
        let parameters = self.parameters.drain(..).collect::<Result<Vec<_>>>()?;
        if !self.lists.is_empty() {
            self.text = lists::expand(&self.text, &self.lists)?;
        }
        let Self { sql, text, expected, schema, time_limit, resubmission, .. } = self;
        let page_size = page_size as i32;
        Submission { sql, text, expected, parameters, schema, page_size, time_limit, resubmission }
            .run()
            .await
    }
}
