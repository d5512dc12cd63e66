//! `create_mapping`.

use std::collections::{BTreeMap, BTreeSet};

use hazelcast::serialization::CompactField;
use hazelcast::serialization::jiff::Timestamp;
use hazelcast::sql::Row;
use hazelcast::{Client, Compact, ErrorKind, FromData, Json, Map, ToData};
use uuid::Uuid;

use super::assert_fails;
use crate::order::Payment;
use crate::{Holder, connect, new_map};

async fn mapped<K: CompactField + Send, V: CompactField + Send>(client: &Client) -> Map<K, V> {
    let map = new_map(client).await;
    client.sql().create_mapping::<K, V>(map.name()).await.unwrap();
    map
}

/// The name and the type of each column.
async fn columns(client: &Client, table: &str) -> String {
    let rows = client.sql().query(&format!("SELECT * FROM {table}")).await.unwrap();
    let columns = rows.columns().iter();
    Vec::from_iter(columns.map(|column| format!("{} {}", column.name(), column.column_type())))
        .join(", ")
}

#[time_limit::test]
async fn sql_writes_a_struct_key_that_rust_finds() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(sql_layout)]
    struct LineKey {
        order: Uuid,
        id: u16,
    }
    #[derive(Compact, Debug, PartialEq)]
    struct Line {
        id: u64,
        select: Option<bool>,
    }
    let client = connect().await;
    let lines = mapped::<LineKey, Line>(&client).await;
    let (sql, table) = (client.sql(), lines.name());
    let expected = "__key_id INTEGER, order VARCHAR, id BIGINT, select BOOLEAN";
    assert_eq!(columns(&client, table).await, expected);

    let key = LineKey { order: Uuid::from_u128(1), id: 2 };
    let insert = sql.execute(&format!("INSERT INTO {table} VALUES (?, ?, 3, NULL)"));
    insert.bind(key.id).bind(key.order).await.unwrap();
    assert_eq!(lines.get(&key).await.unwrap(), Some(Line { id: 3, select: None }));
    sql.execute(&format!("UPDATE {table} SET \"select\" = TRUE")).await.unwrap();
    assert_eq!(lines.entries().await.unwrap(), [(key, Line { id: 3, select: Some(true) })]);
}

#[time_limit::test]
async fn a_mapping_follows_its_type_and_keeps_the_entries() {
    #[derive(Compact)]
    #[compact(type_name = "Holder")]
    struct Later {
        held: i32,
        note: Option<String>,
    }
    let client = connect().await;
    let map = mapped::<i32, Holder<i32>>(&client).await;
    map.set(&1, &Holder { held: 7 }).await.unwrap();
    client.sql().create_mapping::<i32, Later>(map.name()).await.unwrap();
    let all =
        client
            .sql()
            .query(&format!("SELECT * FROM {}", map.name()))
            .fetch_all::<(i32, i32, Option<String>)>();
    assert_eq!(all.await.unwrap(), [(1, 7, None)]);
}

#[time_limit::test]
async fn sql_reads_but_may_not_write_what_it_would_damage() {
    #[derive(Compact, Clone, Debug, PartialEq)]
    struct Rich {
        count: i32,
        tags: BTreeSet<String>,
        stock: BTreeMap<i32, i32>,
        payment: Payment,
    }
    let client = connect().await;
    let map = mapped::<i32, Rich>(&client).await;
    let (sql, table) = (client.sql(), map.name());
    let payment = Payment::Card { last4: "4242".into() };
    let rich = Rich { count: 1, tags: ["a".into()].into(), stock: [(1, 2)].into(), payment };
    map.set(&1, &rich).await.unwrap();
    let row = sql
        .query(&format!("SELECT * FROM {table} WHERE \"count\" = 1"))
        .fetch_one::<(i32, i32, Payment)>()
        .await;
    assert_eq!(row.unwrap(), (1, 1, rich.payment.clone()));
    for write in [
        format!("UPDATE {table} SET \"count\" = 2 WHERE __key = 1"),
        format!("UPDATE {table} SET \"count\" = NULL, payment = NULL"),
        format!("SINK INTO {table} (__key, \"count\") VALUES (1, 2)"),
        format!("SINK INTO {table} (__key) VALUES (1)"),
    ] {
        assert_eq!(sql.execute(&write).await.unwrap_err().kind(), ErrorKind::Sql, "{write}");
    }
    assert_eq!(map.entries().await.unwrap(), [(1, rich)]);
    sql.execute(&format!("DELETE FROM {table} WHERE \"count\" = 1")).await.unwrap();
    assert_eq!(map.keys().await.unwrap(), [0; 0]);
}

#[time_limit::test]
async fn sql_may_change_but_not_insert_a_key_of_plain_numbers() {
    #[derive(Compact)]
    struct Plain {
        zone: i32,
        name: String,
        aisle: bool,
    }
    let client = connect().await;
    let map = mapped::<Plain, i32>(&client).await;
    let (sql, table) = (client.sql(), map.name());
    let key = Plain { zone: 7, name: "a".into(), aisle: true };
    map.set(&key, &1).await.unwrap();
    let insert = sql.execute(&format!("SINK INTO {table} VALUES (7, 'a', TRUE, 9)"));
    assert_eq!(insert.await.unwrap_err().kind(), ErrorKind::Sql);
    sql.execute(&format!("UPDATE {table} SET this = 2 WHERE name = 'a'")).await.unwrap();
    assert_eq!(map.get(&key).await.unwrap(), Some(2));
    sql.execute(&format!("DELETE FROM {table} WHERE name = 'a'")).await.unwrap();
    assert_eq!(map.values().await.unwrap(), [0; 0]);
}

