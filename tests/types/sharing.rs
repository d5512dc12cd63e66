//! What docs/sharing.md says of Java and SQL.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use hazelcast::serialization::ArrayList;
use hazelcast::serialization::jiff::Timestamp;
use hazelcast::{Compact, Data, Value};
use hazelcast_testkit::json;

use crate::{CLUSTER, assert_refused, connect, create_mapping, new_map, schema};

#[derive(Compact, Debug, PartialEq)]
#[compact(type_name = "peer.sharing.Shelves$Shelf")]
struct Shelf {
    id: u64,
    counted: Timestamp,
    worth: rust_decimal::Decimal,
    size: Size,
    tags: BTreeSet<String>,
    rows: HashSet<u16>,
    history: ArrayList<u32>,
    stock: HashMap<String, u16>,
    boxes: BTreeMap<u64, Carton>,
    notes: Option<HashMap<String, String>>,
}

#[derive(Compact, Debug, PartialEq)]
#[compact(rename_all = "SCREAMING_SNAKE_CASE")]
enum Size {
    Small,
    Large,
}

#[derive(Compact, Debug, PartialEq)]
#[compact(type_name = "peer.sharing.Shelves$Box")]
struct Carton {
    label: String,
    weight: i32,
}

fn java(command: &str, map: &str) -> serde_json::Value {
    CLUSTER.peer().unwrap().call(&format!("peer.sharing.Shelves.{command}"), json!([map])).unwrap()
}

#[time_limit::test]
async fn a_java_class_reads_our_collections_and_writes_them_back() {
    let shelves = new_map::<i32, Shelf>(&connect().await).await;
    let shelf = Shelf {
        id: 7,
        counted: Timestamp::new(0, 1).unwrap(),
        worth: rust_decimal::Decimal::new(150, 2),
        size: Size::Large,
        tags: ["tea".into(), "cup".into()].into(),
        rows: [u16::MAX, 1].into(),
        history: vec![u32::MAX, 0].into(),
        stock: [("green".into(), u16::MAX), ("black".into(), 0)].into(),
        boxes: [(3, Carton { label: "top".into(), weight: 5 })].into(),
        notes: None,
    };
    shelves.set(&1, &shelf).await.unwrap();
    let expected = json!([
        "7",
        "1970-01-01T00:00:00.000000001Z",
        "1.50",
        "LARGE",
        "[cup, tea]",
        "[1, 65535]",
        "[4294967295, 0]",
        "{black=0, green=65535}",
        "{3=Box[label=top, weight=5]}",
        "null",
    ]);
    assert_eq!(java("copy", shelves.name()), expected);
    assert_eq!(shelves.get(&2).await.unwrap(), Some(shelf));

    let schema_id = async |key: i32| {
        let data: Data = shelves.raw().get(&crate::serialize(&key)).await.unwrap().unwrap();
        data.as_bytes()[8..16].to_vec()
    };
    assert_eq!(schema_id(1).await, schema_id(2).await);
}

#[time_limit::test]
async fn java_finds_a_key_whose_items_have_a_bucket_each() {
    #[derive(Compact)]
    #[compact(type_name = "peer.sharing.Shelves$Selection")]
    struct Selection {
        tags: BTreeSet<String>,
        limits: HashMap<i64, i32>,
    }
    let map = new_map::<Selection, String>(&connect().await).await;
    let tags = ["tea", "cup", "pot", "jar"].map(String::from).into();
    map.set(&Selection { tags, limits: [(18, 1), (3, 2), (-1, 3)].into() }, "found").await.unwrap();
    assert_eq!(java("find", map.name()), "found");
}

#[time_limit::test]
async fn java_reads_zero_or_null_for_a_field_of_another_name_or_kind() {
    #[derive(Compact, Debug)]
    #[compact(type_name = "peer.sharing.Shelves$Box")]
    struct Misnamed {
        name: String,
        weight_kg: i32,
    }
    #[derive(Compact)]
    #[compact(type_name = "peer.sharing.Shelves$Box")]
    struct Unsigned {
        label: String,
        weight: u32,
    }
    let client = connect().await;
    let map = new_map::<i32, Value>(&client).await;
    map.set(&1, &Value::of(&Misnamed { name: "top".into(), weight_kg: 5 }).unwrap()).await.unwrap();
    assert_eq!(java("describe", map.name()), "Box[label=null, weight=0]");
    let cartons = client.map::<i32, Carton>(map.name()).await.unwrap();
    assert_refused(cartons.get(&1).await, &["field `label`", "did not have it"]);

    map.set(&1, &Value::of(&Unsigned { label: "top".into(), weight: 5 }).unwrap()).await.unwrap();
    assert_eq!(java("describe", map.name()), "Box[label=top, weight=0]");
}

