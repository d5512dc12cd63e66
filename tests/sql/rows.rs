//! Statements, parameters, column types and errors.

use std::time::Duration;

use futures_util::TryStreamExt;
use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::jiff::civil;
use hazelcast::sql::{ColumnType, FromRow, Row};
use hazelcast::{Compact, ErrorKind, Json, Value};
use hazelcast_testkit::{Scalar, json};

use super::{all, table};
use crate::release::older_than;
use crate::support::{COMPUTE, COMPUTE_PEER, assert_mentions, connect, next, unique};

#[time_limit::test]
async fn every_type_equals_javas_with_any_nulls_and_page_size() {
    // In the text of each value, `#` stands for a number from 10 to 59.
    let types = [
        ("VARCHAR", "é😀#"),
        ("TINYINT", "-#"),
        ("SMALLINT", "-3#0"),
        ("INTEGER", "20000000#"),
        ("BIGINT", "-90000000000000000#"),
        ("DECIMAL", "-123456789012345678901234567#.120"),
        ("REAL", "#.1"),
        ("DOUBLE", "-0.3e#"),
        ("DATE", "19#-02-28"),
        ("TIME", "23:59:#.123456789"),
        ("TIMESTAMP", "20#-12-31T01:02:03.000000004"),
        ("TIMESTAMP WITH TIME ZONE", "20#-01-01T01:02:03-09:30"),
        ("OBJECT", "#"),
        ("JSON", "[#]"),
    ];
    let texts = types.map(|(to, text)| (to, format!("'{}'", text.replace('#', "' || v || '"))));
    let columns = texts.into_iter().chain([("BOOLEAN", "v > 30".to_owned())]).map(|(to, value)| {
        let when = |present| format!("CAST(CASE WHEN {present} THEN {value} END AS {to})");
        format!("CAST({value} AS {to}), {}, {}", when("v < 0"), when("v % 3 = 1"))
    });
    let columns: Vec<_> = columns.collect();
    let query = format!(
        "SELECT NULL, {} FROM TABLE(generate_series(10, 59)) ORDER BY v",
        columns.join(", ")
    );
    let (client, copy) = (connect(&COMPUTE).await, unique("java-rows"));
    let java_columns = COMPUTE_PEER.call("Statements.copyRows", json!([query, copy])).unwrap();
    let copy = client.map::<i32, Vec<Value>>(&copy).await.unwrap();
    let mut expected = copy.entries().await.unwrap();
    expected.sort_by_key(|(position, _)| *position);
    let expected: Vec<_> = expected.into_iter().map(|(_, cells)| cells).collect();
    assert_eq!(expected.len(), 50);
    assert_eq!(expected[0].iter().filter(|cell| cell.is_null()).count(), 16);
    assert_eq!(expected[1].iter().filter(|cell| cell.is_null()).count(), 31);

    for page_size in [1, 8, 9, 4096] {
        let rows = client.sql().query(&query).page_size(page_size).await.unwrap();
        let described = rows.columns().iter().map(|column| {
            format!("{} {} {}", column.name(), column.column_type(), column.is_nullable())
        });
        assert_eq!(json!(described.collect::<Vec<_>>()), java_columns);
        assert_eq!((rows.update_count(), rows.is_endless()), (None, false));
        let cells = |row: Row| (0..row.columns().len()).map(|at| row.get(at).unwrap()).collect();
        let ours: Vec<Vec<Value>> = rows.map_ok(cells).try_collect().await.unwrap();
        assert_eq!(ours, expected, "with pages of {page_size}");
    }
}

#[time_limit::test]
async fn a_nested_row_is_the_text_that_java_gets() {
    let (client, copy) = (connect(&COMPUTE).await, unique("nested-rows"));
    let query = "SELECT (v, 'a') FROM TABLE(generate_series(1, 1))";
    let row = next(&mut client.sql().query(query).await.unwrap()).await;
    assert_eq!(row.columns()[0].column_type(), ColumnType::Row);
    assert!(row.get::<String>(0).unwrap().contains("[1, a]"));
    COMPUTE_PEER.call("Statements.copyRows", json!([query, copy])).unwrap();
    let javas = client.map::<i32, Vec<Value>>(&copy).await.unwrap().get(&0).await.unwrap();
    assert_eq!(javas, Some(vec![row.get(0).unwrap()]));
}

