//! Streaming the rows of a query. Java's counterpart is `SqlWorkloads`.

use anyhow::Result;
use futures_util::TryStreamExt;
use hazelcast::Client;
use tokio::runtime::Runtime;

use super::repeat;
use crate::workload::Workload;

/// Generated rows cost the member least, which leaves the most to the client.
const QUERY: &str =
    "SELECT v, CAST(v AS BIGINT) * 3, CAST(v AS VARCHAR) FROM TABLE(generate_series(1, ?))";

/// A step reads every cell of every row.
pub(super) fn rows(runtime: &Runtime, client: &Client, workload: &Workload) -> Result<()> {
    let (sql, size) = (client.sql(), i32::try_from(workload.batch)?);
    repeat(runtime, workload, move |_| {
        let query = sql.query(QUERY).bind(size);
        async move {
            let (mut rows, mut count) = (query.await?, 0);
            while let Some(row) = rows.try_next().await? {
                let (number, triple, text): (i32, i64, String) = row.to()?;
                count += i32::from(triple == i64::from(number) * 3 && !text.is_empty());
            }
            assert_eq!(count, size);
            Ok(())
        }
    })
}
