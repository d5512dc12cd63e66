//! `fetch_all`, `fetch_one` and `fetch_optional`.

use std::time::Duration;

use hazelcast::sql::{FromRow, Row};
use hazelcast::{Client, ErrorKind, Routing};
use hazelcast_testkit::Proxy;

use super::assert_fails;
use crate::{CLUSTER, connect};

const CLOSE: i32 = 0x21_03_00;
const FETCH: i32 = 0x21_05_00;

const SERIES: &str = "SELECT v FROM TABLE(generate_series(1, 100)) WHERE v > ? ORDER BY v";
const ENDLESS: &str = "SELECT v FROM TABLE(generate_stream(1))";

#[derive(FromRow, Debug, PartialEq)]
struct Number {
    v: i32,
}

async fn through_proxy() -> (Proxy, Client) {
    let proxy = Proxy::start(CLUSTER.address()).unwrap();
    let builder = Client::builder().address(proxy.address()).routing(Routing::SingleMember);
    (proxy, builder.connect_timeout(Duration::from_secs(90)).connect().await.unwrap())
}

async fn wait_for_closes(proxy: &Proxy, count: usize) {
    while proxy.requests().of_type(CLOSE).count() < count {
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}

#[time_limit::test]
async fn rows_come_as_structs_or_tuples_from_every_page() {
    let sql = connect().await.sql();
    let above = |least: i32| sql.query(SERIES).bind(least);
    let all: Vec<Number> = tokio::spawn(above(0).page_size(7).fetch_all()).await.unwrap().unwrap();
    assert_eq!(all, Vec::from_iter((1..=100).map(|v| Number { v })));
    assert_eq!(above(40).fetch_one::<(i32,)>().await.unwrap(), (41,));
    assert_eq!(above(99).fetch_optional().await.unwrap(), Some(Number { v: 100 }));
    assert_eq!(above(99).fetch_one::<Row>().await.unwrap().get::<i32>("v").unwrap(), 100);

    assert_eq!(above(100).fetch_all::<Number>().await.unwrap(), []);
    assert_eq!(above(100).fetch_optional::<Number>().await.unwrap(), None);
    assert_fails(above(100).fetch_one::<Number>().await, ErrorKind::RowNotFound, "no row");

    let mut rows = above(97).page_size(1).await.unwrap();
    rows.next().await.unwrap().unwrap();
    assert_eq!(rows.fetch_one::<(i32,)>().await.unwrap(), (99,));
}

#[time_limit::test]
async fn a_row_that_does_not_fit_is_named() {
    let sql = connect().await.sql();
    let query =
        sql.query("SELECT NULLIF(v, 3) AS v FROM TABLE(generate_series(1, 5)) ORDER BY 1 DESC");
    let error = query.fetch_all::<Number>().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Serialization);
    assert!(
        error.to_string().starts_with("row ") && error.to_string().contains("column `v`"),
        "{error}"
    );
    assert_fails(sql.query("SELECT nope").fetch_all::<Number>().await, ErrorKind::Sql, "nope");
}

#[time_limit::test]
async fn an_endless_query_is_refused_and_closed() {
    let (proxy, client) = through_proxy().await;
    let sql = client.sql();
    let kind = ErrorKind::InvalidArgument;
    assert_fails(sql.query(ENDLESS).fetch_all::<(i64,)>().await, kind, "endless");
    assert_fails(sql.query(ENDLESS).fetch_one::<(i64,)>().await, kind, "endless");
    assert_fails(sql.query(ENDLESS).fetch_optional::<(i64,)>().await, kind, "endless");
    wait_for_closes(&proxy, 3).await;
}

#[time_limit::test]
async fn a_timeout_covers_later_pages_and_closes_the_query() {
    let (proxy, client) = through_proxy().await;
    let query = || client.sql().query(SERIES).bind(0).page_size(10);
    query().fetch_all::<Number>().await.unwrap();
    let _lost = proxy.requests().of_type(FETCH).discard();
    let fetched = query().timeout(Duration::from_secs(2)).fetch_all::<Number>().await;
    assert_eq!(fetched.unwrap_err().kind(), ErrorKind::Timeout);
    wait_for_closes(&proxy, 1).await;
}

#[time_limit::test]
fn each_has_a_blocking_form() {
    let sql = hazelcast::blocking::Client::connect(CLUSTER.address()).unwrap().sql();
    sql.create_mapping::<i32, String>("blocking").unwrap();
    sql.execute("INSERT INTO blocking VALUES (1, 'a'), (2, 'b')").unwrap();
    let text = "SELECT this FROM blocking WHERE __key IN (?) ORDER BY this";
    let query = |keys: &[i32]| sql.query_with(text, |query| query.bind_list(keys)).unwrap();
    assert_eq!(query(&[1, 2]).fetch_all::<(String,)>().unwrap(), [("a".into(),), ("b".into(),)]);
    assert_eq!(query(&[2]).fetch_one::<(String,)>().unwrap().0, "b");
    assert_eq!(query(&[]).fetch_optional::<(String,)>().unwrap(), None);
}
