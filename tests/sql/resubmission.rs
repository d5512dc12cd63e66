//! Which statements run again after their connection is cut.

use std::time::Duration;

use futures_util::TryStreamExt;
use hazelcast::ErrorKind;
use hazelcast::sql::ResubmissionMode::{
    self, Never, RetryAll, RetrySelects, RetrySelectsAllowDuplicates,
};
use hazelcast::sql::Sql;
use hazelcast_testkit::Proxy;

use super::{EXECUTE, FETCH, table};
use crate::support::{COMPUTE, assert_mentions, fired, next, through_proxy};

const SERIES: &str = "SELECT v FROM TABLE(generate_series(1, 6)) ORDER BY v";

async fn connect_with(mode: ResubmissionMode) -> (Proxy, Sql) {
    let (proxy, builder) = through_proxy(&COMPUTE);
    (proxy, builder.sql_resubmission(mode).connect().await.unwrap().sql())
}

#[time_limit::test]
async fn a_lost_first_reply_is_resubmitted_as_the_mode_says() {
    let (_, name) = table().await;
    let write = format!("SINK INTO {name} VALUES (1, 'a')");
    for (mode, query_error, write_error) in [
        (Never, Some(ErrorKind::Connection), Some(ErrorKind::OutcomeUnknown)),
        (RetrySelects, None, Some(ErrorKind::OutcomeUnknown)),
        (RetrySelectsAllowDuplicates, None, Some(ErrorKind::OutcomeUnknown)),
        (RetryAll, None, None),
    ] {
        for (text, error) in [(SERIES, query_error), (&write, write_error)] {
            let (proxy, sql) = connect_with(mode).await;
            let _cut = proxy.replies().of_type(EXECUTE).first(2).cut();
            assert_eq!(sql.query(text).await.err().map(|error| error.kind()), error, "{mode:?}");
            let runs = proxy.requests().of_type(EXECUTE).count();
            assert_eq!(runs, if error.is_some() { 1 } else { 3 }, "{mode:?}: {text}");
        }
    }
}

#[time_limit::test]
async fn a_stream_that_has_given_rows_starts_again_only_if_duplicates_are_allowed() {
    for mode in [RetrySelects, RetrySelectsAllowDuplicates] {
        let (proxy, sql) = connect_with(Never).await;
        let mut rows = sql.query(SERIES).page_size(2).resubmission(mode).await.unwrap();
        assert_eq!(next(&mut rows).await.get::<i32>(0).unwrap(), 1);
        let _cut = proxy.requests().of_type(FETCH).first(1).cut();
        let rest = rows.map_ok(|row| row.get::<i32>(0).unwrap()).try_collect::<Vec<_>>().await;
        if mode == RetrySelects {
            assert_eq!(rest.unwrap_err().kind(), ErrorKind::Connection);
        } else {
            let rest = rest.unwrap();
            assert!(rest.ends_with(&[1, 2, 3, 4, 5, 6]) && rest.len() < 12, "{rest:?}");
        }
    }
}

#[time_limit::test]
async fn fetch_all_gives_each_row_once_after_a_resubmission() {
    for mode in [RetrySelects, RetrySelectsAllowDuplicates] {
        let (proxy, sql) = connect_with(mode).await;
        let _cut = proxy.replies().of_type(FETCH).first(2).cut();
        let rows: Vec<(i32,)> = sql.query(SERIES).page_size(2).fetch_all().await.unwrap();
        assert_eq!(rows, [1, 2, 3, 4, 5, 6].map(|value| (value,)));
        assert_eq!(proxy.requests().of_type(EXECUTE).count(), 3);
    }
}

#[time_limit::test]
async fn a_wrong_statement_is_not_resubmitted() {
    let (proxy, sql) = connect_with(RetryAll).await;
    assert_eq!(sql.query("SELECT * FROM nowhere").await.unwrap_err().kind(), ErrorKind::Sql);
    assert_eq!(proxy.requests().of_type(EXECUTE).count(), 1);
}

#[time_limit::test]
async fn resubmitting_ends_at_the_call_timeout() {
    let (proxy, builder) = through_proxy(&COMPUTE);
    let client = builder.call_timeout(Duration::from_secs(3)).connect().await.unwrap();
    let _cut = proxy.requests().of_type(EXECUTE).cut();
    let error = client.sql().execute("DELETE FROM a").resubmission(RetryAll).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutcomeUnknown);
}

#[time_limit::test]
async fn other_columns_after_a_resubmission_are_an_error() {
    let ((client, name), (proxy, sql)) = (table().await, connect_with(RetryAll).await);
    let map = client.map::<i64, String>(&name).await.unwrap();
    map.put_all((0..6).map(|key| (key, key.to_string()))).await.unwrap();
    let rows = sql.query(&format!("SELECT * FROM {name}")).page_size(2).await.unwrap();
    let formats = "'keyFormat' = 'bigint', 'valueFormat' = 'int'";
    let other = format!(
        "CREATE OR REPLACE MAPPING {name} EXTERNAL NAME {name}_empty TYPE IMap OPTIONS ({formats})"
    );
    client.sql().execute(&other).await.unwrap();

    let cut = proxy.requests().of_type(FETCH).first(1).cut();
    assert_mentions(&rows.try_collect::<Vec<_>>().await.unwrap_err(), &["other columns"]);
    fired(&cut, 1).await;
}
