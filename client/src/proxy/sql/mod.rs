//! SQL statements, and the rows that they give.

mod column;
mod cursor;
mod parameter;
mod row;
mod rows;
mod statement;

use std::fmt;
use std::sync::Arc;

pub use hazelcast_derive::FromRow;
use hazelcast_derive::blocking_api;

pub use self::column::{Column, ColumnType};
pub use self::row::{ColumnIndex, FromRow, Row};
pub use self::rows::Rows;
pub use self::statement::SqlCall;
use self::statement::{ExpectedResultType, Statement};
use crate::cluster::{Call, Cluster};

/// For each statement that reads or writes one key, which of its parameters that key is.
pub(crate) struct PartitionArgumentCache(quick_cache::sync::Cache<String, usize>);

impl Default for PartitionArgumentCache {
    fn default() -> Self {
        Self(quick_cache::sync::Cache::new(1024))
    }
}

/// The cluster's SQL engine. Cheap to clone.
///
/// Members need the `hazelcast-sql` module, and Jet enabled.
#[derive(Clone)]
pub struct Sql {
    pub(crate) cluster: Cluster,
    partition_arguments: Arc<PartitionArgumentCache>,
}

#[blocking_api]
impl Sql {
    pub(crate) fn new(cluster: Cluster, partition_arguments: Arc<PartitionArgumentCache>) -> Self {
        Self { cluster, partition_arguments }
    }

    /// Runs any statement, and gives its rows. Each `?` in `text` takes one [`SqlCall::bind`].
    ///
    /// # Errors
    /// [`Sql`](crate::ErrorKind::Sql) if the statement is wrong or fails.
    ///
    /// # Cancel safety
    /// Dropping the call or its rows closes the query on the member.
    #[blocking_api(wrap)]
    pub fn query(&self, text: &str) -> SqlCall<Rows> {
        SqlCall::new(Statement::new(self, text, ExpectedResultType::Anything), |statement| {
            Call::composite(statement.run())
        })
    }

    /// Runs a statement that has no rows, and gives the member's count of the rows that it changed.
    ///
    /// Members up to 5.7 always count 0.
    ///
    /// # Errors
    /// [`Sql`](crate::ErrorKind::Sql) if the statement is wrong, fails, or would give rows.
    pub fn execute(&self, text: &str) -> SqlCall<u64> {
        SqlCall::new(Statement::new(self, text, ExpectedResultType::UpdateCount), |statement| {
            Call::composite(async { Ok(statement.run().await?.update_count().unwrap_or(0)) })
        })
    }
}

impl fmt::Debug for Sql {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sql").finish_non_exhaustive()
    }
}
