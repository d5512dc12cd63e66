//! Fetching on demand, closing, time limits, lost members and routing.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_util::{FutureExt, TryStreamExt};
use hazelcast::ErrorKind;
use hazelcast_testkit::{Scalar, json};

use super::{CLOSE, EXECUTE, FETCH, all, table};
use crate::support::{COMPUTE, connect, eventually, fired, next, through_proxy, unique};

fn running(word: &str) -> u64 {
    COMPUTE.call(0, "Statements.running", json!([word])).unwrap().as_u64().unwrap()
}

#[time_limit::test]
async fn pages_come_on_demand_and_a_dropped_next_loses_nothing() {
    let (proxy, builder) = through_proxy(&COMPUTE);
    let sql = builder.connect().await.unwrap().sql();
    let fetches = || proxy.requests().of_type(FETCH).count();
    let series = sql.query("SELECT v FROM TABLE(generate_series(1, 300)) ORDER BY v").page_size(10);
    let mut rows = series.await.unwrap();
    let mut seen = vec![next(&mut rows).await.get::<i32>(0).unwrap()];
    all::<(i8,)>(sql.query("VALUES (1)").page_size(2)).await;
    assert!(fetches() <= 2, "one for each query at most");

    loop {
        match rows.next().now_or_never() {
            Some(Some(row)) => seen.push(row.unwrap().get(0).unwrap()),
            Some(None) => break,
            None => tokio::task::yield_now().await,
        }
    }
    assert_eq!(seen, Vec::from_iter(1..=300));
    assert!(fetches() >= 29 && rows.next().await.is_none());
}

#[time_limit::test]
async fn a_hundred_dropped_queries_leave_none_running() {
    let (proxy, builder) = through_proxy(&COMPUTE);
    let (sql, word) = (builder.connect().await.unwrap().sql(), unique("dropped"));
    let text = format!("SELECT v AS \"{word}\" FROM TABLE(generate_stream(100))");
    let mut read = sql.query(&text).await.unwrap();
    assert!(read.is_endless());
    let (first, second) = (next(&mut read).await, next(&mut read).await);
    assert_ne!(first.get::<i64>(0).unwrap(), second.get::<i64>(0).unwrap());
    assert_eq!(running(&word), 1);

    let mut unread = Vec::new();
    for _ in 0..33 {
        unread.push(sql.query(&text).await.unwrap());
    }
    let mut fetching = unread.split_off(25);
    fetching.iter_mut().for_each(|rows| drop(rows.next().now_or_never()));

    // These are dropped before their first reply, and half of them before their member has them.
    let replies = proxy.replies().of_type(EXECUTE).hold();
    let mut unanswered: Vec<_> = (0..66).map(|_| sql.query(&text)).collect();
    assert!(unanswered[..33].iter_mut().all(|call| call.now_or_never().is_none()));
    fired(&replies, 33).await;
    eventually("they all run", async || running(&word) == 67).await;
    let requests = proxy.requests().of_type(EXECUTE).hold();
    assert!(unanswered[33..].iter_mut().all(|call| call.now_or_never().is_none()));
    fired(&requests, 33).await;

    let closes = || proxy.replies().of_type(CLOSE).count();
    drop((read, unread, fetching, unanswered));
    eventually("all are closed", async || closes() >= 100).await;
    drop(requests);
    fired(&replies, 66).await;
    eventually("no query runs", async || running(&word) == 0).await;
}

#[time_limit::test]
async fn a_query_that_lost_its_connection_is_closed_over_the_next() {
    let (proxy, builder) = through_proxy(&COMPUTE);
    let (sql, word) = (builder.connect().await.unwrap().sql(), unique("orphaned"));
    let text = format!("SELECT v AS \"{word}\" FROM TABLE(generate_stream(100))");
    let mut rows = sql.query(&text).await.unwrap();
    let _cut = proxy.requests().of_type(FETCH).first(1).cut();
    assert_eq!(rows.next().await.unwrap().unwrap_err().kind(), ErrorKind::Connection);
    eventually("it is closed", async || proxy.replies().of_type(CLOSE).count() == 1).await;
    eventually("it no longer runs", async || running(&word) == 0).await;
}

#[time_limit::test]
async fn a_timeout_closes_the_query() {
    let (proxy, builder) = through_proxy(&COMPUTE);
    let sql = builder.connect().await.unwrap().sql();
    let _held = proxy.replies().of_type(EXECUTE).hold();
    let query = sql.query("WITH one AS (SELECT 1) SELECT * FROM one");
    let error = query.timeout(Duration::from_millis(200)).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout);
    eventually("it is closed", async || proxy.replies().of_type(CLOSE).count() == 1).await;
}

#[time_limit::test]
async fn a_time_limit_ends_the_stream_with_one_error() {
    let sql = connect(&COMPUTE).await.sql();
    let endless = sql.query("/* no verb comes first */ SELECT v FROM TABLE(generate_stream(50))");
    let mut rows = endless.time_limit(Duration::from_millis(300)).await.unwrap();
    let error = (&mut rows).try_collect::<Vec<_>>().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout, "{error:?}");
    assert!(rows.next().await.is_none());

    let series = sql.query("SELECT v FROM TABLE(generate_series(1, 1))");
    assert_eq!(all::<(i32,)>(series.time_limit(Duration::MAX)).await, [(1,)]);
}

#[time_limit::test]
async fn a_lost_member_fails_a_read_and_leaves_a_writes_outcome_unknown() {
    let (_, name) = table().await;
    let cases = [
        (format!("select * FROM {name}"), ErrorKind::Connection),
        (format!("INSERT INTO {name} VALUES (1, 'a')"), ErrorKind::OutcomeUnknown),
    ];
    for (text, kind) in cases {
        let (proxy, builder) = through_proxy(&COMPUTE);
        let sql = builder.redo(true).connect().await.unwrap().sql();
        let _cut = proxy.replies().of_type(EXECUTE).first(1).cut();
        assert_eq!(sql.query(&text).await.unwrap_err().kind(), kind);
        assert_eq!(all::<(i8,)>(sql.query("VALUES (1)")).await, [(1,)]);
    }
}

#[time_limit::test]
async fn a_repeated_key_query_goes_to_the_keys_owner() {
    let (client, name) = table().await;
    let text = format!("SELECT this FROM {name} WHERE __key = ?");
    let query = |key: i64| all::<(String,)>(client.sql().query(&text).bind(key));
    query(0).await;

    let receivers = Arc::new(Mutex::new(Vec::new()));
    let _rules = [0, 1].map(|member| {
        let (receivers, text) = (Arc::clone(&receivers), text.clone());
        COMPUTE.proxy().member(member).requests().of_type(EXECUTE).rewrite(move |request| {
            let request = request.to_bytes();
            if String::from_utf8_lossy(&request).contains(&text) {
                receivers.lock().unwrap().push(member);
            }
            request
        })
    });
    let mut owners = Vec::new();
    for key in 0..20 {
        query(key).await;
        let owner = COMPUTE.call(0, "Tasks.ownerOf", json!([Scalar::from(key)])).unwrap();
        owners.extend(client.members().iter().position(|member| owner == member.id().to_string()));
    }
    assert_eq!(*receivers.lock().unwrap(), owners);
    assert!(owners.contains(&0) && owners.contains(&1));
}
