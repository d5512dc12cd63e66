//! `Json` from a reference, and what members make of its numbers.

use hazelcast::predicate::attr;
use hazelcast::{Json, Map};
use serde_json::{Value, json};

use crate::{connect, matching, new_map};

/// A map of `{"n": number}`, with keys from 1.
async fn numbers(numbers: impl IntoIterator<Item = Value>) -> Map<i32, Json<Value>> {
    let map = new_map(&connect().await).await;
    for (key, number) in (1..).zip(numbers) {
        map.set(&key, &Json(json!({"n": number}))).await.unwrap();
    }
    map
}

#[time_limit::test]
async fn a_value_that_cannot_be_cloned_is_written_from_a_reference() {
    #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
    struct Cart {
        items: u32,
    }
    let (carts, cart) = (new_map::<i32, Json<Cart>>(&connect().await).await, Cart { items: 2 });
    carts.set(&1, Json::from_ref(&cart)).await.unwrap();
    assert_eq!(carts.get(&1).await.unwrap(), Some(Json(cart)));
}

#[time_limit::test]
async fn a_decimal_string_compares_as_text_unless_sql_casts_it() {
    let map = numbers([json!("9.5"), json!("10.5")]).await;
    assert_eq!(matching(&map, attr("n").gt(10)).await.unwrap(), [1, 2]);
    assert_eq!(matching(&map, attr("n").gt(rust_decimal::Decimal::TEN)).await.unwrap(), [1, 2]);

    let (sql, table) = (connect().await.sql(), map.name());
    let formats = "'keyFormat' = 'int', 'valueFormat' = 'json-flat'";
    let mapping =
        format!("CREATE MAPPING {table} (__key INT, n VARCHAR) TYPE IMap OPTIONS ({formats})");
    sql.execute(&mapping).await.unwrap();
    let above_ten = sql.query(&format!("SELECT __key FROM {table} WHERE CAST(n AS DECIMAL) > 10"));
    assert_eq!(above_ten.fetch_all::<(i32,)>().await.unwrap(), [(2,)]);
}

#[time_limit::test]
async fn an_integer_past_i64_is_stored_but_cannot_be_queried() {
    let map = numbers([json!(1), json!(u64::MAX)]).await;
    assert_eq!(map.get(&2).await.unwrap().unwrap()["n"], u64::MAX);
    let error = matching(&map, attr("n").gt(0)).await.unwrap_err();
    assert!(format!("{error:#}").contains("18446744073709551615"), "{error:#}");

    // A path with `[any]` is parsed in another way, which hides the failure.
    let map = numbers([json!([1]), json!([u64::MAX])]).await;
    assert_eq!(matching(&map, attr("n[any]").gt(0)).await.unwrap(), [1]);
}
