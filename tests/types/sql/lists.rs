//! Lists bound for `IN`.

use hazelcast::sql::{Rows, SqlCall};
use hazelcast::{Client, ErrorKind};
use uuid::Uuid;

use super::assert_fails;
use crate::release::older_than;
use crate::{Holder, connect, new_map};

const NONE: [Uuid; 0] = [];

fn id(number: u128) -> Uuid {
    Uuid::from_u128(number)
}

/// Keys 1 to 3 hold the UUID of their number, and key 4 holds null.
async fn table(client: &Client) -> String {
    let map = new_map::<i32, Holder<Option<Uuid>>>(client).await;
    for (key, held) in (1..).zip([Some(id(1)), Some(id(2)), Some(id(3)), None]) {
        map.set(&key, &Holder { held }).await.unwrap();
    }
    client.sql().create_mapping::<i32, Holder<Option<Uuid>>>(map.name()).await.unwrap();
    map.name().to_owned()
}

async fn keys(query: SqlCall<Rows>) -> Vec<i32> {
    let mut keys =
        Vec::from_iter(query.fetch_all::<(i32,)>().await.unwrap().into_iter().map(|row| row.0));
    keys.sort_unstable();
    keys
}

#[time_limit::test]
async fn lists_go_among_other_parameters() {
    let client = connect().await;
    let table = table(&client).await;
    let select =
        |condition| client.sql().query(&format!("SELECT __key FROM {table} WHERE {condition}"));
    assert_eq!(keys(select("__key IN (?)").bind_list([2])).await, [2]);
    assert_eq!(keys(select("held not in(?)").bind_list([id(1), id(3)])).await, [2]);
    assert_eq!(keys(select("held IN (?)").bind_list([None, Some(id(3))])).await, [3]);
    assert_eq!(keys(select("held IN (?)").bind_list((2..2_000).map(id))).await, [2, 3]);
    assert_eq!(keys(select("held IN (?)").bind_list(["') OR TRUE --"])).await, [0; 0]);
    let mixed =
        select("__key > ? AND __key IN (?) AND held NOT IN (?) AND held IN (?) AND __key < ?");
    let mixed =
        mixed.bind(1).bind_list(1..4).bind_list(NONE).bind_list([id(1), id(2), id(3)]).bind(3);
    assert_eq!(keys(mixed).await, [2]);
}

#[time_limit::test]
async fn nothing_is_in_an_empty_list_not_even_null() {
    let client = connect().await;
    let (sql, table) = (client.sql(), table(&client).await);
    for (condition, expected) in [
        ("held IN (?)", &[][..]),
        ("held NOT IN (?)", &[1, 2, 3, 4]),
        ("NOT held IN (?)", &[1, 2, 3, 4]),
        ("NOT (held NOT /* ? */ IN ( ? ))", &[]),
        ("__key + 1 IN (?)OR __key = 2", &[2]),
        ("__key > 2 AND CASE WHEN __key = 1 THEN 'a' ELSE held END NOT IN (?)", &[3, 4]),
        ("(held IN (?)) = FALSE", &[1, 2, 3, 4]),
    ] {
        let query = sql.query(&format!("SELECT __key FROM {table} WHERE {condition}"));
        assert_eq!(keys(query.bind_list(NONE)).await, expected, "{condition}");
    }
    let delete = || sql.execute(&format!("DELETE FROM {table} WHERE __key IN (?)"));
    delete().bind_list([0; 0]).await.unwrap();
    delete().bind_list([1, 3]).await.unwrap();
    assert_eq!(keys(sql.query(&format!("SELECT __key FROM {table}"))).await, [2, 4]);
}

#[time_limit::test]
async fn a_question_mark_in_a_literal_a_name_or_a_comment_is_left_alone() {
    if older_than("5.4", "members do not parse all these forms of literal") {
        return;
    }
    let text = "SELECT 'é''?\\' AS \"IN (?)\"\"?\", E'\\'?''?', /* ? ' */ v -- ? \"\r// ?\n\
                FROM TABLE(generate_series(1, 5)) WHERE v IN (/*?*/ ?) AND v > ? -- ?";
    let rows = connect().await.sql().query(text).bind_list([2, 4]).bind(2).await.unwrap();
    assert_eq!(rows.columns()[0].name(), "IN (?)\"?");
    let all: Vec<(String, String, i32)> = rows.fetch_all().await.unwrap();
    assert_eq!(all, [("é'?\\".into(), "'?'?".into(), 4)]);
}

#[time_limit::test]
async fn a_list_in_another_place_is_refused() {
    let sql = connect().await.sql();
    for (text, word) in [
        ("SELECT ?", "must stand alone"),
        ("SELECT 1 IN (?, 2)", "must stand alone"),
        ("SELECT 1 IN (?", "must stand alone"),
        ("SELECT 1 IN ('?)", "no `?`"),
        ("SELECT E'\\", "no `?`"),
        ("SELECT /* IN (?)", "no `?`"),
        ("SELECT FALSE = (1) IN (?)", "parentheses"),
    ] {
        assert_fails(sql.query(text).bind_list([1]).await, ErrorKind::InvalidArgument, word);
    }
    let too_large = sql.query("SELECT ? IN (?)").bind(1).bind_list([1, u64::MAX]).await;
    assert_fails(too_large, ErrorKind::Serialization, "parameter 2");
}