#[time_limit::test]
async fn only_the_sql_layout_gives_the_key_that_sql_writes() {
    macro_rules! key {
        ($name:ident $(, $layout:ident)?) => {
            #[derive(Compact, Debug, PartialEq)]
            #[compact(type_name = "seat" $(, $layout)?)]
            struct $name {
                venue: String,
                #[compact(rename = "Zone")]
                area: u32,
                aisle: bool,
                number: Option<i32>,
            }
        };
    }
    key!(Seat, sql_layout);
    key!(PlainSeat);

    let client = connect().await;
    let seats = new_map::<Seat, String>(&client).await;
    let (sql, table) = (client.sql(), seats.name());
    let mapping = format!(
        "CREATE MAPPING {table} (venue VARCHAR EXTERNAL NAME \"__key.venue\", \
         area BIGINT EXTERNAL NAME \"__key.Zone\", aisle BOOLEAN EXTERNAL NAME \"__key.aisle\", \
         number INT EXTERNAL NAME \"__key.number\", this VARCHAR) TYPE IMap OPTIONS (\
         'keyFormat' = 'compact', 'keyCompactTypeName' = 'seat', 'valueFormat' = 'varchar')"
    );
    sql.execute(&mapping).await.unwrap();
    let insert = format!("INSERT INTO {table} VALUES ('hall', 2, true, 7, 'Ada')");
    sql.execute(&insert).await.unwrap();

    let seat = Seat { venue: "hall".into(), area: 2, aisle: true, number: Some(7) };
    assert_eq!(
        schema(&seat),
        "Zone NULLABLE_INT64, aisle NULLABLE_BOOLEAN, number NULLABLE_INT32, venue STRING"
    );
    assert_eq!(seats.get(&seat).await.unwrap().as_deref(), Some("Ada"));
    let plain = client.map::<PlainSeat, String>(table).await.unwrap();
    let listed = plain.keys().await.unwrap();
    assert_eq!(listed, [PlainSeat { venue: "hall".into(), area: 2, aisle: true, number: Some(7) }]);
    assert_eq!(plain.get(&listed[0]).await.unwrap(), None);

    seats.set(&seat, "Grace").await.unwrap();
    let select = sql.query(&format!("SELECT this FROM {table} WHERE area = 2"));
    assert_eq!(select.fetch_all::<(String,)>().await.unwrap(), [("Grace".into(),)]);
    assert_eq!(seats.keys().await.unwrap(), [seat]);
}

#[time_limit::test]
async fn an_sql_update_erases_the_fields_that_the_mapping_lacks() {
    #[derive(Compact, Debug, PartialEq)]
    struct User {
        age: i32,
        email: Option<String>,
        #[compact(default)]
        roles: BTreeSet<String>,
    }
    #[derive(Compact, Debug)]
    #[compact(type_name = "User")]
    struct Strict {
        email: String,
    }
    let client = connect().await;
    let users = new_map::<i32, User>(&client).await;
    let (sql, table) = (client.sql(), users.name());
    let user = User { age: 36, email: Some("a@b".into()), roles: ["admin".into()].into() };
    users.set(&1, &user).await.unwrap();
    create_mapping(&client, table, "age INT", "User").await;
    sql.execute(&format!("UPDATE {table} SET age = 37 WHERE __key = 1")).await.unwrap();
    assert_eq!(users.get(&1).await.unwrap(), Some(User { age: 37, email: None, roles: [].into() }));
    let strict = client.map::<i32, Strict>(table).await.unwrap();
    assert_refused(strict.get(&1).await, &["field `email`", "did not have it"]);

    // No column can stand for an array.
    let formats = "'keyFormat' = 'int', 'valueFormat' = 'compact', 'valueCompactTypeName' = 'User'";
    let mapping =
        format!("CREATE OR REPLACE MAPPING {table} (roles OBJECT) TYPE IMap OPTIONS ({formats})");
    let error = sql.execute(&mapping).await.unwrap_err();
    assert!(error.to_string().contains("Cannot derive Compact type"), "{error}");
}