#[time_limit::test]
async fn parameters_stay_data_and_java_sees_the_changes() {
    let (client, name) = table().await;
    let (sql, text) = (client.sql(), "'); DROP MAPPING x; -- ?");
    let insert = format!("INSERT INTO {name} VALUES (?, ?)");
    assert_eq!(sql.execute(&insert).bind(1_i64).bind(text).await.unwrap(), 0);
    let seen = COMPUTE_PEER.call("Maps.get", json!([name, Scalar::from(1_i64)])).unwrap();
    assert_eq!(seen, json!(Scalar::from(text)));
    COMPUTE_PEER
        .call("Maps.put", json!([name, Scalar::from(2_i64), Scalar::from("Java")]))
        .unwrap();

    let deleted =
        sql.query(&format!("DELETE FROM {name} WHERE this = ?")).bind(text).await.unwrap();
    assert_eq!((deleted.update_count(), deleted.columns().len()), (Some(0), 0));
    assert!(deleted.try_collect::<Vec<_>>().await.unwrap().is_empty());
    let left = all::<(i64, String)>(sql.query(&format!("SELECT * FROM {name}"))).await;
    assert_eq!(left, [(2, "Java".to_owned())]);

    let (price, day) = ("-1.50".parse::<BigDecimal>().unwrap(), civil::date(2024, 2, 29));
    let echo = "SELECT CAST(? AS DECIMAL), CAST(? AS DATE), CAST(? AS INTEGER), CAST(? AS JSON)";
    let echo = sql.query(echo).bind(&price).bind(day).bind(None::<i32>).bind(Json([1, 2]));
    assert_eq!(all::<(_, _, _, _)>(echo).await, [(price, day, None::<i32>, Json([1, 2]))]);
}

#[derive(Debug, FromRow, PartialEq)]
#[row(rename_all = "camelCase")]
struct Seat {
    first_name: String,
    #[row(rename = "desk")]
    number: Option<i64>,
    #[row(skip)]
    note: String,
}

#[time_limit::test]
async fn a_row_reads_by_name_by_position_and_into_a_struct() {
    let sql = connect(&COMPUTE).await.sql();
    let query = "SELECT 1 AS extra, CAST(NULL AS BIGINT) AS desk, 'Ada' AS firstName";
    let row = next(&mut sql.query(query).await.unwrap()).await;
    assert_eq!(row.get::<String>(2).unwrap(), row.get::<String>("firstName").unwrap());
    assert_eq!(row.columns()[1].column_type(), ColumnType::BigInt);
    let seat = Seat { first_name: "Ada".into(), number: None, note: String::new() };
    assert_eq!(row.to::<Seat>().unwrap(), seat);
    assert!(format!("{row:?}").contains("Ada"));

    let missing = row.get::<i64>("Desk").unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::InvalidArgument);
    assert_mentions(&missing, &["\"Desk\"", "\"desk\""]);
    assert_eq!(row.get::<i64>(3).unwrap_err().kind(), ErrorKind::InvalidArgument);
    let null = row.get::<i64>("desk").unwrap_err();
    assert_eq!(null.kind(), ErrorKind::Serialization);
    assert_mentions(&null, &["`desk`", "BIGINT", "null"]);
    assert_mentions(&row.get::<i32>(2).unwrap_err(), &["`firstName`", "VARCHAR"]);
}

#[derive(Compact, Debug, PartialEq)]
#[compact(type_name = "sql-badge")]
struct Badge {
    level: i32,
}

