//! Queries, next to the Java client's.

mod aggregation;
mod paging;
mod predicates;

use futures_util::future::try_join_all;
use hazelcast::serialization::Serializer;
use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::{Client, Compact, Identified, Map, ToData};

use crate::support::*;

#[derive(Clone, Compact, Debug, PartialEq)]
#[compact(type_name = "queried")]
pub(super) struct Person {
    pub(super) name: String,
    pub(super) age: i32,
    visits: i64,
    salary: f64,
    bonus: BigDecimal,
    desk: Option<i64>,
    active: bool,
    tags: Vec<String>,
}

pub(super) fn person(id: i64) -> Person {
    Person {
        name: format!("Name {id}"),
        age: 20 + id as i32 % 40,
        visits: id * 3_000_000_000,
        salary: 1000.0 + id as f64 / 2.0,
        bonus: BigDecimal::new(id.into(), 1),
        desk: (id % 3 != 0).then_some(id),
        active: id % 2 == 0,
        tags: vec![format!("t{}", id % 4), format!("t{}", id % 7)],
    }
}

/// The people from 0 to 99.
pub(super) async fn staff(client: &Client) -> Map<i64, Person> {
    filled(client, "staff", (0..100).map(|id| (id, person(id)))).await
}

/// Each number below `count`, under itself.
pub(super) async fn numbers(client: &Client, count: i64) -> Map<i64, i64> {
    filled(client, "numbers", (0..count).map(|number| (number, number))).await
}

pub(super) async fn filled<K: ToData + Send + 'static, V: ToData + Send + 'static>(
    client: &Client,
    prefix: &str,
    entries: impl IntoIterator<Item = (K, V)>,
) -> Map<K, V> {
    let map = client.map(&unique(prefix)).await.unwrap();
    try_join_all(entries.into_iter().map(|(key, value)| map.set(&key, &value))).await.unwrap();
    map
}

pub(super) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

fn hex(value: &impl ToData) -> String {
    let data = Serializer::default().serialize(value).unwrap();
    data.as_bytes().iter().map(|byte| format!("{byte:02x}")).collect()
}

// The classes of QueryCode.java.

#[derive(Identified)]
#[identified(factory_id = 710, class_id = 1)]
struct MultipleOf {
    divisor: i64,
}

#[derive(Identified)]
#[identified(factory_id = 710, class_id = 2)]
struct Product {
    start: i64,
}

#[derive(Identified)]
#[identified(factory_id = 710, class_id = 3)]
struct Times {
    factor: i64,
}

#[derive(Identified)]
#[identified(factory_id = 710, class_id = 4)]
struct Descending {
    tie_width: i64,
}

#[track_caller]
pub(super) fn assert_refused<T: std::fmt::Debug>(result: hazelcast::Result<T>, cause: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), hazelcast::ErrorKind::InvalidArgument, "{error}");
    assert_mentions(&error, &[cause]);
}
