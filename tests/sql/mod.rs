//! SQL on two real members.

mod lifetime;
mod resubmission;
mod rows;

use futures_util::TryStreamExt;
use hazelcast::Client;
use hazelcast::sql::{FromRow, Rows, SqlCall};

use crate::support::{COMPUTE, connect, unique};

const CLOSE: i32 = 0x21_03_00;
const EXECUTE: i32 = 0x21_04_00;
const FETCH: i32 = 0x21_05_00;

async fn all<T: FromRow>(query: SqlCall<Rows>) -> Vec<T> {
    let rows: Vec<_> = query.await.unwrap().try_collect().await.unwrap();
    rows.iter().map(|row| row.to().unwrap()).collect()
}

/// A client, and a new map from `BIGINT` to `VARCHAR` with its mapping.
async fn table() -> (Client, String) {
    let (client, name) = (connect(&COMPUTE).await, unique("table").replace('-', "_"));
    let formats = "'keyFormat' = 'bigint', 'valueFormat' = 'varchar'";
    let mapping = format!("CREATE MAPPING {name} TYPE IMap OPTIONS ({formats})");
    client.sql().execute(&mapping).await.unwrap();
    (client, name)
}
