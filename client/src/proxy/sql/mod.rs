//! SQL statements, and the rows that they give.

mod column;
mod cursor;
mod fetch;
mod lists;
mod mapping;
mod parameter;
mod redaction;
mod row;
mod rows;
mod statement;
mod submission;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub use hazelcast_derive::FromRow;
use hazelcast_derive::blocking_api;

pub use self::column::{Column, ColumnType};
pub use self::row::{ColumnIndex, FromRow, Row};
pub use self::rows::Rows;
pub use self::statement::SqlCall;
use self::statement::{ExpectedResultType, Statement};
pub use crate::cluster::ResubmissionMode;
use crate::cluster::{Call, Cluster};
use crate::proxy::calls::with_call_timeout;
use crate::serialization::CompactField;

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
///
/// ```no_run
/// async fn names(client: &hazelcast::Client) -> hazelcast::Result<Vec<(String, i32)>> {
///     let query = client.sql().query("SELECT name, age FROM staff WHERE age > ?").bind(30);
///     query.fetch_all().await
/// }
/// ```
#[doc(alias = "SqlService")]
#[derive(Clone)]
pub struct Sql {
    pub(crate) cluster: Cluster,
    partition_arguments: Arc<PartitionArgumentCache>,
}

crate::cluster::telemetry::subject!(Sql, |sql| &sql.cluster);

#[blocking_api]
impl Sql {
    pub(crate) fn new(cluster: Cluster, partition_arguments: Arc<PartitionArgumentCache>) -> Self {
        Self { cluster, partition_arguments }
    }

    /// Runs any statement, and gives its rows. Each `?` in `text` takes one [`SqlCall::bind`].
    ///
    /// ```no_run
    /// async fn list(client: &hazelcast::Client) -> hazelcast::Result<()> {
    ///     let mut rows = client.sql().query("SELECT name FROM staff").await?;
    ///     while let Some(row) = rows.next().await {
    ///         println!("{}", row?.get::<String>("name")?);
    ///     }
    ///     Ok(())
    /// }
    /// ```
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
    /// ```no_run
    /// async fn dismiss(client: &hazelcast::Client) -> hazelcast::Result<u64> {
    ///     client.sql().execute("DELETE FROM staff WHERE __key = ?").bind(7_i64).await
    /// }
    /// ```
    ///
    /// # Errors
    /// [`Sql`](crate::ErrorKind::Sql) if the statement is wrong, fails, or would give rows.
    #[doc(alias = "executeUpdate")]
    pub fn execute(&self, text: &str) -> SqlCall<u64> {
        SqlCall::new(Statement::new(self, text, ExpectedResultType::UpdateCount), |statement| {
            Call::composite(async { Ok(statement.run().await?.update_count().unwrap_or(0)) })
        })
    }

    /// Makes the map `name` a table, with the columns of its key and value types. It replaces a
    /// mapping of that name, and leaves the entries as they are.
    ///
    /// A scalar is the column `__key` or `this`. A Compact type has a column for each field that is
    /// no collection; a key's field that the value has too is `__key_` and its name.
    ///
    /// SQL may write only what it writes as these types do. `INSERT` needs a key that is a scalar
    /// but no `Uuid`, or a struct with `#[compact(sql_layout)]`. `INSERT` and `UPDATE` need a value
    /// with only scalar fields. Otherwise the member refuses them, and `SELECT` and `DELETE` work.
    ///
    /// ```no_run
    /// #[derive(hazelcast::Compact)]
    /// struct Employee { name: String, age: u8 }
    ///
    /// # async fn example(sql: hazelcast::sql::Sql) -> hazelcast::Result<()> {
    /// sql.create_mapping::<u64, Employee>("staff").await?;
    /// sql.execute("INSERT INTO staff (__key, name, age) VALUES (1, 'Ada', 36)").await?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) for an empty name; for a key or value
    /// that is a `char`, a `u16` or jiff's `Timestamp`; and for a struct key that `DELETE` could miss,
    /// as it has a partition key, a field that is no scalar, or fields out of SQL's order.
    /// [`Sql`](crate::ErrorKind::Sql) if the member refuses a name, such as a field's with a dot.
    pub fn create_mapping<K: CompactField, V: CompactField>(&self, name: &str) -> Call<()> {
        let create = mapping::statement::<K, V>(name).map(|text| self.execute(&text));
        with_call_timeout(&self.cluster, Duration::ZERO, async { create?.await.map(drop) })
    }
}

impl fmt::Debug for Sql {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sql").finish_non_exhaustive()
    }
}