#[time_limit::test]
async fn a_key_that_update_and_delete_would_miss_is_refused() {
    async fn check<K: CompactField + ToData + Send>(client: &Client, key: K, word: &str) {
        let map = new_map::<K, i32>(client).await;
        let (sql, table) = (client.sql(), map.name());
        assert_fails(sql.create_mapping::<K, i32>(table).await, ErrorKind::InvalidArgument, word);

        map.set(&key, &1).await.unwrap();
        let by_hand = format!(
            "CREATE MAPPING {table} (b VARCHAR EXTERNAL NAME \"__key.b\", this INT) TYPE IMap OPTIONS \
             ('keyFormat' = 'compact', 'keyCompactTypeName' = 'key', 'valueFormat' = 'int')"
        );
        sql.execute(&by_hand).await.unwrap();
        sql.execute(&format!("UPDATE {table} SET this = 2 WHERE b = 'x'")).await.unwrap();
        sql.execute(&format!("DELETE FROM {table} WHERE b = 'x'")).await.unwrap();
        let left = sql.query(&format!("SELECT this FROM {table} WHERE b = 'x'"));
        assert_eq!(left.fetch_all::<(i32,)>().await.unwrap(), [(1,)], "{word}");
    }
    #[derive(Compact)]
    #[compact(type_name = "key")]
    struct Unsorted {
        b: String,
        a: String,
    }
    #[derive(Compact)]
    #[compact(type_name = "key")]
    struct Placed {
        #[compact(partition_key)]
        b: String,
    }
    let client = connect().await;
    check(&client, Unsorted { b: "x".into(), a: "y".into() }, "sql_layout").await;
    check(&client, Placed { b: "x".into() }, "partition key").await;
    let nested = client.sql().create_mapping::<Holder<Unsorted>, i32>("refused").await;
    assert_fails(nested, ErrorKind::InvalidArgument, "no scalar");
}

#[time_limit::test]
async fn types_that_are_another_class_outside_a_field_are_mapped_or_refused() {
    async fn read<V: CompactField + ToData + FromData + Send>(client: &Client, value: &V) -> V {
        let (map, key) = (mapped::<Uuid, V>(client).await, Uuid::from_u128(1));
        map.set(&key, value).await.unwrap();
        let select = client.sql().query(&format!("SELECT * FROM {} WHERE __key = ?", map.name()));
        let row: Row = select.bind(key).fetch_one().await.unwrap();
        assert_eq!(row.get::<Uuid>("__key").unwrap(), key);
        row.get("this").unwrap()
    }
    let client = connect().await;
    assert_eq!(read(&client, &Uuid::max()).await, Uuid::max());
    assert_eq!(read(&client, &Json(vec![1])).await, Json(vec![1]));
    assert_eq!(read(&client, &vec![255_u8]).await, [255]);

    let (sql, kind) = (client.sql(), ErrorKind::InvalidArgument);
    assert_fails(sql.create_mapping::<char, i32>("refused").await, kind, "use `String`");
    assert_fails(sql.create_mapping::<i32, u16>("refused").await, kind, "use `u32`");
    assert_fails(sql.create_mapping::<Timestamp, i32>("refused").await, kind, "use `SystemTime`");

    let texts = mapped::<i32, Json<Vec<i32>>>(&client).await;
    let insert = sql.execute(&format!("INSERT INTO {} VALUES (1, ?)", texts.name()));
    insert.bind(Json([7])).await.unwrap();
    assert_eq!(texts.get(&1).await.unwrap(), Some(Json(vec![7])));
}

#[time_limit::test]
async fn names_stay_names() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(type_name = "it's', 'valueFormat' = 'int\\")]
    struct Odd {
        #[compact(rename = "a\" INT, \"b")]
        first: i32,
        #[compact(rename = "-- ?\n'é'")]
        second: i32,
    }
    let client = connect().await;
    let sql = client.sql();
    for (name, quoted) in [
        ("a.b c", r#""a.b c""#),
        ("x\" TYPE Kafka; DROP MAPPING y --", r#""x"" TYPE Kafka; DROP MAPPING y --""#),
        ("select", r#""select""#),
        ("é😀?\\", r#""é😀?\""#),
        ("two\r\n\\000A\"lines", r#"U&"two\000D\000A\\000A""lines""#),
    ] {
        sql.create_mapping::<i32, Odd>(name).await.unwrap();
        sql.execute(&format!("INSERT INTO {quoted} VALUES (1, 2, 3)")).await.unwrap();
        let map = client.map::<i32, Odd>(name).await.unwrap();
        assert_eq!(map.get(&1).await.unwrap(), Some(Odd { first: 2, second: 3 }), "{name}");
    }

    #[derive(Compact)]
    struct Dotted {
        #[compact(rename = "a.b")]
        field: i32,
    }
    assert_fails(sql.create_mapping::<i32, Dotted>("dotted").await, ErrorKind::Sql, "this.a.b");
    assert_fails(sql.create_mapping::<i32, i32>("").await, ErrorKind::InvalidArgument, "empty");
    assert_fails(sql.create_mapping::<i32, i32>(&"x".repeat(200)).await, ErrorKind::Sql, "128");
}