#[time_limit::test]
async fn compact_schemas_travel_with_parameters_and_rows() {
    let sql = connect(&COMPUTE).await.sql();
    let echo = sql.query("SELECT CAST(? AS OBJECT)").bind(Badge { level: 3 });
    assert_eq!(all::<(Badge,)>(echo).await, [(Badge { level: 3 },)]);

    // The member makes up this schema, so the client has to fetch it.
    let name = unique("badges").replace('-', "_");
    let formats = "'keyFormat' = 'int', 'valueFormat' = 'compact', 'valueCompactTypeName' = 'made'";
    let mapping = format!("CREATE MAPPING {name} (__key INT, n INT) TYPE IMap OPTIONS ({formats})");
    sql.execute(&mapping).await.unwrap();
    sql.execute(&format!("INSERT INTO {name} VALUES (1, 77)")).await.unwrap();
    let made = all::<(Value,)>(sql.query(&format!("SELECT this FROM {name}"))).await;
    assert!(
        matches!(&made[..], [(badge @ Value::Compact(_),)] if badge.to_string().contains("77"))
    );
}

#[time_limit::test]
async fn errors_carry_the_code_the_message_and_a_suggestion_that_works() {
    let (client, name) = (connect(&COMPUTE).await, unique("unmapped").replace('-', "_"));
    let sql = client.sql();
    let garbled = sql.query("SELEC 1").await.unwrap_err();
    assert_eq!((garbled.kind(), garbled.sql_code()), (ErrorKind::Sql, Some(1008)));

    client.map::<i32, i32>(&name).await.unwrap().set(&1, &2).await.unwrap();
    let query = format!("SELECT this FROM {name}");
    let unmapped = sql.query(&query).await.unwrap_err();
    assert_eq!(unmapped.sql_code(), Some(1010));
    assert_mentions(&unmapped, &[&name]);
    sql.execute(unmapped.sql_suggestion().unwrap()).await.unwrap();
    assert_eq!(all::<(i32,)>(sql.query(&query)).await, [(2,)]);

    assert_eq!(sql.execute(&query).await.unwrap_err().kind(), ErrorKind::Sql);
    assert_mentions(&sql.query(&query).bind(1).await.unwrap_err(), &["parameter"]);
    for rows in [0, usize::MAX] {
        assert_mentions(&sql.query(&query).page_size(rows).await.unwrap_err(), &["page_size"]);
    }
}

#[time_limit::test]
async fn an_error_keeps_the_members_stack_trace_out_of_its_text() {
    if older_than("5.4", "members send no stack trace") {
        return;
    }
    let sql = connect(&COMPUTE).await.sql();
    let failing_job = async {
        let mut rows = sql.query("SELECT 1 / v FROM TABLE(generate_series(0, 0))").await?;
        rows.next().await.unwrap()
    };
    for (error, words) in [
        (sql.query("SELEC 1").await.unwrap_err(), "Non-query expression"),
        (failing_job.await.unwrap_err(), "Division by zero"),
    ] {
        assert!(error.stack_trace().unwrap().contains("\tat com.hazelcast."));
        let report = anyhow::Error::from(error.clone());
        let shown = format!("{error:#} {error:?} {report:#}");
        assert!(shown.contains(words) && !shown.contains(".java:"), "{shown}");
    }
}

#[time_limit::test]
async fn the_schema_decides_what_a_name_means() {
    let (client, name) = table().await;
    let query = || client.sql().query("SELECT table_name FROM mappings WHERE table_name = ?");
    assert_eq!(query().bind(&name).await.unwrap_err().kind(), ErrorKind::Sql);
    assert_eq!(all::<(String,)>(query().bind(&name).schema("information_schema")).await, [(name,)]);
}

#[time_limit::test]
fn blocking_rows_are_an_iterator() {
    let sql = hazelcast::blocking::Client::connect(COMPUTE.address()).unwrap().sql();
    let series = "SELECT v FROM TABLE(generate_series(1, ?))";
    let rows = sql.query_with(series, |query| query.bind(5).page_size(2)).unwrap();
    assert_eq!(rows.columns()[0].name(), "v");
    assert_eq!(rows.map(|row| row.unwrap().get::<i32>("v").unwrap()).sum::<i32>(), 15);
    assert_eq!(sql.execute("DROP MAPPING IF EXISTS nothing").unwrap(), 0);

    let mut quiet = sql.query("SELECT v FROM TABLE(generate_stream(1)) WHERE v < 0").unwrap();
    let silence = quiet.next_timeout(Duration::from_millis(20)).unwrap().unwrap_err();
    assert_eq!(silence.kind(), ErrorKind::Timeout);
}
