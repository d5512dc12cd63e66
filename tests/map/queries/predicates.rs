//! Predicates and indexes.

use std::sync::{Arc, Mutex};

use hazelcast::map::{Index, UniqueKeyForm};
use hazelcast::predicate::{self, Operand, attr, key, this};
use hazelcast::{ErrorKind, Json, Predicate, Value};
use hazelcast_testkit::json;

use super::*;
use crate::map::member_code::Add;

/// Each under the name that Queries.java has for it.
fn catalogue() -> Vec<(&'static str, Predicate)> {
    let (between, regex) = (attr("age").between(25, 35), attr("name").regex(".*[05]"));
    let (is_in, like) = (attr("age").is_in([21, 22, 99]), attr("name").like("Name 1_"));
    let and = between.clone() & regex.clone() & attr("active").eq(true);
    let or = is_in.clone() | and.clone() | like.clone();
    vec![
        ("true", predicate::always()),
        ("false", predicate::never()),
        ("eq", attr("this.age").eq(30)),
        ("ne", attr("name").ne("Name 7")),
        ("null", attr("desk").is_null()),
        ("lt", attr("age").lt(30)),
        ("le", attr("salary").le(1010.5)),
        ("gt", key().gt(90i64)),
        ("ge", attr("bonus").ge(BigDecimal::new(95.into(), 1))),
        ("between", between),
        ("in", is_in),
        ("any", attr("tags[any]").eq("t1")),
        ("like", like),
        ("ilike", attr("name").ilike("nAME 2%")),
        ("regex", regex),
        ("sql", predicate::sql("active AND age > 40")),
        ("instanceOf", predicate::instance_of("java.lang.Long")),
        ("and", and),
        ("or", or.clone()),
        ("not", !or),
        ("partition", predicate::always().in_partition(7i64)),
        ("partitions", attr("age").lt(30).in_partitions([9i64, 3, 50])),
    ]
}

#[time_limit::test]
fn bytes_match_javas() {
    for (name, predicate) in catalogue() {
        let javas = ONE_PEER.call("Queries.predicateBytes", json!([name])).unwrap();
        assert_eq!(hex(&predicate), javas, "{name}");
    }
}

#[time_limit::test]
async fn results_match_javas_with_and_without_indexes() {
    let map = staff(&connect(&THREE).await).await;
    let results = async || {
        let mut results = Vec::new();
        for (name, predicate) in catalogue() {
            let keys = sorted(map.keys_where(&predicate).await.unwrap());
            let javas = THREE_PEER.call("Queries.keys", json!([map.name(), name])).unwrap();
            assert_eq!(json!(keys), javas, "{name}");
            assert_eq!(keys.is_empty(), ["false", "instanceOf"].contains(&name), "{name}");

            let mut entries = map.entries_where(&predicate).await.unwrap();
            entries.sort_by_key(|(id, _)| *id);
            assert_eq!(entries, Vec::from_iter(keys.iter().map(|&id| (id, person(id)))), "{name}");
            let values = map.values_where(&predicate).await.unwrap();
            let names = sorted(values.into_iter().map(|person| person.name));
            assert_eq!(names, sorted(keys.iter().map(|&id| person(id).name)), "{name}");
            results.push(keys);
        }
        results
    };
    let indexed_queries = || THREE.call(0, "Queries.indexedQueries", json!([map.name()])).unwrap();

    let scanned = results().await;
    assert_eq!(indexed_queries(), 0);
    for index in [
        Index::sorted(["age"]),
        Index::sorted(["salary"]),
        Index::hash(["name"]),
        Index::hash(["active", "age"]),
        Index::bitmap("tags[any]"),
    ] {
        map.add_index(index).await.unwrap();
    }
    assert_eq!(results().await, scanned);
    assert_ne!(indexed_queries(), 0);
}

#[time_limit::test]
async fn indexes_reach_the_member_in_normal_form() {
    let map = staff(&connect(&ONE).await).await;
    for index in [
        Index::sorted([" this.age ", "name"]),
        Index::sorted(["age", "name"]),
        Index::hash(["name"]).name("by-name"),
        Index::bitmap("active").unique_key("this.visits", UniqueKeyForm::Long),
        Index::bitmap("age").unique_key("__key", UniqueKeyForm::Raw),
    ] {
        map.add_index(&index).await.unwrap();
    }
    let name = map.name();
    let expected = json!([
        "by-name HASH [name] __key OBJECT",
        format!("{name}_bitmap_active BITMAP [active] visits LONG"),
        format!("{name}_bitmap_age BITMAP [age] __key RAW"),
        format!("{name}_sorted_age_name SORTED [age, name] __key OBJECT"),
    ]);
    assert_eq!(ONE.call(0, "Queries.indexes", json!([name])).unwrap(), expected);
    assert_eq!(sorted(map.keys_where(attr("age").eq(21)).await.unwrap()), [1, 41, 81]);

    for (index, cause) in [
        (Index::hash([""; 0]), "1 to 255"),
        (Index::hash(["age", "this.age"]), "twice"),
        (Index::sorted(["address."]), "ends with a dot"),
        (Index::bitmap(" "), "empty"),
        (Index::hash(["age"]).unique_key("id", UniqueKeyForm::Raw), "only a bitmap"),
    ] {
        assert_refused(map.add_index(index).await, cause);
    }
}

