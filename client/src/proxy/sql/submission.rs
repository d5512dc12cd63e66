//! Sending a statement to a member, and again after a failure if its mode allows that.

use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, sleep};
use uuid::Uuid;

use super::cursor::{Cursor, is_cluster_failure};
use super::parameter::{Parameter, switch_refused};
use super::statement::ExpectedResultType;
use super::{Column, Rows, Sql};
use crate::cluster::{ResubmissionMode, Target, telemetry};
use crate::error::{Error, ErrorKind, Result};
use crate::network::Connection;
use crate::protocol::codec::sql::Execute;
use crate::proxy::arguments::millis;

/// Leaves the time limit to the members' config.
const NO_LIMIT_SET: i64 = -1;

/// A statement whose options have been checked.
pub(super) struct Submission {
    pub(super) sql: Sql,
    pub(super) text: String,
    pub(super) expected: ExpectedResultType,
    pub(super) parameters: Vec<Parameter>,
    pub(super) schema: Option<String>,
    pub(super) page_size: i32,
    pub(super) time_limit: Option<Duration>,
    pub(super) resubmission: ResubmissionMode,
}

impl Submission {
    pub(super) async fn run(mut self) -> Result<Rows> {
        let coordinator = self.coordinator().await?;
        match self.send(coordinator).await {
            Ok(rows) => Ok(self.attach_to(rows)),
            Err(error) if self.may_resubmit(&error, false) => Box::pin(self.resubmit(error)).await,
            Err(error) => Err(error),
        }
    }

    pub(super) fn may_resubmit(&self, error: &Error, has_given_rows: bool) -> bool {
        is_cluster_failure(error)
            && match self.resubmission {
                ResubmissionMode::Never => false,
                ResubmissionMode::RetrySelects => is_read_only(&self.text) && !has_given_rows,
                ResubmissionMode::RetrySelectsAllowDuplicates => is_read_only(&self.text),
                ResubmissionMode::RetryAll => true,
            }
    }

    /// As in Java, it tries for up to the call timeout after each failure of a running statement.
    pub(super) async fn resubmit(mut self, mut failure: Error) -> Result<Rows> {
        let options = self.sql.cluster.options();
        let (backoff, limit, started) = (options.backoff, options.call_timeout, Instant::now());
        for failures in 0.. {
            let pause = backoff.pause(failures);
            if pause >= limit.saturating_sub(started.elapsed()) {
                break;
            }
            sleep(pause).await;
            tracing::debug!(kind = ?failure.kind(), "resubmitting an SQL statement");
            telemetry::note_retry(Some(&failure));
            let coordinator = match self.coordinator().await {
                Ok(coordinator) => coordinator,
                // That a write may have run matters more than why it cannot run again.
                Err(_) if failure.kind() == ErrorKind::OutcomeUnknown => break,
                Err(error) => return Err(error),
            };
            match self.send(coordinator).await {
                Ok(rows) => return Ok(self.attach_to(rows)),
                Err(error) if is_cluster_failure(&error) => failure = error,
                Err(error) => return Err(error),
            }
        }
        Err(failure)
    }

    fn attach_to(self, mut rows: Rows) -> Rows {
        if self.resubmission != ResubmissionMode::Never {
            rows.set_submission(self);
        }
        rows
    }

    async fn coordinator(&self) -> Result<(Uuid, Arc<Connection>)> {
        let index = self.sql.partition_arguments.0.get(&self.text);
        let key = index.and_then(|index| self.parameters.get(index)).map(|key| &key.value);
        let preferred = key.map_or(Target::Any, |key| Target::Key(key.data().partition_hash()));
        self.sql.cluster.coordinator(preferred).await
    }

    async fn send(&mut self, coordinator: (Uuid, Arc<Connection>)) -> Result<Rows> {
        loop {
            match self.execute(coordinator.clone()).await {
                Err(error) if switch_refused(&mut self.parameters, &error) => {}
                result => return result,
            }
        }
    }

    async fn execute(&self, coordinator: (Uuid, Arc<Connection>)) -> Result<Rows> {
        let Sql { cluster, partition_arguments } = &self.sql;
        let text = &self.text;
        let limit = self.time_limit.filter(|limit| !limit.is_zero());
        let expires = limit.and_then(|limit| Instant::now().checked_add(limit));
        let mut cursor =
            Cursor::new(cluster, coordinator, self.page_size, is_read_only(text), expires);

        let execute = {
            let out = cluster.outgoing();
            let values = self.parameters.iter().map(|bound| Some(out.reuse(&bound.value).clone()));
            out.invoke(&Execute {
                sql: text,
                parameters: &values.collect::<Vec<_>>(),
                timeout_millis: self.time_limit.map_or(NO_LIMIT_SET, millis),
                cursor_buffer_size: self.page_size,
                schema: self.schema.as_deref(),
                expected_result_type: self.expected as i8,
                query_id: cursor.id(),
                skip_update_statistics: false,
            })
        };
        let response = cursor.route(execute).await?;
        cursor.handle_reply(response.row_page.as_ref(), response.error)?;

        match response.partition_argument_index.and_then(|index| usize::try_from(index).ok()) {
            index if index == partition_arguments.0.get(text) => {}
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