#[time_limit::test]
async fn whole_collections_and_lazy_values() {
    let client = connect(&ONE).await;
    let map = filled(&client, "whole", [(1, 10i64), (2, 20), (3, 20)]).await;
    assert_eq!(sorted(map.keys().await.unwrap()), [1, 2, 3]);
    assert_eq!(sorted(map.values().await.unwrap()), [10, 20, 20]);
    assert_eq!(sorted(map.entries().await.unwrap()), [(1, 10), (2, 20), (3, 20)]);

    map.cast::<i32, String>().set(&4, "text").await.unwrap();
    assert_eq!(map.values().await.unwrap_err().kind(), ErrorKind::Serialization);
    assert_eq!(map.keys_where(predicate::instance_of("java.lang.String")).await.unwrap(), [4]);
    let mut entries = map.lazy().entries().await.unwrap();
    entries.sort_by_key(|(key, _)| *key);
    assert_eq!(map.deserialize(&entries[0].1).await.unwrap(), 10);
    assert_eq!(map.deserialize(&entries[3].1).await.unwrap_err().kind(), ErrorKind::Serialization);
    map.lazy().set(&5, &entries[0].1).await.unwrap();
    assert_eq!(map.get(&5).await.unwrap(), Some(10));
}

#[time_limit::test]
async fn entries_are_processed_and_removed_by_predicate() {
    let map = numbers(&connect(&ONE).await, 10).await;
    let thirds = predicate::custom(MultipleOf { divisor: 3 });
    let sums: Vec<(i64, i64)> =
        map.execute_where(thirds & this().gt(0), &Add { amount: 100 }).await.unwrap();
    assert_eq!(sorted(sums), [(3, 103), (6, 106), (9, 109)]);

    map.remove_where(this().lt(8)).await.unwrap();
    assert_eq!(sorted(map.values().await.unwrap()), [8, 103, 106, 109]);
    map.remove_where(predicate::always().in_partition(8i64)).await.unwrap();
    assert_eq!(sorted(map.keys().await.unwrap()), [3, 6, 9]);
}

#[time_limit::test]
async fn json_is_queried_by_path() {
    let cities =
        [(1, "Oslo"), (2, "Lima")].map(|(id, city)| (id, Json(json!({"at": {"city": city}}))));
    let map = filled(&connect(&ONE).await, "json", cities).await;
    let wanted = String::from("Lima");
    assert_eq!(map.keys_where(attr("at.city").eq(&wanted)).await.unwrap(), [2]);
}

#[time_limit::test]
async fn a_partition_predicate_goes_where_its_key_goes() {
    const VALUES_WHERE: i32 = 0x01_27_00;
    let (proxy, builder) = through_proxy(&ONE);
    let map = numbers(&builder.connect().await.unwrap(), 10).await;
    let headers = Arc::new(Mutex::new(Vec::new()));
    let _rules = [MAP_GET, VALUES_WHERE].map(|kind| {
        let headers = Arc::clone(&headers);
        proxy.requests().of_type(kind).rewrite(move |message| {
            let partition = message.frames[0].content[12..16].try_into().unwrap();
            headers.lock().unwrap().push(i32::from_le_bytes(partition));
            message.to_bytes()
        })
    });
    map.get(&7).await.unwrap();
    assert_eq!(map.values_where(this().ge(0).in_partition(7i64)).await.unwrap(), [7]);
    map.values_where(this().ge(0)).await.unwrap();
    let headers = headers.lock().unwrap();
    assert!(headers[0] >= 0);
    assert_eq!(headers[1..], [headers[0], -1]);
}

#[time_limit::test]
async fn the_schema_of_an_operand_is_sent_first() {
    #[derive(Compact)]
    #[compact(type_name = "only-in-a-predicate")]
    struct Tenant {
        id: i32,
    }
    let map = numbers(&connect(&ONE).await, 0).await;
    let within = predicate::always().in_partition(Operand::new(Tenant { id: 1 }));
    assert_eq!(map.keys_where(within).await.unwrap(), [0; 0]);
}

#[time_limit::test]
async fn long_chains_stay_flat() {
    let map = numbers(&connect(&ONE).await, 5).await;
    let mut chain = predicate::never();
    for number in 3..50_000i64 {
        chain = chain | this().eq(number);
    }
    assert_eq!(sorted(map.keys_where(chain.clone()).await.unwrap()), [3, 4]);
    assert_eq!(map.keys_where(predicate::all([])).await.unwrap().len(), 5);
    assert_eq!(map.keys_where(predicate::any([])).await.unwrap().len(), 0);

    let nested = |levels| (0..levels).fold(this().eq(1), |inner, _| !inner);
    assert_eq!(map.keys_where(nested(100)).await.unwrap(), [1]);
    assert_refused(map.keys_where(nested(100_000)).await, "100 levels");
    let alternating = (0..100_000).fold(chain, |inner, _| (inner & key().ge(0)) | key().lt(0));
    assert_refused(map.keys_where(alternating).await, "100 levels");
}

#[time_limit::test]
async fn faulty_predicates_name_their_fault() {
    let map = staff(&connect(&ONE).await).await;
    let limited = || predicate::always().in_partition(1i64);
    for (predicate, cause) in [
        (attr("").eq(1), "must not be empty"),
        (attr("age").ge(None::<i32>), "null"),
        (attr("age").between(1, Value::Null), "null"),
        (limited() & predicate::always(), "part of another"),
        (!limited(), "part of another"),
        (predicate::always().in_partitions([0; 0]), "at least one key"),
    ] {
        assert_refused(map.remove_where(predicate).await, cause);
    }
    assert_refused(map.subscribe().filter(limited()).await, "partition predicate");
    assert_eq!(map.size().await.unwrap(), 100);

    let error = map.keys_where(attr("name").regex("(")).await.unwrap_err();
    assert!(format!("{error:#}").contains("Unclosed group"), "{error:#}");
}
